import { resolve } from "node:path";
import { isFetchedCatalog } from "./fetched";
import type * as Git from "./gitignore";
import type * as Patterns from "./patterns";
import type { Project } from "./project";

/** Tells which files a run leaves out. */
export class Exclusions {
  readonly #ignored: Patterns.PathSet | undefined;
  #git: Git.GitIgnore | null = null;

  constructor(private readonly project: Project) {
    const { config, flags } = project;
    if (config?.values.ignore) this.#ignored = new (patterns().PathSet)(config.values.ignore, config.folder);
    if (flags.ignore) this.#ignored = new (patterns().PathSet)(flags.ignore, ".", this.#ignored);
  }

  /** This goes for a file that is named too, as a hook names all that have changed. */
  isIgnored(path: string, isFolder: boolean): boolean {
    return (isFolder ? this.#ignored?.hasAllIn(path) : this.#ignored?.has(path)) === true;
  }

  /** The same for what a search of the folder `start` meets. Who names a folder that git ignores wants its files. */
  inSearchOf(start: string): (path: string, isFolder: boolean) => boolean {
    const { config } = this.project;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- only a search in a project needs it
    if (config !== null) this.#git ??= new (require("./gitignore") as typeof Git).GitIgnore(config.folder);
    const git = this.#git?.has(start, true) === false ? this.#git : null;
    return (path: string, isFolder: boolean): boolean =>
      this.isIgnored(path, isFolder) || git?.has(path, isFolder) === true;
  }

  /** The catalogs of a project are no documents of it. */
  isCatalog(path: string): boolean {
    const { config, options } = this.project;
    const isThis = (catalog: string): boolean => resolve(catalog) === resolve(path);
    return (config !== null && options.sources.catalogs.some(isThis)) || isFetchedCatalog(path);
  }
}

export function patterns(): typeof Patterns {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a run without patterns should not pay for loading it
  return require("./patterns") as typeof Patterns;
}

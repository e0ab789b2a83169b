import { resolve } from "node:path";
import type { Config } from "./config";
import { isFetchedCatalog } from "./fetched";
import type * as Git from "./gitignore";
import type { OptionValues } from "./options";
import type * as Patterns from "./patterns";

export type IgnoreTest = (path: string, isFolder: boolean) => boolean;

/** Decides which files of a project a run leaves out. */
export class Exclusions {
  readonly #ignored: Patterns.PathSet | undefined;
  #git: Git.GitIgnore | null = null;

  constructor(
    private readonly config: Config | null,
    flags: OptionValues,
    private readonly catalogs: readonly string[],
  ) {
    if (config?.values.ignore) this.#ignored = new (loadPatterns().PathSet)(config.values.ignore, config.folder);
    if (flags.ignore) this.#ignored = new (loadPatterns().PathSet)(flags.ignore, ".", this.#ignored);
  }

  /** Applies `ignore`. That also covers files on the command line, because a git hook names every changed file. */
  isIgnored(path: string, isFolder: boolean): boolean {
    return (isFolder ? this.#ignored?.hasAllIn(path) : this.#ignored?.has(path)) === true;
  }

  /** A search also obeys .gitignore, unless git ignores `start` itself: a user who names that folder wants its files. */
  forSearchOf(start: string): IgnoreTest {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- only a search in a project needs it
    if (this.config !== null) this.#git ??= new (require("./gitignore") as typeof Git).GitIgnore(this.config.folder);
    const git = this.#git?.has(start, true) === false ? this.#git : null;
    return (path, isFolder) => this.isIgnored(path, isFolder) || git?.has(path, isFolder) === true;
  }

  /** A search does not take a project's catalogs for documents. */
  isCatalog(path: string): boolean {
    const isConfigured = this.config !== null && this.catalogs.some((catalog) => resolve(catalog) === resolve(path));
    return isConfigured || isFetchedCatalog(path);
  }
}

export function loadPatterns(): typeof Patterns {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a run without patterns should not pay for loading it
  return require("./patterns") as typeof Patterns;
}

import { resolve } from "node:path";
import { getOrCreate } from "./collections";
import type { Config } from "./config";
import { FetchedFiles, isFetchedCatalog } from "./fetched";
import { isAmong, isSchemaFile } from "./files";
import type * as Git from "./gitignore";
import type { OptionValues } from "./options";
import type * as Patterns from "./patterns";
import type { PathTest } from "./search";

/** Decides which files of a project a run leaves out. */
export class Exclusions {
  /** Applies `ignore`. That also covers files on the command line, because a git hook names every changed file. */
  readonly isIgnored: PathTest = () => false;
  readonly #fetched = new FetchedFiles([]);
  readonly #git = new Map<string, PathTest>();

  constructor(
    private readonly config: Config | null,
    flags: OptionValues,
    private readonly catalogs: readonly string[],
  ) {
    if (config?.values.ignore) this.isIgnored = loadPatterns().coverageTest(config.values.ignore, config.folder);
    if (flags.ignore) this.isIgnored = loadPatterns().coverageTest(flags.ignore, ".", this.isIgnored);
  }

  /**
   * A search also obeys .gitignore, unless git ignores `start` itself: a user who names that folder wants its files.
   * With `onlyFor`, .gitignore applies to just the paths that pass that test.
   */
  forSearchOf(start: string, onlyFor?: PathTest): PathTest {
    const folder = this.config?.folder ?? resolve(start);
    let git: PathTest | undefined;
    const loadGit = (): PathTest => {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- many searches do not need it
      const test = getOrCreate(this.#git, folder, () => (require("./gitignore") as typeof Git).gitIgnoreTest(folder));
      return test(start, true) ? (): boolean => false : test;
    };
    return (path, isFolder) =>
      this.isIgnored(path, isFolder) || (onlyFor?.(path, isFolder) !== false && (git ??= loadGit())(path, isFolder));
  }

  /** A search does not take a project's catalogs for documents, nor the schemas that were fetched. */
  isSource(path: string): boolean {
    if (isSchemaFile(path)) return this.#fetched.has(path);
    return (this.config !== null && isAmong(path, this.catalogs)) || isFetchedCatalog(path);
  }
}

export function loadPatterns(): typeof Patterns {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a run without patterns should not pay for loading it
  return require("./patterns") as typeof Patterns;
}

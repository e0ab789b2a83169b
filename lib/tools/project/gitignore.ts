import { dirname, join, relative, resolve } from "node:path";
import ignore, { type Ignore } from "ignore";
import { isInside } from "../../internal";
import { getOrCreate } from "./collections";
import { ancestorsOf, isRepository, readTextFile, withSlashes } from "./files";

interface RuleFile {
  readonly folder: string;
  readonly rules: Ignore;
}

/** The .gitignore files of a project, from the top of its repository down, or else from the project's folder. */
export class GitIgnore {
  readonly #top: string;
  readonly #filesByFolder = new Map<string, readonly RuleFile[]>();

  constructor(projectFolder: string) {
    this.#top = ancestorsOf(projectFolder).find(isRepository) ?? projectFolder;
  }

  has(given: string, isFolder: boolean): boolean {
    const path = resolve(given);
    const files = path === this.#top ? [] : this.#filesFor(dirname(path));
    const relativeTo = ({ folder }: RuleFile): string => withSlashes(relative(folder, path)) + (isFolder ? "/" : "");
    for (const [index, file] of files.entries()) {
      const { ignored, unignored } = file.rules.test(relativeTo(file));
      // The outer rules would still ignore everything below this folder, so they need the exception too.
      for (const outer of unignored && isFolder ? files.slice(index + 1) : [])
        outer.rules.add(`!/${relativeTo(outer).replace(/[*?[\]\\]/g, "\\$&")}`);
      if (ignored || unignored) return ignored;
    }
    return false;
  }

  /** The files that apply in a folder, nearest first. */
  #filesFor(folder: string): readonly RuleFile[] {
    return getOrCreate(this.#filesByFolder, folder, () => {
      if (!isInside(folder, this.#top)) return [];
      const outer = folder === this.#top || isRepository(folder) ? [] : this.#filesFor(dirname(folder));
      const text = readTextFile(join(folder, ".gitignore"));
      if (typeof text !== "string") return outer;
      return [{ folder, rules: ignore({ ignorecase: false, allowRelativePaths: true }).add(text) }, ...outer];
    });
  }
}

import { dirname, join, relative, resolve } from "node:path";
import ignore, { type Ignore } from "ignore";
import { ancestorsOf, isInside, isRepository, readTextFile, withSlashes } from "../../internal";

interface RuleFile {
  readonly folder: string;
  readonly rules: Ignore;
}

/** The .gitignore files of a project: from the top of its repository down, or without one from its own folder. */
export class GitIgnore {
  readonly #top: string;
  /** By folder: those that hold there, the nearest first. */
  readonly #files = new Map<string, readonly RuleFile[]>();

  constructor(projectFolder: string) {
    this.#top = ancestorsOf(projectFolder).find(isRepository) ?? projectFolder;
  }

  has(given: string, isFolder: boolean): boolean {
    const path = resolve(given);
    const files = path === this.#top ? [] : this.#filesFor(dirname(path));
    const from = ({ folder }: RuleFile): string => withSlashes(relative(folder, path)) + (isFolder ? "/" : "");
    for (const [index, file] of files.entries()) {
      const { ignored, unignored } = file.rules.test(from(file));
      // Each set of rules also goes by the folders around a path, so those further out have to hear of this.
      for (const outer of unignored && isFolder ? files.slice(index + 1) : [])
        outer.rules.add(`!/${from(outer).replace(/[*?[\]\\]/g, "\\$&")}`);
      if (ignored || unignored) return ignored;
    }
    return false;
  }

  #filesFor(folder: string): readonly RuleFile[] {
    let files = this.#files.get(folder);
    if (files !== undefined) return files;
    if (!isInside(folder, this.#top)) return [];
    files = folder === this.#top || isRepository(folder) ? [] : this.#filesFor(dirname(folder));
    const text = readTextFile(join(folder, ".gitignore"));
    const options = { ignorecase: false, allowRelativePaths: true };
    if (typeof text === "string") files = [{ folder, rules: ignore(options).add(text) }, ...files];
    this.#files.set(folder, files);
    return files;
  }
}

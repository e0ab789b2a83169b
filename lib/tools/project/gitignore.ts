import { dirname, join, resolve, sep } from "node:path";
import ignore, { type Ignore } from "ignore";
import { isInside } from "../../internal";
import { getOrCreate } from "./collections";
import { ancestorsOf, isRepository, readTextFile, withSlashes } from "./files";
import type { PathTest } from "./search";

interface RuleFile {
  /** The file's folder, with a separator at the end. */
  readonly prefix: string;
  readonly rules: Ignore;
}

/**
 * Applies the .gitignore files of a project, from the top of its repository down, or else from the project's folder.
 */
export function gitIgnoreTest(projectFolder: string): PathTest {
  const top = ancestorsOf(projectFolder).find(isRepository) ?? projectFolder;
  const here = resolve(".");
  const filesByFolder = new Map<string, readonly RuleFile[]>();

  // The files that apply in a folder, nearest first.
  const filesFor = (folder: string): readonly RuleFile[] =>
    getOrCreate(filesByFolder, folder, () => {
      if (!isInside(folder, top)) return [];
      const outer = folder === top || isRepository(folder) ? [] : filesFor(dirname(folder));
      const text = readTextFile(join(folder, ".gitignore"));
      if (typeof text !== "string") return outer;
      return [
        { prefix: join(folder, sep), rules: ignore({ ignorecase: false, allowRelativePaths: true }).add(text) },
        ...outer,
      ];
    });

  return (given, isFolder) => {
    const path = resolve(here, given);
    const files = path === top ? [] : filesFor(dirname(path));
    const relativeTo = ({ prefix }: RuleFile): string => withSlashes(path.slice(prefix.length)) + (isFolder ? "/" : "");
    for (const [index, file] of files.entries()) {
      const { ignored, unignored } = file.rules.test(relativeTo(file));
      // The outer rules would still ignore everything below this folder, so they need the exception too.
      for (const outer of unignored && isFolder ? files.slice(index + 1) : [])
        outer.rules.add(`!/${relativeTo(outer).replace(/[*?[\]\\]/g, "\\$&")}`);
      if (ignored || unignored) return ignored;
    }
    return false;
  };
}

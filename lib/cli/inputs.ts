import { type Dirent, readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { whyUnreadable } from "../platform/files";
import { isInsideAny, realPathIfAny } from "../platform/paths";
import { type Arguments, UsageError } from "./arguments";

export const STDIN = "-";

/** A document to check. */
export interface Input {
  readonly file: string;
  /** Why it cannot be read, if that is known already. */
  readonly problem?: string;
  /** If it was found in a folder: the real paths of all that the user named. It is written only if it lies in one. */
  readonly folders?: readonly string[];
}

/** The documents that `paths` stand for, in the order given, and by name within a folder. */
export function listInputs({ paths, extensions, run }: Arguments): Input[] {
  if (paths.length === 0) throw new UsageError('name a file or a folder, or "-" for standard input');
  if (paths.indexOf(STDIN) !== paths.lastIndexOf(STDIN)) throw new UsageError("standard input can be read only once");
  const named = new Set(
    paths.filter((path: string): boolean => path !== STDIN && statIfAny(path)?.isDirectory() === true),
  );
  const folders = [...named].map((path: string): string => realpathSync.native(path));
  return paths.flatMap((path: string): Input[] => {
    if (!named.has(path)) return [{ file: path }];
    const bounds =
      run.roots.length === 0 ? null : [path, ...run.roots].map((root: string): string => realpathSync.native(root));
    const found = [...search(path, { extensions, bounds, folders, visited: new Set() })];
    if (found.length > 0) return found;
    throw new UsageError(
      `${path} has no file that ends in .${extensions.join(", .")}; name other extensions with --ext`,
    );
  });
}

export function statIfAny(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

interface Search {
  readonly extensions: readonly string[];
  /** With `--root`, the folders that links may lead into. An excerpt would show the lines of any other file. */
  readonly bounds: readonly string[] | null;
  readonly folders: readonly string[];
  readonly visited: Set<string>;
}

function* search(folder: string, state: Search): Iterable<Input> {
  const { extensions, bounds, folders, visited } = state;
  let entries: Dirent[];
  try {
    // Links can lead back to a folder that is being searched.
    if (visited.size === visited.add(realpathSync.native(folder)).size) return;
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    yield { file: folder, problem: whyUnreadable(error) };
    return;
  }
  for (const entry of entries.sort((a: Dirent, b: Dirent): number => (a.name < b.name ? -1 : 1))) {
    const { name } = entry;
    const file = join(folder, name);
    const target = entry.isSymbolicLink() ? statIfAny(file) : entry;
    const isFolder = target?.isDirectory() === true;
    const isWanted = isFolder
      ? !name.startsWith(".") && name !== "node_modules"
      : target?.isFile() !== false &&
        extensions.some((extension: string): boolean => name.toLowerCase().endsWith(`.${extension}`));
    if (!isWanted) continue;
    if (entry.isSymbolicLink() && bounds !== null && !leadsInto(file, bounds)) {
      yield { file, problem: "is a link that leads outside --root, or to nothing" };
    } else if (isFolder) yield* search(file, state);
    else yield { file, folders };
  }
}

function leadsInto(link: string, folders: readonly string[]): boolean {
  const target = realPathIfAny(link);
  return target !== null && isInsideAny(target, folders);
}

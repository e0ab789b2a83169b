// Decides where newly opened files go. No file is lost, and no open document gets the DTD or schema of a stranger.

import { EXAMPLE, exampleIn, isUntouched } from "./example";
import { headOf, type OpenedFile } from "./opening";
import { isBackup, isSetApart, nameOf, topFolderOf } from "./paths";
import type { FileChanges } from "./storage";
import type { Workspace } from "./workspace";

export interface Placement {
  readonly changes: FileChanges;
  /** Where the opened files are now. */
  readonly paths: readonly string[];
  readonly notices: readonly string[];
}

/** `previous` has the paths of the files that were opened last, and `shown` is the document in view. */
export function place(
  workspace: Workspace,
  opened: readonly OpenedFile[],
  previous: readonly string[],
  shown: string,
): Placement {
  const changes = new Map<string, Uint8Array | null>();
  const taken = new Set([...workspace.paths, ...opened.map(({ path }) => path)].map(topFolderOf));
  const newFolder = (stem: string, first: number, path: string = ""): string => {
    let number = first;
    while (taken.has(`${stem}-${number}/`) || changes.has(`${stem}-${number}/${path}`)) number++;
    return `${stem}-${number}/`;
  };
  const notices: string[] = [];
  const backups: string[] = [];
  // Files that are replaced together go to one folder, so that their references to each other still work.
  const keep = (path: string, bytes: Uint8Array): void => {
    const backup = newFolder("earlier", 1, path) + path;
    backups.push(backup);
    changes.set(backup, bytes);
  };

  const example = exampleToClear(workspace, opened);
  const isEdited = example.some((path) => !isUntouched(workspace, path));
  for (const path of example) {
    changes.set(path, null);
    if (isEdited) keep(path, workspace.bytesOf(path));
  }

  const isUpdate = isSetApart(shown) && opened.every(({ path }) => workspace.has(topFolderOf(shown) + path));
  let folder = isUpdate ? topFolderOf(shown) : "";
  const companions = companionsOf(workspace, opened, previous, shown);
  const rival = isUpdate ? undefined : rivalOf(workspace, opened, companions, example);
  if (rival !== undefined) {
    folder = newFolder("opened", 2);
    notices.push(`Open documents use another ${nameOf(rival)}, so the new files are in ${folder}.`);
    for (const path of companions) changes.set(path, null).set(folder + path, workspace.bytesOf(path));
  }

  for (const { path, bytes } of opened) {
    const target = folder + path;
    const earlier = changes.has(target) ? changes.get(target) : workspace.has(target) && workspace.bytesOf(target);
    changes.set(target, bytes);
    if (earlier instanceof Uint8Array && !isSame(earlier, bytes)) keep(target, earlier);
  }
  if (backups.length === 1) notices.push(`The file of the same name is kept, as ${backups[0]}.`);
  if (backups.length > 1) notices.push(`The files of the same names are kept, as ${backups[0]} and so on.`);
  const paths = [...(rival === undefined ? [] : companions), ...opened.map(({ path }) => path)];
  return { changes, paths: paths.map((path) => folder + path), notices };
}

/** The example makes way if it is all that is open and was not edited, or if the new files use one of its names. */
function exampleToClear(workspace: Workspace, opened: readonly OpenedFile[]): string[] {
  const example = exampleIn(workspace);
  if (example.length === 0) return [];
  const isUnused = workspace.paths.every((path) => example.includes(path) && isUntouched(workspace, path));
  const usesName = ({ path, bytes }: OpenedFile): boolean =>
    [...EXAMPLE.keys()].some((name) => nameOf(path) === name || headOf(bytes).includes(name));
  return isUnused || opened.some(usesName) ? example : [];
}

/** Files without a document among them belong to the documents opened just before, if those still lack something. */
function companionsOf(
  workspace: Workspace,
  opened: readonly OpenedFile[],
  previous: readonly string[],
  shown: string,
): readonly string[] {
  const paths = previous.filter((path) => workspace.has(path));
  const isWaiting =
    paths.includes(shown) &&
    paths.every((path) => workspace.mayBeDocument(path)) &&
    workspace.reportOf(shown).verdict.kind !== "passed";
  return isWaiting && !hasDocument(workspace, opened) ? paths : [];
}

/**
 * Returns a file that an open document uses, and that a new file of its name would displace or be mistaken for. A DTD
 * or schema that comes without documents is meant to displace the old one, and so has no rival.
 */
function rivalOf(
  workspace: Workspace,
  opened: readonly OpenedFile[],
  companions: readonly string[],
  cleared: readonly string[],
): string | undefined {
  if (companions.length === 0 && !hasDocument(workspace, opened)) return undefined;
  const own = new Set([...opened.map(({ path }) => path), ...companions, ...cleared]);
  const changed = opened.filter(({ path, bytes }) => !workspace.has(path) || !isSame(workspace.bytesOf(path), bytes));
  const byName = new Map(changed.map(({ path, bytes }) => [nameOf(path), bytes]));
  const namesakes = new Set(
    workspace.paths.filter((path) => {
      const bytes = byName.get(nameOf(path));
      return bytes !== undefined && !cleared.includes(path) && !isSame(workspace.bytesOf(path), bytes);
    }),
  );
  // A file is looked for in the same top folder first, so sets of files that each have their own do not get mixed up.
  const folders = new Set([...opened.map(({ path }) => path), ...companions].map(topFolderOf));
  const isSafe = (document: string, path: string): boolean =>
    folders.size === 1 && !folders.has(topFolderOf(path)) && topFolderOf(path) === topFolderOf(document);
  const unknown = [...namesakes].filter((path) => !workspace.mayBeDocument(path));
  return workspace
    .documents()
    .filter((document) => !own.has(document) && !isBackup(document))
    .flatMap((document) =>
      (workspace.readsOf(document) ?? unknown).filter((path) => namesakes.has(path) && !isSafe(document, path)),
    )
    .at(0);
}

function hasDocument(workspace: Workspace, opened: readonly OpenedFile[]): boolean {
  return opened.some(({ path, bytes }) => workspace.mayBeDocument(path, bytes));
}

function isSame(a: Uint8Array, b: Uint8Array): boolean {
  return indexedDB.cmp(a, b) === 0;
}

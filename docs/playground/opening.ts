import { type DroppedItem, toDroppedItem } from "./dropped";

/** Only these files are taken from a folder. Files ending in .inc or .txt may be external entities. */
const XML_FILE = /\.(n?xml|dbk|docbook|dita(map)?|bookmap|xhtml|svg|plist|dtd|mod|ent|elt|pen|inc|txt)$/i;
const MAX_FILES = 5000;

/** The path includes as many folders as the browser reveals. */
export interface OpenedFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

export interface OpenResult {
  readonly files: readonly OpenedFile[];
  /** Messages about files that were left out. */
  readonly problems: readonly string[];
}

interface UnreadFile {
  readonly path: string;
  readonly file: () => File | Promise<File>;
}

export function openChosen(files: FileList | null): Promise<OpenResult> {
  const found = Array.from(files ?? [], (file) => ({ path: file.webkitRelativePath || file.name, file: () => file }));
  const isWanted = ({ path }: UnreadFile): boolean =>
    !path.includes("/") || (XML_FILE.test(path) && path.split("/").slice(1).every(isSearched));
  return readFiles(found.filter(isWanted), []);
}

export async function openDropped({ items }: DataTransfer): Promise<OpenResult> {
  const [found, problems]: [UnreadFile[], string[]] = [[], []];
  // Convert all items at once, because they become invalid when the event handler returns.
  for (const item of await Promise.all(Array.from(items, toDroppedItem)))
    if (item !== null) await collectFiles(item, "", found, problems);
  return readFiles(found, problems);
}

async function collectFiles(item: DroppedItem, folder: string, found: UnreadFile[], problems: string[]): Promise<void> {
  const path = folder + item.name;
  if ("file" in item) {
    if (folder === "" || XML_FILE.test(path)) found.push({ path, file: item.file });
    return;
  }
  try {
    for await (const child of item.children())
      if (isSearched(child.name) && found.length <= MAX_FILES) await collectFiles(child, `${path}/`, found, problems);
  } catch {
    problems.push(`The folder ${path} could not be read.`);
  }
}

function isSearched(name: string): boolean {
  return !name.startsWith(".") && name !== "node_modules";
}

async function readFiles(found: readonly UnreadFile[], problems: string[]): Promise<OpenResult> {
  if (found.length > MAX_FILES)
    return { files: [], problems: [`That is more than ${MAX_FILES} files. Open a smaller folder.`] };
  if (found.length + problems.length === 0) problems.push("There is no XML or DTD file in that.");
  const files: OpenedFile[] = [];
  for (const { path, file } of found) {
    try {
      files.push({ path, bytes: new Uint8Array(await (await file()).arrayBuffer()) });
    } catch {
      problems.push(`${path} could not be read.`);
    }
  }
  return { files, problems };
}

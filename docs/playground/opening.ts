import { decodeFile } from "xmlvet/editor";
import { contentTestFor, extensionOf, HEAD_SIZE, XML_EXTENSIONS } from "../../lib/tools/project/xml-files";
import { type DroppedItem, toDroppedItem } from "./dropped";

/** A folder supplies these besides the files that the command looks for. The last two may be external entities. */
const PART_EXTENSIONS = ["dtd", "mod", "ent", "elt", "pen", "inc", "txt"];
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

export async function openChosen(files: FileList | null): Promise<OpenResult> {
  const found: UnreadFile[] = [];
  for (const file of Array.from(files ?? [])) {
    const unread = { path: file.webkitRelativePath || file.name, file: (): File => file };
    if (unread.path.split("/").slice(1).every(isSearched) && (await isWanted(unread))) found.push(unread);
  }
  return readFiles(found, []);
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
    const unread = { path, file: item.file };
    if (await isWanted(unread)) found.push(unread);
    return;
  }
  try {
    for await (const child of item.children())
      if (isSearched(child.name) && found.length <= MAX_FILES) await collectFiles(child, `${path}/`, found, problems);
  } catch {
    problems.push(`The folder ${path} could not be read.`);
  }
}

/** A file on its own is opened whatever it is. */
async function isWanted({ path, file }: UnreadFile): Promise<boolean> {
  const extension = extensionOf(path);
  if (!path.includes("/") || PART_EXTENSIONS.includes(extension)) return true;
  const isXml = contentTestFor(extension);
  if (isXml === undefined) return XML_EXTENSIONS.includes(extension);
  try {
    return isXml(decodeFile(new Uint8Array(await (await file()).slice(0, HEAD_SIZE).arrayBuffer())));
  } catch {
    // Reading it whole fails too, and that is reported.
    return true;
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

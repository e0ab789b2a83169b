import { type Item, itemOf } from "./dropped";

/** A folder may hold anything, so only these files are taken from it. The last two may be entities. */
const XML_FILE = /\.(n?xml|dbk|docbook|dita(map)?|bookmap|xhtml|svg|plist|dtd|mod|ent|elt|pen|inc|txt)$/i;
const MAX_FILES = 5000;

/** A file, with its folders as far as the browser tells them. */
export interface Opened {
  readonly path: string;
  readonly bytes: Uint8Array;
}

export interface Opening {
  readonly files: readonly Opened[];
  /** Sentences on what was left out. */
  readonly problems: readonly string[];
}

interface Found {
  readonly path: string;
  readonly file: () => File | Promise<File>;
}

export function openChosen(files: FileList | null): Promise<Opening> {
  const found = Array.from(files ?? [], (file: File) => ({
    path: file.webkitRelativePath || file.name,
    file: () => file,
  }));
  const isWanted = ({ path }: Found): boolean =>
    !path.includes("/") || (XML_FILE.test(path) && path.split("/").slice(1).every(isOrdinary));
  return read(found.filter(isWanted), []);
}

export async function openDropped({ items }: DataTransfer): Promise<Opening> {
  const [found, problems]: [Found[], string[]] = [[], []];
  // The items are gone once the event is over.
  for (const item of await Promise.all(Array.from(items, itemOf)))
    if (item !== null) await search(item, "", found, problems);
  return read(found, problems);
}

async function search(item: Item, folder: string, found: Found[], problems: string[]): Promise<void> {
  const path = folder + item.name;
  if ("file" in item) {
    if (folder === "" || XML_FILE.test(path)) found.push({ path, file: item.file });
    return;
  }
  try {
    for await (const child of item.children())
      if (isOrdinary(child.name) && found.length <= MAX_FILES) await search(child, `${path}/`, found, problems);
  } catch {
    problems.push(`The folder ${path} could not be read.`);
  }
}

function isOrdinary(name: string): boolean {
  return !name.startsWith(".") && name !== "node_modules";
}

async function read(found: readonly Found[], problems: string[]): Promise<Opening> {
  if (found.length > MAX_FILES)
    return { files: [], problems: [`That is more than ${MAX_FILES} files. Open a smaller folder.`] };
  if (found.length + problems.length === 0) problems.push("There is no XML or DTD file in that.");
  const files: Opened[] = [];
  for (const { path, file } of found) {
    try {
      files.push({ path, bytes: new Uint8Array(await (await file()).arrayBuffer()) });
    } catch {
      problems.push(`${path} could not be read.`);
    }
  }
  return { files, problems };
}

import { decodeFile } from "xmlvet/editor";
import { contentTestFor, extensionOf, HEAD_SIZE, XML_EXTENSIONS } from "../../lib/tools/project/xml-files";
import { type DroppedItem, toDroppedItem } from "./dropped";
import { isSupportFile, nameOf } from "./paths";

const MAX_FILES = 5000;
const MAX_NAMES = 3;
/** A DOCTYPE or a root's start tag is expected within this many bytes, even after a licence. */
const PROLOG_SIZE = 8192;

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

export function headOf(bytes: Uint8Array): string {
  return decodeFile(bytes.subarray(0, PROLOG_SIZE));
}

/** Reads the files of one drop, or of one choice in a dialog. */
export class Opening {
  readonly #wanted: UnreadFile[] = [];
  readonly #leftOut: string[] = [];
  /** The folders that are not searched, so their files are not counted. */
  readonly #passedOver = new Set<string>();
  readonly #problems: string[] = [];

  /** `total` is null until all files have been found. */
  constructor(private readonly onProgress: (done: number, total: number | null) => void) {}

  async readChosen(files: readonly File[]): Promise<OpenResult> {
    for (const file of files) {
      const path = file.webkitRelativePath || file.name;
      const folder = path.split("/").slice(1, -1).find(isHidden);
      if (folder === undefined) await this.#add({ path, file: () => file });
      else this.#passedOver.add(folder);
    }
    return this.#read();
  }

  async readDropped({ items }: DataTransfer): Promise<OpenResult> {
    // Convert all items at once, because they become invalid when the event handler returns.
    for (const item of await Promise.all(Array.from(items, toDroppedItem)))
      if (item !== null) await this.#collect(item, "");
    return this.#read();
  }

  async #collect(item: DroppedItem, folder: string): Promise<void> {
    const path = folder + item.name;
    if ("file" in item) return this.#add({ path, file: item.file });
    if (folder !== "" && isHidden(item.name)) return void this.#passedOver.add(item.name);
    try {
      for await (const child of item.children())
        if (this.#wanted.length <= MAX_FILES) await this.#collect(child, `${path}/`);
    } catch {
      this.#problems.push(`The folder ${path} could not be read.`);
    }
  }

  async #add(file: UnreadFile): Promise<void> {
    if (await isWanted(file)) this.#wanted.push(file);
    else this.#leftOut.push(nameOf(file.path));
    this.onProgress(this.#wanted.length, null);
  }

  async #read(): Promise<OpenResult> {
    const [wanted, problems, { length }] = [this.#wanted, this.#problems, this.#leftOut];
    if (wanted.length > MAX_FILES)
      return { files: [], problems: [`That is more than ${MAX_FILES} files. Open a smaller folder.`] };
    if (wanted.length + problems.length === 0) problems.push("There is no XML or DTD file in that.");
    if (length > 0)
      problems.push(
        `Left out ${length} ${length === 1 ? "file" : "files"}, as hidden or not XML: ${some(this.#leftOut)}.`,
      );
    if (this.#passedOver.size > 0) problems.push(`Did not look into ${some([...this.#passedOver])}.`);
    const files: OpenedFile[] = [];
    for (const [index, { path, file }] of wanted.entries()) {
      this.onProgress(index, wanted.length);
      try {
        files.push({ path, bytes: new Uint8Array(await (await file()).arrayBuffer()) });
      } catch {
        problems.push(`${path} could not be read.`);
      }
    }
    return { files, problems };
  }
}

/** A file on its own is opened whatever it is. A folder supplies what the command looks for, and what that may use. */
async function isWanted({ path, file }: UnreadFile): Promise<boolean> {
  if (!path.includes("/")) return true;
  if (isHidden(nameOf(path))) return false;
  const extension = extensionOf(path);
  const isXml = contentTestFor(extension);
  if (isXml === undefined) return isSupportFile(path) || XML_EXTENSIONS.includes(extension);
  try {
    return isXml(decodeFile(new Uint8Array(await (await file()).slice(0, HEAD_SIZE).arrayBuffer())));
  } catch {
    // Reading it whole fails too, and that is reported.
    return true;
  }
}

function isHidden(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}

function some(names: readonly string[]): string {
  return names.toSorted().slice(0, MAX_NAMES).join(", ") + (names.length > MAX_NAMES ? " and others" : "");
}

import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { lstatIfAny, WEB_URL } from "../../internal";
import { getOrCreate } from "../project/collections";
import type { StoredFile } from "./store";

const FILE_NAME = ".xmlvet-unfinished.json";

/** A download as it is saved: its content in Base64, its URL, and the URLs that redirect to it. */
type Entry = [content: string, url: string, ...redirects: string[]];

/**
 * The downloads of DTDs and schemas that are not whole yet. They wait for the next run in one file that no catalog
 * names, so no program can take them for whole ones. Losing that file only costs downloads.
 */
export class UnfinishedFiles {
  readonly path: string;
  /** By every URL that leads to the file. */
  readonly #files = new Map<string, StoredFile>();
  readonly #doubted = new Set<string | null>();

  constructor(folder: string) {
    this.path = join(folder, FILE_NAME);
    for (const [content, url, ...redirects] of readEntries(this.path))
      this.add({ url, content: Buffer.from(content, "base64") }, redirects);
  }

  get(url: string): StoredFile | undefined {
    return this.#files.get(url);
  }

  add(file: StoredFile, redirects: Iterable<string>): void {
    for (const url of [file.url, ...redirects]) this.#files.set(url, file);
  }

  /** Removes the file that came from `url`, and returns all the URLs that led to it. */
  remove(url: string): string[] {
    const urls = [...this.#files].filter(([, file]) => file.url === url).map(([each]) => each);
    for (const each of urls) this.#files.delete(each);
    return urls;
  }

  /** Makes the next run download this file again. */
  doubt(url: string | null): void {
    this.#doubted.add(url);
  }

  /** Returns the number of files that are saved. */
  save(): number {
    const entries = new Map<string, Entry>();
    for (const [address, { url, content }] of this.#files) {
      if (this.#doubted.has(url)) continue;
      const entry = getOrCreate(entries, url, (): Entry => [Buffer.from(content).toString("base64"), url]);
      if (address !== url) entry.push(address);
    }
    if (entries.size === 0) {
      rmSync(this.path, { force: true });
      return 0;
    }
    // Neither "wx" nor renaming follows a link.
    const temporary = `${this.path}.${process.pid}.tmp`;
    mkdirSync(dirname(this.path), { recursive: true });
    try {
      writeFileSync(temporary, JSON.stringify([...entries.values()]), { flag: "wx" });
      renameSync(temporary, this.path);
    } finally {
      rmSync(temporary, { force: true });
    }
    return entries.size;
  }
}

/** A damaged file counts as empty. */
function readEntries(path: string): Entry[] {
  try {
    const entries: unknown = lstatIfAny(path)?.isFile() === true ? JSON.parse(readFileSync(path, "utf8")) : [];
    return Array.isArray(entries) ? entries.filter(isEntry) : [];
  } catch {
    return [];
  }
}

function isEntry(entry: unknown): entry is Entry {
  const isWebUrl = (url: unknown): boolean => typeof url === "string" && WEB_URL.test(url) && URL.canParse(url);
  return Array.isArray(entry) && entry.length > 1 && typeof entry[0] === "string" && entry.slice(1).every(isWebUrl);
}

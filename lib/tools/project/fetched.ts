import { basename, dirname, join, resolve } from "node:path";
import type { EntityRequest } from "../../index";
import {
  escapeValue,
  isInside,
  isInsideAny,
  isRelativePath,
  normalizeSystemId,
  pathOf,
  readCatalog,
  resolveReference,
  resolveUrl,
  urlOf,
} from "../../internal";
import { getOrCreate } from "./collections";
import { ancestorsOf, readTextFile } from "./files";

// The folder that --fetch-dtds writes. It is stored data, so every later xmlvet has to read this format.

export const CATALOG_NAME = "catalog.xml";
export const FORMAT_VERSION = 1;

/** The instruction that marks the catalog. Its target is not "xmlvet", as XML reserves names that start with "xml". */
const MARKER = /^\s*(?:<\?xml [^>]*>\s*)?<\?fetched-dtds by="xmlvet" version="(\d+)"\?>/;

/** Maps web addresses to the files of one folder, by absolute path. Redirects give a file several addresses. */
export class FetchedFolder {
  readonly #fileByUrl = new Map<string, string>();
  /** The address that each file came from, which is the first that was added for it. */
  readonly baseByFile = new Map<string, string>();
  /** Null if the folder has no catalog that --fetch-dtds wrote. */
  readonly saved: FetchedCatalog | null;

  /** Reads the catalog of the folder, whose `path` is absolute. Entries that lead out of the folder are dropped. */
  constructor(readonly path: string) {
    this.saved = fetchedCatalogIn(path);
    if (this.saved === null) return;
    const url = urlOf(join(path, CATALOG_NAME));
    const catalog = readCatalog({ content: this.saved.text }, url);
    for (const { key, target } of typeof catalog === "string" ? [] : catalog.entries.system) {
      const file = isRelativePath(target) ? pathOf(resolveReference(target, url)) : null;
      if (file !== null && isInside(file, path)) this.add(key, file);
    }
  }

  fileAt(url: string): string | undefined {
    return this.#fileByUrl.get(normalizeSystemId(url));
  }

  add(address: string, file: string): void {
    const url = normalizeSystemId(address);
    if (this.#fileByUrl.has(url)) return;
    this.#fileByUrl.set(url, file);
    if (!this.baseByFile.has(file)) this.baseByFile.set(file, url);
  }

  /** An ordinary OASIS catalog. It has no public identifiers, since any server could claim those of another. */
  toCatalog(): string {
    const prefixLength = urlOf(join(this.path, "/")).length;
    const entries = [...this.#fileByUrl].map(([url, file]) => {
      const [systemId, uri] = [url, urlOf(file).slice(prefixLength)].map((value) => escapeValue(value, '"'));
      return `  <system systemId="${systemId}" uri="${uri}"/>\n`;
    });
    return `<?xml version="1.0" encoding="UTF-8"?>
<?fetched-dtds by="xmlvet" version="${FORMAT_VERSION}"?>
<!-- Written by xmlvet. Keep entries of your own in another catalog. -->
<!DOCTYPE catalog [
  <!ELEMENT catalog (system*)>
  <!ATTLIST catalog xmlns CDATA #REQUIRED>
  <!ELEMENT system EMPTY>
  <!ATTLIST system systemId CDATA #REQUIRED uri CDATA #REQUIRED>
]>
<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
${entries.join("")}</catalog>
`;
  }
}

interface FetchedCatalog {
  readonly text: string;
  readonly version: number;
}

export function isFetchedCatalog(path: string): boolean {
  return basename(path) === CATALOG_NAME && fetchedCatalogIn(dirname(path)) !== null;
}

/** Returns null unless the folder has a catalog that --fetch-dtds wrote. */
function fetchedCatalogIn(folder: string): FetchedCatalog | null {
  const text = readTextFile(join(folder, CATALOG_NAME));
  const marker = typeof text === "string" ? MARKER.exec(text) : null;
  return marker && { text: marker.input, version: Number(marker[1]) };
}

/** A request that comes from a fetched DTD or schema. */
interface FetchedRequest {
  readonly folder: FetchedFolder;
  /** The address that the file would have asked for on the web. */
  readonly url: string | null;
}

/** Recognises the files that --fetch-dtds downloaded, whether or not a document reached them through their catalog. */
export class FetchedFiles {
  readonly #folders = new Map<string, FetchedFolder>();

  constructor(private readonly roots: readonly string[]) {}

  /** Returns null unless a fetched file supplied some text of the entity's declaration. */
  requestOf({ systemId, baseUrl, url, authors = [] }: EntityRequest): FetchedRequest | null {
    for (const author of [baseUrl, ...authors]) {
      const file = pathOf(author ?? "");
      const folder = file === null ? undefined : this.#folderOf(file);
      if (file === null || folder === undefined) continue;
      return { folder, url: author === baseUrl ? resolveUrl(systemId, folder.baseByFile.get(file) ?? null) : url };
    }
    return null;
  }

  has(path: string): boolean {
    return this.#folderOf(resolve(path)) !== undefined;
  }

  #folderOf(file: string): FetchedFolder | undefined {
    // An untrusted file in a root must not pass for part of a fetched folder that reaches outside the roots.
    const isInRoot = isInsideAny(file, this.roots);
    for (const path of ancestorsOf(dirname(file))) {
      if (isInRoot && !isInsideAny(path, this.roots)) break;
      const folder = getOrCreate(this.#folders, path, () => new FetchedFolder(path));
      if (folder.baseByFile.has(file)) return folder;
    }
    return undefined;
  }
}

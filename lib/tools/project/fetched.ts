import { basename, dirname, join } from "node:path";
import {
  type CatalogEntry,
  escapeValue,
  isInside,
  isRelativePath,
  locate,
  normalizeSystemId,
  pathOf,
  readCatalog,
  readTextFile,
  urlOf,
} from "../../internal";

// The folder that --fetch-dtds makes. It is stored data: a later version of xmlvet has to read this format.

export const CATALOG_NAME = "catalog.xml";
export const FORMAT_VERSION = 1;

/** Its target is not "xmlvet", as XML reserves the names that start with "xml". */
const MARK = /^\s*(?:<\?xml [^>]*>\s*)?<\?fetched-dtds by="xmlvet" version="(\d+)"\?>/;

/** The web addresses of the files in one folder. The first of a file is where it came from, and so its base. */
export class FetchedFolder {
  /** By web address, and the reverse. The paths are absolute. */
  readonly #paths = new Map<string, string>();
  readonly #bases = new Map<string, string>();

  constructor(readonly path: string) {}

  get files(): Iterable<string> {
    return this.#bases.keys();
  }

  fileAt(url: string): string | undefined {
    return this.#paths.get(normalizeSystemId(url));
  }

  baseOf(file: string): string | undefined {
    return this.#bases.get(file);
  }

  add(url: string, file: string): void {
    if (this.fileAt(url) !== undefined) return;
    this.#paths.set(normalizeSystemId(url), file);
    if (!this.#bases.has(file)) this.#bases.set(file, normalizeSystemId(url));
  }

  /** An ordinary OASIS catalog. It has no public identifiers, as any server could claim those of another. */
  get catalog(): string {
    const start = urlOf(join(this.path, "/")).length;
    const entries = [...this.#paths].map(([url, file]: [string, string]): string => {
      const [systemId, uri] = [url, urlOf(file).slice(start)].map((each: string): string => escapeValue(each, '"'));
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

/** A catalog that --fetch-dtds wrote. */
export interface FetchedCatalog {
  readonly text: string;
  readonly version: number;
}

export function isFetchedCatalog(path: string): boolean {
  return basename(path) === CATALOG_NAME && fetchedCatalogIn(dirname(path)) !== null;
}

export function fetchedCatalogIn(folder: string): FetchedCatalog | null {
  const text = readTextFile(join(folder, CATALOG_NAME));
  const mark = typeof text === "string" ? MARK.exec(text) : null;
  return mark && { text: mark.input, version: Number(mark[1]) };
}

/** An entry that leads out of the folder is left out. `path` is absolute. */
export function readFetchedFolder(path: string, { text }: FetchedCatalog): FetchedFolder {
  const folder = new FetchedFolder(path);
  const url = urlOf(join(path, CATALOG_NAME));
  const catalog = readCatalog({ content: text }, url);
  const entries: readonly CatalogEntry[] = typeof catalog === "string" ? [] : catalog.entries.system;
  for (const { key, target } of entries) {
    const file = isRelativePath(target) ? pathOf(locate(target, url)) : null;
    if (file !== null && isInside(file, path)) folder.add(key, file);
  }
  return folder;
}

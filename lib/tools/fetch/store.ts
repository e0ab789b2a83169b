import { closeSync, mkdirSync, openSync, readFileSync, renameSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, extname, join, relative, resolve, sep } from "node:path";
import { contentOf, isInside, isRelativePath, lstatIfAny, urlOf } from "../../internal";
import { fileResolver } from "../../node";
import { hasDtdExtension } from "../project/bounds";
import { namesIn } from "../project/dtd-folders";
import { CATALOG_NAME, fetchedCatalogIn, FetchedFolder, FORMAT_VERSION, readFetchedFolder } from "../project/fetched";
import { UsageError } from "../project/usage-error";

/** With these, a path stays within the limits of every system, and of git on Windows. */
const LONGEST_NAME = 80;
const MAX_NAMES = 12;
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A file of the folder, and the web address that it came from. */
export interface Stored {
  readonly content: Uint8Array;
  readonly url: string;
}

/** How a file was named. */
export interface Reference {
  readonly systemId: string;
  readonly baseUrl: string | null;
}

/** The folder of fetched DTDs, and what is to be added to it. Nothing is written until all has arrived. */
export class Store {
  /** By absolute path. */
  readonly added = new Map<string, Uint8Array>();
  readonly #path: string;
  readonly #folder: FetchedFolder;
  readonly #oldCatalog: string | null;
  /** In lower case, as a checkout may be on a system that ignores case: the spelling of each file and folder. */
  readonly #taken = new Map<string, { readonly path: string; readonly isFile: boolean }>();

  constructor(given: string) {
    const path = (this.#path = resolve(given));
    const catalog = fetchedCatalogIn(path);
    const refuse = (problem: string): never => {
      throw new UsageError(`${join(given, CATALOG_NAME)} ${problem}`);
    };
    const stats = lstatIfAny(join(path, CATALOG_NAME));
    if (stats !== undefined && (catalog === null || !stats.isFile()))
      refuse("was not made by --fetch-dtds, so it is left alone; name another folder");
    if (catalog !== null && catalog.version !== FORMAT_VERSION)
      refuse("was made by a later xmlvet; install that one to add to it");
    this.#folder = catalog === null ? new FetchedFolder(path) : readFetchedFolder(path, catalog);
    this.#oldCatalog = catalog === null ? null : this.#folder.catalog;
    const compact = (text: string | null): string => text?.replace(/\s+/g, "") ?? "";
    if (compact(catalog?.text ?? null) !== compact(this.#oldCatalog))
      refuse("has been changed by hand, so it is left alone; move your changes to a catalog of your own");
    for (const file of this.#folder.files) this.#take(file);
  }

  /** Null if it has not been fetched, or has been deleted since. */
  get(url: string): Stored | null {
    const file = this.#folder.fileAt(url);
    if (file === undefined) return null;
    const request = {
      kind: "general",
      name: "",
      publicId: null,
      systemId: "",
      baseUrl: null,
      url: urlOf(file),
    } as const;
    const content = this.added.get(file) ?? contentOf(fileResolver({ roots: [this.#path] })(request))?.content;
    return content instanceof Uint8Array ? { content, url: this.#folder.baseOf(file) ?? url } : null;
  }

  add({ content, url }: Stored, reference: Reference): void {
    const file = this.#folder.fileAt(url) ?? this.#freePath(this.#besideReferrer(reference) ?? mirrored(url), content);
    this.#folder.add(url, file);
    this.added.set(file, content);
  }

  /** A request for `first` leads to the file from `url`. */
  addRedirect(first: string, url: string): void {
    const [earlier, file] = [first, url].map((each: string) => this.#folder.fileAt(each));
    const content = this.get(url)?.content;
    if (earlier === undefined && file !== undefined) this.#folder.add(first, file);
    // It had been deleted, and has moved since.
    else if (earlier !== undefined && earlier !== file && content !== undefined) this.added.set(earlier, content);
  }

  /** Writes the new files, and last the catalog. If that fails, all is taken back. */
  save(): void {
    const { catalog } = this.#folder;
    const undo: (() => void)[] = [];
    const create = (file: string, content: string | Uint8Array): void => {
      this.#makeFolder(dirname(file), undo);
      // This follows no link, and replaces no file.
      const descriptor = openSync(file, "wx");
      undo.push((): void => {
        rmSync(file, { force: true });
      });
      try {
        writeFileSync(descriptor, content);
      } finally {
        closeSync(descriptor);
      }
    };
    try {
      mkdirSync(this.#path, { recursive: true });
      for (const [file, content] of this.added) if (!holds(file, content)) create(file, content);
      if (catalog === this.#oldCatalog) return;
      const temporary = join(this.#path, `.xmlvet-${process.pid}.tmp`);
      create(temporary, catalog);
      renameSync(temporary, join(this.#path, CATALOG_NAME));
    } catch (error) {
      for (const step of undo.reverse()) step();
      throw error;
    }
  }

  #makeFolder(folder: string, undo: (() => void)[]): void {
    if (folder === this.#path) return;
    this.#makeFolder(dirname(folder), undo);
    if (lstatIfAny(folder)?.isDirectory() === true) return;
    mkdirSync(folder);
    undo.push((): void => {
      rmdirSync(folder);
    });
  }

  /** Where a program that knows only files would look for a module, in spite of redirects. Null if that is too far up. */
  #besideReferrer({ systemId, baseUrl }: Reference): string[] | null {
    const referrer = baseUrl === null ? undefined : this.#folder.fileAt(baseUrl);
    if (referrer === undefined || !isRelativePath(systemId)) return null;
    const names = relative(this.#path, dirname(referrer)).split(sep);
    for (const name of namesIn(systemId).reverse()) {
      if (name === "..") names.pop();
      else if (name !== ".") names.push(name);
      if (names.length === 0) return null;
    }
    return names;
  }

  /** A path of these names, or of ones like them, at which there is nothing but this very content. */
  #freePath(wanted: readonly string[], content: Uint8Array): string {
    const names = [wanted[0], ...wanted.slice(1).slice(-MAX_NAMES)].map(harmless);
    const last = names.length - 1;
    // No other kind of file is written, as some tool might run it, or take it for its configuration.
    if (!hasDtdExtension(names[last])) names[last] += ".ent";
    const file = names.reduce((folder: string, name: string, index: number): string => {
      const extension = index === last ? extname(name) : "";
      for (let count = 1; ; count++) {
        const path = join(
          folder,
          count === 1 ? name : `${name.slice(0, name.length - extension.length)}~${count}${extension}`,
        );
        const [taken, stats] = [this.#taken.get(path.toLowerCase()), lstatIfAny(path)];
        const isFolder = index < last && stats?.isDirectory() !== false && taken?.isFile !== true;
        if (
          isFolder
            ? (taken?.path ?? path) === path
            : taken === undefined && (stats === undefined || (index === last && holds(path, content)))
        )
          return path;
      }
    }, this.#path);
    this.#take(file);
    return file;
  }

  #take(file: string): void {
    for (let path = file; path !== this.#path && isInside(path, this.#path); path = dirname(path))
      this.#taken.set(path.toLowerCase(), { path, isFile: path === file });
  }
}

function mirrored(url: string): string[] {
  const { host, pathname } = new URL(url);
  const [name, ...folders] = namesIn(pathname);
  return [host, ...folders.reverse().filter((each: string): boolean => each !== ""), name || "index"];
}

/** A name that is a plain one on every system: no way up, nothing hidden, and no device. */
function harmless(name: string): string {
  const plain = name.slice(-LONGEST_NAME).replace(/[^\w.+-]|^[.-]|\.$/g, "_");
  return plain === "" || DEVICE.test(plain) || plain.toLowerCase() === CATALOG_NAME ? `_${plain}` : plain;
}

function holds(path: string, content: Uint8Array): boolean {
  const stats = lstatIfAny(path);
  return stats?.isFile() === true && stats.size === content.length && readFileSync(path).equals(content);
}

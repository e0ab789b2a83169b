import { closeSync, mkdirSync, openSync, readFileSync, renameSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, relative, resolve, sep } from "node:path";
import type { EntityRequest } from "../../index";
import { isInside, isRelativePath, lstatIfAny, readEntityFile, realPathIfAny } from "../../internal";
import { hasExtensionOf } from "../project/bounds";
import { reversedSegments } from "../project/dtd-folders";
import { CATALOG_NAME, FetchedFolder, FORMAT_VERSION } from "../project/fetched";
import { leadsInto } from "../project/files";
import { UsageError } from "../project/usage";
import { isSchema } from "./content";

/** These keep a path within the limits of every system, and of git on Windows. */
const MAX_NAME_LENGTH = 80;
const MAX_DEPTH = 12;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A file of the folder, and the web address that it came from. */
export interface StoredFile {
  readonly content: Uint8Array;
  readonly url: string;
}

/** The folder of fetched DTDs and schemas, and the downloads to add to it. Nothing is written until `save`. */
export class DownloadStore {
  /** By absolute path. */
  readonly added = new Map<string, Uint8Array>();
  readonly #path: string;
  readonly #folder: FetchedFolder;
  readonly #oldCatalog?: string;
  /**
   * Each file and folder in use, by its path in lower case, because a checkout may be on a system that ignores case.
   */
  readonly #reserved = new Map<string, { readonly path: string; readonly isFile: boolean }>();

  constructor(given: string) {
    this.#path = resolve(given);
    this.#folder = new FetchedFolder(this.#path);
    const { saved } = this.#folder;
    const refuse = (problem: string): never => {
      throw new UsageError(`${join(given, CATALOG_NAME)} ${problem}`);
    };
    const stats = lstatIfAny(join(this.#path, CATALOG_NAME));
    if (stats !== undefined && (saved === null || !stats.isFile()))
      refuse("was not made by --fetch-dtds, so it is left alone; name another folder");
    if (saved === null) return;
    if (saved.version !== FORMAT_VERSION) refuse("was made by a later xmlvet; install that one to add to it");
    this.#oldCatalog = this.#folder.toCatalog();
    if (saved.text.replace(/\s+/g, "") !== this.#oldCatalog.replace(/\s+/g, ""))
      refuse("has been changed by hand, so it is left alone; move your changes to a catalog of your own");
    for (const file of this.#folder.baseByFile.keys()) this.#reserve(file);
  }

  get isEmpty(): boolean {
    return this.#folder.baseByFile.size === 0;
  }

  /** Returns null if the file has not been fetched, or has been deleted since. */
  get(url: string): StoredFile | null {
    const file = this.#folder.fileAt(url);
    if (file === undefined) return null;
    const baseUrl = this.#folder.baseByFile.get(file) ?? url;
    const content = this.added.get(file);
    if (content !== undefined) return { content, url: baseUrl };
    // A link must not lead out of the folder.
    const real = realPathIfAny(file);
    if (real === null || !leadsInto(real, [this.#path])) return null;
    const saved = readEntityFile(real, baseUrl);
    return "refused" in saved ? null : saved;
  }

  add(url: string, content: Uint8Array, request: EntityRequest): void {
    const file = this.#folder.fileAt(url) ?? this.#freePath(this.#besideReferrer(request) ?? pathNamesOf(url), content);
    this.#folder.add(url, file);
    this.added.set(file, content);
  }

  /** Records that the address `from` leads to the file that came from `to`. */
  addRedirect(from: string, to: string): void {
    const [earlier, file] = [from, to].map((url) => this.#folder.fileAt(url));
    const content = this.get(to)?.content;
    if (earlier === undefined && file !== undefined) this.#folder.add(from, file);
    // The file for `from` was deleted, and its address has become a redirect since. Restore it at its old path.
    else if (earlier !== undefined && earlier !== file && content !== undefined) this.added.set(earlier, content);
  }

  /** Writes the new files, and then the catalog. If any step fails, the earlier ones are undone. */
  save(): void {
    const catalog = this.#folder.toCatalog();
    const newFiles: string[] = [];
    const newFolders: string[] = [];
    const makeFolder = (folder: string): void => {
      if (folder === this.#path) return;
      makeFolder(dirname(folder));
      if (lstatIfAny(folder)?.isDirectory() === true) return;
      mkdirSync(folder);
      newFolders.push(folder);
    };
    const create = (file: string, content: string | Uint8Array): void => {
      makeFolder(dirname(file));
      // "wx" follows no link, and replaces no file.
      const descriptor = openSync(file, "wx");
      newFiles.push(file);
      try {
        writeFileSync(descriptor, content);
      } finally {
        closeSync(descriptor);
      }
    };
    try {
      mkdirSync(this.#path, { recursive: true });
      for (const [file, content] of this.added) if (!hasContent(file, content)) create(file, content);
      if (catalog === this.#oldCatalog) return;
      const temporary = join(this.#path, `.xmlvet-${process.pid}.tmp`);
      create(temporary, catalog);
      renameSync(temporary, join(this.#path, CATALOG_NAME));
    } catch (error) {
      for (const file of newFiles) rmSync(file, { force: true });
      for (const folder of newFolders.reverse()) rmdirSync(folder);
      throw error;
    }
  }

  /** Where a program without catalogs would look for a module, whatever the redirects. Null if that is too far up. */
  #besideReferrer({ systemId, baseUrl }: EntityRequest): string[] | null {
    const referrer = baseUrl === null ? undefined : this.#folder.fileAt(baseUrl);
    if (referrer === undefined || !isRelativePath(systemId)) return null;
    const names = relative(this.#path, dirname(referrer)).split(sep);
    for (const name of reversedSegments(systemId).reverse()) {
      if (name === "..") names.pop();
      else if (name !== ".") names.push(name);
      if (names.length === 0) return null;
    }
    return names;
  }

  /** Reserves a path made of the wanted names, which is unused or already has this exact content. */
  #freePath(wanted: readonly string[], content: Uint8Array): string {
    const names = [wanted[0], ...wanted.slice(1).slice(-MAX_DEPTH)].map(safeName);
    const last = names.length - 1;
    // Only these extensions are written, since a tool might run another kind of file, or read it as its configuration.
    const role = isSchema(content) ? "schema" : "dtd";
    if (!hasExtensionOf(role, names[last])) names[last] += role === "schema" ? ".xsd" : ".ent";
    const folder = names.slice(0, last).reduce((parent, name) => this.#freeFolder(parent, name), this.#path);
    const extension = extname(names[last]);
    const file = firstFree(join(folder, basename(names[last], extension)), extension, (path) => {
      if (this.#reserved.has(path.toLowerCase())) return false;
      return lstatIfAny(path) === undefined || hasContent(path, content);
    });
    this.#reserve(file);
    return file;
  }

  /** An existing folder is reused, unless its name differs in case. */
  #freeFolder(parent: string, name: string): string {
    return firstFree(join(parent, name), "", (path) => {
      const reserved = this.#reserved.get(path.toLowerCase());
      if (reserved !== undefined && (reserved.isFile || reserved.path !== path)) return false;
      return lstatIfAny(path)?.isDirectory() !== false;
    });
  }

  #reserve(file: string): void {
    for (let path = file; path !== this.#path && isInside(path, this.#path); path = dirname(path))
      this.#reserved.set(path.toLowerCase(), { path, isFile: path === file });
  }
}

/** Tries "name.ext", "name~2.ext", "name~3.ext" and so on. */
function firstFree(stem: string, extension: string, isFree: (path: string) => boolean): string {
  for (let count = 1; ; count++) {
    const path = `${stem}${count === 1 ? "" : `~${count}`}${extension}`;
    if (isFree(path)) return path;
  }
}

/** The host, folders and file name of a URL. */
function pathNamesOf(url: string): string[] {
  const { host, pathname } = new URL(url);
  const [name, ...folders] = reversedSegments(pathname);
  return [host, ...folders.reverse().filter((folder) => folder !== ""), name || "index"];
}

/** Makes a name that is ordinary on every system: not "..", not hidden, and not a device. */
function safeName(name: string): string {
  const plain = name.slice(-MAX_NAME_LENGTH).replace(/[^\w.+-]|^[.-]|\.$/g, "_");
  return plain === "" || WINDOWS_DEVICE.test(plain) || plain.toLowerCase() === CATALOG_NAME ? `_${plain}` : plain;
}

function hasContent(path: string, content: Uint8Array): boolean {
  const stats = lstatIfAny(path);
  return stats?.isFile() === true && stats.size === content.length && readFileSync(path).equals(content);
}

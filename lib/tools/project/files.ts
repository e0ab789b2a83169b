import { closeSync, constants, existsSync, openSync, readSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import type * as Encoding from "@exodus/bytes/encoding-lite.js" with { "resolution-mode": "import" };
import {
  isInside,
  isLink,
  isOnOtherShare,
  pathOf,
  readEntityFile,
  realPathIfAny,
  type Refusal,
  signatureOf,
  statIfAny,
} from "../../internal";

/** The base URL of a text in the editor that lies in no folder. No relative reference leads from there to a file. */
export const NOWHERE = "nowhere:///";

/** Shortens a path in or below the current folder to a relative one. */
export function displayPath(path: string): string {
  return isInside(path, ".") ? relative(".", path) || "." : path;
}

/** The name by which to show the file at a URL. */
export function nameOfUrl(url: string | null): string {
  const path = pathOf(url ?? "");
  return path === null ? (url ?? "") : displayPath(path);
}

export function withSlashes(path: string): string {
  return path.replaceAll(sep, "/");
}

/** An absolute path and the folders above it, nearest first. */
export function ancestorsOf(path: string): string[] {
  const ancestors = [path];
  for (let each = path; dirname(each) !== each;) ancestors.push((each = dirname(each)));
  return ancestors;
}

/** Whether one of `paths` is another way to write `path`. Links are not followed. */
export function isAmong(path: string, paths: readonly string[]): boolean {
  return paths.some((each) => resolve(each) === resolve(path));
}

/** The real path of a file, or the path as it is if it leads to nothing. */
export function followLinks(path: string): string {
  return realPathIfAny(path) ?? path;
}

export function isDirectory(path: string): boolean {
  return statIfAny(path)?.isDirectory() === true;
}

/** Whether a path is in one of the folders once links are followed. A broken link is in none. */
export function leadsInto(path: string, folders: readonly string[]): boolean {
  const real = realPathIfAny(path);
  return real !== null && folders.some((folder) => isInside(real, followLinks(folder)));
}

/** A key that all URLs of one file share. A book may reach a part through a link, or spell its name differently. */
export function identityOf(url: string): string {
  const path = pathOf(url);
  if (path === null) return url;
  // A document can name any network share, and that must not make xmlvet contact its host.
  return isOnOtherShare(path, resolve(".")) ? path : followLinks(path);
}

export const DANGLING = "is a dangling link: its target does not exist";

export function isDanglingLink(path: string): boolean {
  return isLink(path) && !existsSync(path);
}

export function isRepository(folder: string): boolean {
  return existsSync(join(folder, ".git"));
}

export function isDtdFile(file: string): boolean {
  return /\.dtd$/i.test(file);
}

export function isSchemaFile(file: string): boolean {
  return /\.xsd$/i.test(file);
}

/**
 * Decodes text that is not XML, as the Encoding Standard does. PowerShell saves it as UTF-16, with a byte order mark.
 */
export function decodeText(bytes: Uint8Array): string {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a run that reads no such file should not pay for loading it
  return (require("@exodus/bytes/encoding-lite.js") as typeof Encoding).legacyHookDecode(bytes);
}

export function readTextFile(path: string): string | Refusal {
  const file = readEntityFile(path, path);
  return "refused" in file ? file : decodeText(file.content);
}

/** The markup in the first `size` bytes of a file. Null if the file cannot be read. */
export function readHead(path: string, size: number): string | null {
  const bytes = Buffer.allocUnsafe(size);
  try {
    const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    return decodeMarkup(
      bytes.subarray(
        0,
        withOpenFile(descriptor, () => readSync(descriptor, bytes)),
      ),
    );
  } catch {
    return null;
  }
}

/** Closes the file after `use`. */
export function withOpenFile<T>(descriptor: number, use: (descriptor: number) => T): T {
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Decodes XML well enough to recognise its markup, which is ASCII. Other characters may come out wrong. */
export function decodeMarkup(bytes: Uint8Array): string {
  const encoding = signatureOf(bytes)?.encoding;
  return new TextDecoder(encoding?.startsWith("UTF-16") === true ? encoding : "UTF-8").decode(bytes);
}

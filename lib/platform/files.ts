import { closeSync, constants, fstatSync, openSync, readFileSync, statSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { describeError } from "../diagnostics/wording";
import { checkSize, MAX_INPUT_BYTES } from "../input/decode";
import type { Refusal } from "../resolve/answers";
import type { EntityRequest, Resolved } from "../resolve/types";
import { resolveUrl } from "../resolve/url";

const REASONS: Readonly<Record<string, string | undefined>> = {
  ENOENT: "does not exist",
  ENOTDIR: "does not exist",
  EACCES: "may not be read",
  EISDIR: "is a folder",
  ELOOP: "is a loop of symbolic links",
};

export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException | null)?.code ?? "";
}

/** Why a file could not be read, as the rest of a sentence that starts with its name. */
export function whyUnreadable(error: unknown): string {
  return REASONS[errorCode(error)] ?? `cannot be read (${describeError(error)})`;
}

export function urlOf(path: string | URL): string {
  return typeof path === "string" ? pathToFileURL(path).href : path.href;
}

/** The local path of a `file:` URL, or null. A "%" that starts no escape stands for itself. */
export function pathOf(url: string): string | null {
  try {
    const path = fileURLToPath(url.replace(/%(?![\da-f]{2})/gi, "%25"));
    // On Windows, a URL with a host gives a network path.
    return path.startsWith("\\\\") || path.includes("\0") ? null : path;
  } catch {
    return null;
  }
}

export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The local file that a request is for. Where the document's `url` is a plain path, it is taken as one. */
export function requestedFile({ url, systemId, baseUrl }: EntityRequest): { url: string; path: string } | Refusal {
  const base = baseUrl === null ? (systemId.startsWith("/") ? "file:///" : null) : urlOf(baseUrl);
  const absolute = url ?? resolveUrl(systemId, base);
  if (absolute === null)
    return { refused: "there is no base URL to find it from; pass the document's location as the url option" };
  const path = pathOf(absolute);
  return path === null ? { refused: `${absolute} is not a local file` } : { url: absolute, path };
}

/** Reads a file that a document asked for. Anything but a regular file could block, or never end. */
export function readEntityFile(path: string, url: string): Resolved {
  let descriptor: number | undefined;
  try {
    // Checked before opening, which a device may react to, and after, in case the file was swapped in between.
    if (statSync(path).isFile()) descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = descriptor === undefined ? undefined : fstatSync(descriptor);
    if (descriptor === undefined || stats?.isFile() !== true) return { refused: `${path} is not a regular file` };
    if (stats.size > MAX_INPUT_BYTES) return { refused: `${path} is too large for a JavaScript string` };
    // Files under /proc claim to be empty, and some of them never end.
    return { content: stats.size === 0 ? new Uint8Array() : readFileSync(descriptor), url };
  } catch (error) {
    return { refused: `${path} ${whyUnreadable(error)}` };
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A resolver for any local regular file. */
export function readAnyFile(request: EntityRequest): Resolved {
  const file = requestedFile(request);
  return "refused" in file ? file : readEntityFile(file.path, file.url);
}

/** Reads a file that the user named, which may well be a pipe. */
export function readDocumentFile(path: string | URL): Uint8Array {
  checkSize(statSync(path).size, urlOf(path));
  return readFileSync(path);
}

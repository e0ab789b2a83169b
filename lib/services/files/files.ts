import { closeSync, constants, fstatSync, openSync, readFileSync, statSync } from "node:fs";
import { checkSize, MAX_INPUT_BYTES } from "../../base/encoding/decode";
import { signatureOf } from "../../base/encoding/encodings";
import { contentOf, type Refusal } from "../../resolver/answers";
import type { EntityRequest, Resolved } from "../../resolver/types";
import { hostOf, resolveUrl } from "../../resolver/url";
import { clipIdentifier, describeError } from "../../base/text/wording";
import { isOnOtherShare, isOnShare, pathOf, urlOf } from "./paths";

export const MISSING = "does not exist";
const REASONS: Readonly<Record<string, string | undefined>> = {
  ENOENT: MISSING,
  ENOTDIR: MISSING,
  EACCES: "may not be read",
  EISDIR: "is a folder",
  ENAMETOOLONG: "has too long a name",
  ELOOP: "is a loop of symbolic links",
};

export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException | null)?.code ?? "";
}

/** Why a file could not be read, as the rest of a sentence that starts with its name. */
export function whyUnreadable(error: unknown): string {
  return REASONS[errorCode(error)] ?? `cannot be read (${describeError(error)})`;
}

/** A refusal that says what is wrong with a file. The path may be a document's, and of any length. */
export function refusal(path: string, problem: string): Refusal {
  return { refused: `${clipIdentifier(path)} ${problem}` };
}

/**
 * The file that a request is for. Where the document's `url` is a plain path, it is taken as one. Unless the request
 * may name a host, it reaches a network share only by a path from a file on the same share.
 */
export function requestedFile(request: EntityRequest, mayNameHost: boolean): { url: string; path: string } | Refusal {
  const { systemId, baseUrl } = request;
  const base = (): string | null => {
    if (baseUrl === null) return systemId.startsWith("/") ? "file:///" : null;
    return /^[a-z]{2,}:/i.test(baseUrl) && request.url !== null ? baseUrl : urlOf(baseUrl);
  };
  const url = request.url ?? resolveUrl(systemId, base());
  if (url === null) {
    const advice = "there is no base URL to find it from; pass the document's location as the url option";
    return { refused: baseUrl === null && hostOf(systemId) === "" ? advice : "it is not a valid URL" };
  }
  const path = pathOf(url);
  if (path === null) return refusal(url, "is not a local file");
  if (!isOnShare(path) || mayNameHost) return { url, path };
  const from = pathOf(base() ?? "");
  const isOnOwnShare = hostOf(systemId) === "" && from !== null && !isOnOtherShare(path, from);
  return isOnOwnShare ? { url, path } : refusal(url, "is not a local file");
}

/** Reads a file that a document asked for. Anything but a regular file could block, or never end. */
export function readEntityFile(path: string, url: string): Resolved {
  let descriptor: number | undefined;
  try {
    // Checked before opening, which a device may react to, and after, in case the file was swapped in between.
    const before = statSync(path, { throwIfNoEntry: false });
    if (before === undefined) return refusal(path, MISSING);
    if (before.isFile()) descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = descriptor === undefined ? undefined : fstatSync(descriptor);
    if (descriptor === undefined || stats?.isFile() !== true) return refusal(path, "is not a regular file");
    if (stats.size > MAX_INPUT_BYTES) return refusal(path, "is too large for a JavaScript string");
    // Files under /proc claim to be empty, and some of them never end.
    return { content: stats.size === 0 ? new Uint8Array() : readFileSync(descriptor), url };
  } catch (error) {
    return refusal(path, whyUnreadable(error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A resolver for what the user or a catalog names, which may be on any network share. */
export function readChosenFile(request: EntityRequest): Resolved {
  const file = requestedFile(request, true);
  return "refused" in file ? file : readEntityFile(file.path, file.url);
}

/** The text of a regular file that is no XML. */
export function readTextFile(path: string): string | Refusal {
  const answer = readEntityFile(path, path);
  const found = contentOf(answer);
  return found === null ? (answer as Refusal) : plainText(found.content as Uint8Array);
}

/** It is UTF-8, unless it starts with a byte order mark, as PowerShell writes one. */
export function plainText(bytes: Uint8Array): string {
  const signature = signatureOf(bytes);
  return new TextDecoder(signature?.encoding.startsWith("UTF-16") === true ? signature.encoding : "UTF-8").decode(
    bytes,
  );
}

/** Reads a file that the user named, which may well be a pipe. */
export function readDocumentFile(path: string | URL, size: number = statSync(path).size): Uint8Array {
  checkSize(size, urlOf(path));
  return readFileSync(path);
}

import { closeSync, constants, fstatSync, openSync, readFileSync, statSync } from "node:fs";
import { checkInputSize, MAX_INPUT_BYTES } from "../../base/encoding/decode";
import { clipIdentifier, describeError } from "../../base/messages/wording";
import { isByNamespace, type Refusal } from "../../resolver/answers";
import type { EntityRequest } from "../../resolver/types";
import { hostOf, resolveUrl } from "../../resolver/url";
import { isOnOtherShare, isOnShare, pathOf, urlOf } from "./paths";

const MISSING = "does not exist";
const IRREGULAR = "is not a regular file";
const REASONS: Readonly<Record<string, string | undefined>> = {
  ENOENT: MISSING,
  ENOTDIR: MISSING,
  EACCES: "may not be read",
  EISDIR: "is a folder",
  ENAMETOOLONG: "has too long a name",
  ELOOP: "is a loop of symbolic links",
};

/** The refusal of a file that may be read, but does not exist. */
export class MissingFile {
  readonly refused: string;

  constructor(path: string) {
    this.refused = refusal(path, MISSING).refused;
  }
}

/** The bytes of a file, or why it was not read. */
type FileAnswer = { readonly content: Uint8Array; readonly url: string } | Refusal;

export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException | null)?.code ?? "";
}

/** Why a file could not be read. Completes a sentence that starts with the file's name. */
export function whyUnreadable(error: unknown): string {
  return REASONS[errorCode(error)] ?? `cannot be read (${describeError(error)})`;
}

/** A refusal that says what is wrong with a file. The path is clipped, as a document may have chosen it. */
export function refusal(path: string, problem: string): Refusal {
  return { refused: `${clipIdentifier(path)} ${problem}` };
}

/**
 * The local file that a request asks for. The document's `url` option may be a plain path. Without `mayNameHost`, a
 * request reaches a network share only by a path from another file on that share.
 */
export function requestedFile(request: EntityRequest, mayNameHost: boolean): { url: string; path: string } | Refusal {
  const { systemId, baseUrl } = request;
  if (isByNamespace(request)) return refusal(systemId, "is a namespace, and not a file");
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
export function readEntityFile(path: string, url: string): FileAnswer {
  let descriptor: number | undefined;
  try {
    // Checked before opening, which a device may react to, and after, in case the file was swapped in between.
    const before = statSync(path, { throwIfNoEntry: false });
    if (before === undefined) return new MissingFile(path);
    if (!before.isFile()) return refusal(path, IRREGULAR);
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) return refusal(path, IRREGULAR);
    if (stats.size > MAX_INPUT_BYTES) return refusal(path, "is too large for a JavaScript string");
    // Files under /proc claim to be empty, and some of them never end.
    return { content: stats.size === 0 ? new Uint8Array() : readFileSync(descriptor), url };
  } catch (error) {
    return ["ENOENT", "ENOTDIR"].includes(errorCode(error))
      ? new MissingFile(path)
      : refusal(path, whyUnreadable(error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A resolver for what the user or a catalog names, which may be on any network share. */
export function readChosenFile(request: EntityRequest): FileAnswer {
  const file = requestedFile(request, true);
  return "refused" in file ? file : readEntityFile(file.path, file.url);
}

/** Reads a file that the user named. Unlike an entity, it may be a pipe. */
export function readDocumentFile(path: string | URL, size: number = statSync(path).size): Uint8Array {
  checkInputSize(size, urlOf(path));
  return readFileSync(path);
}

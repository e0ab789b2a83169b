import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Resolver } from "../../resolver/types";
import { readEntityFile, refusal, requestedFile } from "./files";
import { isInside, isInsideAny, isOnShare, realPathToBe } from "./paths";

/** Options of `fileResolver`. */
export interface FileResolverOptions {
  /** The folders that it may read in and below. */
  readonly roots: readonly (string | URL)[];
}

/** A resolver that reads regular files under `roots`, after following symbolic links, and refuses all else. */
export function fileResolver(options: FileResolverOptions): Resolver {
  const { roots } = { ...options };
  if (!Array.isArray(roots)) throw new TypeError("fileResolver needs roots, a list of the folders that it may read");
  const given = roots.map((root: string | URL) => (typeof root === "string" ? resolve(root) : fileURLToPath(root)));
  // A root is seldom a link, so its real path is looked up last.
  const isInRoots = (path: string): boolean =>
    isInsideAny(path, given) || given.some((root) => isInside(path, realPathToBe(root) ?? root));

  return (request) => {
    // Only requests from a catalog have no base URL. They may name a network share, but only one within the roots.
    const file = requestedFile(request, request.baseUrl === null);
    if ("refused" in file) return file;
    const real = isOnShare(file.path) && !isInRoots(file.path) ? null : realPathToBe(file.path);
    if (real !== null && isInRoots(real)) return readEntityFile(real, file.url);
    // The message must not reveal whether a file outside the roots exists.
    const where = isInsideAny(file.path, given) ? "leads through a link to nothing, or to a place" : "is";
    return refusal(file.path, `${where} outside the folders that may be read (${given.join(", ")})`);
  };
}

import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { EntityRequest, Resolved, Resolver } from "../resolve/types";
import { MISSING, readEntityFile, refusal, requestedFile, whyUnreadable } from "./files";
import { isInside, isInsideAny, isOnShare, lastRealFolder, realPathIfAny } from "./paths";

/** Options of `fileResolver`. */
export interface FileResolverOptions {
  /** The folders that it may read in and below. */
  readonly roots: readonly (string | URL)[];
}

/** A resolver that reads regular files under `roots`, after following symbolic links, and refuses all else. */
export function fileResolver(options: FileResolverOptions): Resolver {
  const { roots } = { ...options };
  if (!Array.isArray(roots)) throw new TypeError("fileResolver needs roots, a list of the folders that it may read");
  const given = roots.map((root: string | URL): string =>
    typeof root === "string" ? resolve(root) : fileURLToPath(root),
  );
  // A root is seldom a link, so its real path is asked for last.
  const isInRoots = (path: string): boolean =>
    isInsideAny(path, given) || given.some((root: string): boolean => isInside(path, realPathIfAny(root) ?? root));

  return (request: EntityRequest): Resolved => {
    // A catalog asks without a base. Even so, no share is touched outside the roots.
    const file = requestedFile(request, request.baseUrl === null);
    if ("refused" in file) return file;
    const outside = (): Resolved => {
      const where = isInsideAny(file.path, given) ? "leads through a link to nothing, or to a place" : "is";
      return refusal(file.path, `${where} outside the folders that may be read (${given.join(", ")})`);
    };
    if (isOnShare(file.path) && !isInRoots(file.path)) return outside();
    const problem = whyNotThere(file.path);
    const real = problem === null ? realPathIfAny(file.path) : null;
    if (real !== null) return isInRoots(real) ? readEntityFile(real, file.url) : outside();

    // Whether a file outside the roots exists is not for the document to learn.
    const isInMissingRoot = (root: string): boolean => isInside(file.path, root) && !existsSync(root);
    const folder = lastRealFolder(file.path);
    const mayKnow = (folder !== null && isInRoots(folder)) || given.some(isInMissingRoot);
    return mayKnow ? refusal(file.path, problem ?? "has no real path") : outside();
  };
}

function whyNotThere(path: string): string | null {
  try {
    return statSync(path, { throwIfNoEntry: false }) === undefined ? MISSING : null;
  } catch (error) {
    return whyUnreadable(error);
  }
}

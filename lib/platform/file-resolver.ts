import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { EntityRequest, Resolved, Resolver } from "../resolve/types";
import { isInside, readEntityFile, requestedFile, whyUnreadable } from "./files";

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

  return (request: EntityRequest): Resolved => {
    const file = requestedFile(request);
    if ("refused" in file) return file;
    const real = given.flatMap(realPathIfAny);
    const outside = { refused: `${file.path} is outside the folders that may be read (${given.join(", ")})` };
    const isUnder = (folders: readonly string[], path: string): boolean =>
      folders.some((folder: string): boolean => isInside(path, folder));
    let path: string;
    try {
      path = realpathSync.native(file.path);
    } catch (error) {
      const missing = given.filter((root: string): boolean => realPathIfAny(root).length === 0);
      // Whether a file outside the roots exists is not for the document to learn.
      const mayKnow = isUnder(real, nearestRealFolder(file.path)) || isUnder(missing, file.path);
      return mayKnow ? { refused: `${file.path} ${whyUnreadable(error)}` } : outside;
    }
    return isUnder(real, path) ? readEntityFile(path, file.url) : outside;
  };
}

function nearestRealFolder(path: string): string {
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    const real = realPathIfAny(folder).at(0);
    if (real !== undefined || folder === dirname(folder)) return real ?? folder;
  }
}

function realPathIfAny(path: string): string[] {
  try {
    return [realpathSync.native(path)];
  } catch {
    return [];
  }
}

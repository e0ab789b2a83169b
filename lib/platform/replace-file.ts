import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";

/**
 * Replaces the file at a real path, whole or not at all, if it still holds `before`. Gives why it was left alone, as
 * the rest of a sentence that starts with its name, or null. Throws if it cannot be written.
 */
export function replaceFile(path: string, before: Uint8Array, after: Uint8Array): string | null {
  const stats = statSync(path);
  if (!stats.isFile()) return "is not a regular file";
  if (stats.nlink > 1) return "has several hard links, which replacing it would part";
  // A rename asks only for the folder's permission.
  accessSync(path, constants.W_OK);

  const temporary = join(dirname(path), `.xmlvet-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const descriptor = openSync(temporary, "wx", 0o600);
  try {
    writeLike(descriptor, after, stats);
    const current = readFileSync(path);
    // Another run, or another thread of this one, may have made the same change.
    if (!current.equals(before)) return current.equals(after) ? null : "has changed since it was read";
    renameSync(temporary, path);
    return null;
  } finally {
    rmSync(temporary, { force: true });
  }
}

function writeLike(descriptor: number, bytes: Uint8Array, { mode, uid, gid }: Stats): void {
  try {
    writeFileSync(descriptor, bytes);
    if (!tryOwner(descriptor, uid, gid)) tryOwner(descriptor, -1, gid);
    fchmodSync(descriptor, mode & 0o7777);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Only root may give a file away. Others may still give it to a group of theirs. */
function tryOwner(descriptor: number, uid: number, gid: number): boolean {
  try {
    fchownSync(descriptor, uid, gid);
    return true;
  } catch {
    return false;
  }
}

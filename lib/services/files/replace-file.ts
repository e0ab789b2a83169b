import {
  closeSync,
  fchmodSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { clip, describeError } from "../../base/text/wording";

// A file is written in place. A new file under its name would lack its ACL and its extended attributes, which Node can
// neither read nor copy. What a rename would guarantee comes from holding back signals, and from a backup.

const INTERRUPTS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];
/** Leaves room for the rest of a backup's name, even at four bytes for each character. */
const MAX_NAME_IN_BACKUP = 50;

/**
 * Gives the file at a real path new content, whole or not at all, if it still holds `before`. Returns why it was left
 * alone, as the rest of a sentence that starts with its name, or null. Throws if it cannot be written. Signals reach only
 * the main thread, so it must be called there.
 */
export async function replaceFile(path: string, before: Uint8Array, after: Uint8Array): Promise<string | null> {
  const stats = statSync(path);
  if (!stats.isFile()) return "is not a regular file";
  if (stats.nlink > 1) return "has several hard links, which would all change with it";

  const received: NodeJS.Signals[] = [];
  const hold = (signal: NodeJS.Signals): void => void received.push(signal);
  for (const signal of INTERRUPTS) process.on(signal, hold);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r+");
    return replaceWithBackup(path, descriptor, before, after);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
    // The event loop polls for signals between two of its turns.
    await setImmediate();
    await setImmediate();
    for (const signal of INTERRUPTS) process.off(signal, hold);
    if (received.length > 0) process.kill(process.pid, received[0]);
  }
}

/** The backup is left only if the process is killed outright, or the old content cannot be put back. */
function replaceWithBackup(path: string, descriptor: number, before: Uint8Array, after: Uint8Array): string | null {
  const name = `${clip(basename(path), MAX_NAME_IN_BACKUP)}.${Math.random().toString(36).slice(2, 10)}.xmlvet-backup`;
  const backup = join(dirname(path), name);
  let isBackupNeeded = false;
  try {
    writeBackup(backup, before);
    const current = readFileSync(descriptor);
    // Another run may have made the same change.
    if (!current.equals(before)) return current.equals(after) ? null : "has changed since it was read";
    const { mode } = fstatSync(descriptor);
    try {
      overwrite(descriptor, before.length, after);
    } catch (error) {
      if (restore(descriptor, before)) throw error;
      isBackupNeeded = true;
      throw new Error(`${describeError(error)}; its old content is in ${backup}`, { cause: error });
    }
    // To write clears the set-user-ID and set-group-ID bits.
    if (fstatSync(descriptor).mode !== mode) fchmodSync(descriptor, mode);
    return null;
  } finally {
    // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- it is set before a throw
    if (!isBackupNeeded) rmSync(backup, { force: true });
  }
}

function writeBackup(path: string, bytes: Uint8Array): void {
  const descriptor = openSync(path, "wx", 0o600);
  try {
    writeFileSync(descriptor, bytes);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** The part that makes the file longer comes first, so that a full disk shows before any old byte is changed. */
function overwrite(descriptor: number, oldLength: number, bytes: Uint8Array): void {
  writeRange(descriptor, bytes, oldLength, bytes.length);
  writeRange(descriptor, bytes, 0, Math.min(oldLength, bytes.length));
  ftruncateSync(descriptor, bytes.length);
  fsyncSync(descriptor);
}

function restore(descriptor: number, bytes: Uint8Array): boolean {
  try {
    ftruncateSync(descriptor, bytes.length);
    writeRange(descriptor, bytes, 0, bytes.length);
    fsyncSync(descriptor);
    return true;
  } catch {
    return false;
  }
}

function writeRange(descriptor: number, bytes: Uint8Array, start: number, end: number): void {
  for (let at = start; at < end;) at += writeSync(descriptor, bytes, at, end - at, at);
}

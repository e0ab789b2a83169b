import {
  closeSync,
  fchmodSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { clip, describeError, isInsideAny } from "../../internal";
import type { Input } from "../project/inputs";
import type { FileResult } from "./result";

// A file is overwritten in place. Renaming a new file over it would lose its ACL and extended attributes, which Node
// cannot copy. The safety of a rename comes instead from deferring signals and from a backup.

const INTERRUPTS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];
/** Leaves room for the rest of a backup's name, even at four bytes for each character. */
const MAX_NAME_IN_BACKUP = 50;

/** Writes `after` to an input that was read as `before`. Returns null on success. Only the main thread gets signals. */
export async function writeInput(
  { file, writableFolders }: Input,
  before: Uint8Array,
  after: Uint8Array,
): Promise<Pick<FileResult, "problem" | "hasFailedWrite"> | null> {
  try {
    const path = realpathSync.native(file);
    let reason: string | null;
    if (writableFolders === undefined || isInsideAny(path, writableFolders))
      reason = await replaceFile(path, before, after);
    else if (path === resolve(file)) reason = "lies outside the folder of the configuration";
    else reason = "is reached by a link that leads out of the folders that were named";
    return reason === null ? null : { problem: `${reason}, so it is left alone` };
  } catch (error) {
    return { problem: `cannot be written (${describeError(error)})`, hasFailedWrite: true };
  }
}

/** Replaces all of the content or none. Returns null, or why the file was skipped. Throws if writing fails. */
async function replaceFile(path: string, before: Uint8Array, after: Uint8Array): Promise<string | null> {
  const stats = statSync(path);
  if (!stats.isFile()) return "is not a regular file";
  if (stats.nlink > 1) return "has several hard links, which would all change with it";

  const received: NodeJS.Signals[] = [];
  const defer = (signal: NodeJS.Signals): void => void received.push(signal);
  for (const signal of INTERRUPTS) process.on(signal, defer);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r+");
    return replaceWithBackup(path, descriptor, before, after);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
    // A pending signal is delivered only between two turns of the event loop.
    await setImmediate();
    await setImmediate();
    for (const signal of INTERRUPTS) process.off(signal, defer);
    if (received.length > 0) process.kill(process.pid, received[0]);
  }
}

/** The backup remains only if the process is killed outright, or the old content cannot be restored. */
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
    // Writing clears the set-user-ID and set-group-ID bits.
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

/** Extends the file first, so that a full disk is noticed before any old byte has changed. */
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

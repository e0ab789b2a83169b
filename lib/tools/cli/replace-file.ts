import {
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
import { withOpenFile } from "../project/files";
import type { Input } from "../project/inputs";
import type { Change, FileResult } from "./result";

// A file is overwritten in place. Renaming a new file over it would lose its ACL and extended attributes, which Node
// cannot copy. The safety of a rename comes instead from deferring signals and from a backup.

const INTERRUPTS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];
/** Leaves room for the rest of a backup's name, even at four bytes for each character. */
const MAX_NAME_IN_BACKUP = 50;

/** Writes a change to an input. Returns null on success. Only the main thread gets signals. */
export async function writeInput(
  input: Input,
  change: Change,
): Promise<Pick<FileResult, "problem" | "hasFailedWrite"> | null> {
  try {
    const reason = await replaceFile(input, change);
    return reason === null ? null : { problem: `${reason}, so it is left alone` };
  } catch (error) {
    return { problem: `cannot be written (${describeError(error)})`, hasFailedWrite: true };
  }
}

/** Replaces all of the content or none. Returns null, or why the file was skipped. Throws if writing fails. */
async function replaceFile({ file, writableFolders }: Input, change: Change): Promise<string | null> {
  const path = realpathSync.native(file);
  if (writableFolders !== undefined && !isInsideAny(path, writableFolders))
    return path === resolve(file)
      ? "lies outside the folder of the configuration"
      : "is reached by a link that leads out of the folders that were named";
  const stats = statSync(path);
  if (!stats.isFile()) return "is not a regular file";
  if (stats.nlink > 1) return "has several hard links, which would all change with it";

  let received: string | undefined;
  const defer = (signal: string): string => (received ??= signal);
  for (const signal of INTERRUPTS) process.on(signal, defer);
  try {
    return withOpenFile(openSync(path, "r+"), (descriptor) => replaceWithBackup(path, descriptor, change));
  } finally {
    // A pending signal is delivered only between two turns of the event loop.
    await setImmediate();
    await setImmediate();
    for (const signal of INTERRUPTS) process.off(signal, defer);
    if (received !== undefined) process.kill(process.pid, received);
  }
}

/** The backup remains only if the process is killed outright, or the old content cannot be restored. */
function replaceWithBackup(path: string, descriptor: number, { before, after }: Change): string | null {
  const name = `${clip(basename(path), MAX_NAME_IN_BACKUP)}.${Math.random().toString(36).slice(2, 10)}.xmlvet-backup`;
  const backup = join(dirname(path), name);
  const write = (bytes: Uint8Array, start: number, end: number): void => {
    for (let at = start; at < end;) at += writeSync(descriptor, bytes, at, end - at, at);
  };
  let isBackupNeeded = false;
  try {
    withOpenFile(openSync(backup, "wx", 0o600), (copy) => {
      writeFileSync(copy, before);
      fsyncSync(copy);
    });
    const current = readFileSync(descriptor);
    // Another run may have made the same change.
    if (!current.equals(before)) return current.equals(after) ? null : "has changed since it was read";
    const { mode } = fstatSync(descriptor);
    try {
      // The file is extended first, so that a full disk is noticed before any old byte has changed.
      write(after, before.length, after.length);
      write(after, 0, Math.min(before.length, after.length));
      ftruncateSync(descriptor, after.length);
      fsyncSync(descriptor);
    } catch (error) {
      try {
        ftruncateSync(descriptor, before.length);
        write(before, 0, before.length);
        fsyncSync(descriptor);
      } catch {
        isBackupNeeded = true;
        throw new Error(`${describeError(error)}; its old content is in ${backup}`, { cause: error });
      }
      throw error;
    }
    // Writing clears the set-user-ID and set-group-ID bits.
    if (fstatSync(descriptor).mode !== mode) fchmodSync(descriptor, mode);
    return null;
  } finally {
    // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- it is set before a throw
    if (!isBackupNeeded) rmSync(backup, { force: true });
  }
}

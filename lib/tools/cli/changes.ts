import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { describeError, editsOfAll, isInsideAny, type Repaired, replaceFile, signatureOf, urlOf } from "../../internal";
import type { Input } from "../project/inputs";
import { unifiedDiff } from "./diff";
import { namerFor } from "./file-names";
import type { Result } from "./result";

/** Puts `after` in the place of an input that was read as `before`. Null if that is done, and otherwise why not. */
export async function write(
  { file, folders }: Input,
  before: Uint8Array,
  after: Uint8Array,
): Promise<Pick<Result, "problem" | "hasFailedWrite"> | null> {
  try {
    const path = realpathSync.native(file);
    const reason =
      folders === undefined || isInsideAny(path, folders)
        ? await replaceFile(path, before, after)
        : path === resolve(file)
          ? "lies outside the folder of the configuration"
          : "is reached by a link that leads out of the folders that were named";
    return reason === null ? null : { problem: `${reason}, so it is left alone` };
  } catch (error) {
    return { problem: `cannot be written (${describeError(error)})`, hasFailedWrite: true };
  }
}

export function diffOf(file: string, bytes: Uint8Array, { text, rounds }: Pick<Repaired, "text" | "rounds">): string {
  const edits = editsOfAll({ text, rounds });
  const hasMark = signatureOf(bytes)?.encoding === "UTF-8" && bytes[0] === 0xef;
  return unifiedDiff(namerFor(file)(urlOf(file)), hasMark ? "\ufeff" : "", text, edits);
}

import type { Diagnostic } from "../../index";

const PASSES = ["valid", "well formed", "well formed without a DTD"] as const;
export const VERDICTS = [...PASSES, "invalid", "not well formed", "unreadable"] as const;

export type Verdict = (typeof VERDICTS)[number];

/** What became of one input. It is plain data, so that a worker can send it. */
export interface Result {
  readonly file: string;
  /** Of the file as it stands afterwards, as are the diagnostics. */
  readonly verdict: Verdict;
  readonly diagnostics: readonly Diagnostic[];
  /** Why the file was not read or not written, as the rest of a sentence that starts with its name. */
  readonly problem?: string;
  /** Whether `--max-errors` may have cut the diagnostics short. */
  readonly mayHaveMore?: boolean;
  /** Whether it is the book of `--main` or a part of that, so that other results may have the same diagnostics. */
  readonly hasMain?: boolean;
  /** The URLs of the entities and inclusions that it has read. */
  readonly parts?: readonly string[];
  readonly hasFailedWrite?: boolean;
  /** False if `--fix` would refuse the file, as it is compressed or too large. */
  readonly isFixable?: boolean;
  /** What was found wrong with the catalogs that were read for it. */
  readonly warnings?: readonly string[];
  /** What `--fix` has fixed, or what `--diff` shows. */
  readonly fixed?: readonly Diagnostic[];
  /** Whether `--reindent` has changed it, or would have. */
  readonly reindent?: "done" | "needed";
  /** Whether `--reindent` has left it, as it has no layout and no DTD. */
  readonly isLeftFlat?: boolean;
  /** What has yet to be written to the file. The rest of the result takes that as done. */
  readonly change?: { readonly before: Uint8Array; readonly after: Uint8Array };
  /** For standard output: a diff, or standard input with its changes. */
  readonly output?: string | Uint8Array;
}

export function passes(verdict: Verdict): boolean {
  return PASSES.some((each: Verdict): boolean => each === verdict);
}

export function resultOf(file: string, diagnostics: readonly Diagnostic[]): Result {
  const has = (wanted: Diagnostic["severity"]): boolean =>
    diagnostics.some(({ severity }: Diagnostic): boolean => severity === wanted);
  return { file, verdict: has("fatal") ? "not well formed" : has("error") ? "invalid" : "valid", diagnostics };
}

export function unreadable(file: string, problem: string): Result {
  return { file, verdict: "unreadable", diagnostics: [], problem };
}

import type { Diagnostic, Severity } from "../../index";
import { limit } from "../../internal";
import { causeOf, remedyOf, withFlags } from "../project/advice";
import { addNew } from "../project/collections";

export const VERDICTS = [
  "valid",
  "well formed",
  "well formed without a DTD",
  "with known faults",
  "invalid",
  "not well formed",
  "unreadable",
] as const;

export type Verdict = (typeof VERDICTS)[number];

/** Diagnostics of one input. A streamed document yields several of these before its `FileResult`. */
export interface PartialResult {
  readonly file: string;
  readonly diagnostics: readonly Diagnostic[];
  /** For each diagnostic about a missing DTD or schema, a key that is equal wherever the cause is the same. */
  readonly causes?: ReadonlyMap<Diagnostic, string>;
  /** Whether the input is the book of `--main` or a part of it. */
  readonly hasMain?: boolean;
  /** The URLs of the entities and inclusions that were loaded. */
  readonly parts?: readonly string[];
  /** False if `--fix` would refuse the file, because it is compressed or too large. */
  readonly isFixable?: boolean;
  /** Why the file was not read or not written. Completes a sentence that starts with its name. */
  readonly problem?: string;
}

/** The outcome for one input, as the file is after any change. Plain data, so that a worker can send it. */
export interface FileResult extends PartialResult {
  readonly verdict: Verdict;
  /** Whether the file was checked against a DTD or a schema of which no part is missing. */
  readonly isValidated?: boolean;
  /** Whether `--max-errors` may have cut the diagnostics short. */
  readonly mayHaveMore?: boolean;
  /** How many warnings `--max-errors` has left out, as far as they were found. */
  readonly unlistedWarnings?: number;
  /** How many faults were left out because the baseline has them. */
  readonly knownCount?: number;
  readonly hasFailedWrite?: boolean;
  /** Problems in the catalogs that were read for this input. */
  readonly warnings?: readonly string[];
  /** The faults that `--fix` has fixed, or that `--diff` shows as fixed. */
  readonly fixed?: readonly Diagnostic[];
  /** Whether `--reindent` has changed the file, would change it, or has skipped it as it has no layout and no DTD. */
  readonly reindent?: "done" | "needed" | "flat";
  /** A change that has yet to be written. The other fields assume that it will be. */
  readonly change?: Change;
  /** For standard output: a diff, or standard input with its changes. */
  readonly output?: string | Uint8Array;
}

/** The bytes of a file as it was read, and as it is to be. */
export type Change = Readonly<Record<"before" | "after", Uint8Array>>;

/** The results of a run. To stop asking for them is to stop the run. */
export type Results = AsyncIterable<FileResult>;

/** Follows the check of a streamed document. */
export interface StreamListener {
  /** `size` is missing if it is unknown. */
  onProgress(bytes: number, size?: number): void;
  /** If set, receives the diagnostics as they are found, and the result has none. Returns false to stop the run. */
  readonly onDiagnostics?: (partial: PartialResult) => boolean;
}

export function passes(verdict: Verdict): boolean {
  return verdict !== "unreadable" && !isFaulty(verdict);
}

export function isFaulty(verdict: Verdict): boolean {
  return verdict === "invalid" || verdict === "not well formed";
}

export function resultOf(file: string, diagnostics: readonly Diagnostic[]): FileResult {
  const has = (wanted: Severity): boolean => diagnostics.some(({ severity }) => severity === wanted);
  return { file, verdict: has("fatal") ? "not well formed" : has("error") ? "invalid" : "valid", diagnostics };
}

export function unreadable(file: string, problem: string): FileResult {
  return { file, verdict: "unreadable", diagnostics: [], problem };
}

/** Keeps as many diagnostics as `--max-errors` allows. `causes` stays right, as no diagnostic is copied. */
export function withMaxErrors(result: FileResult, maxErrors: number | undefined): FileResult {
  if (maxErrors === undefined || result.diagnostics.length < maxErrors) return result;
  const diagnostics = limit(result.diagnostics, maxErrors);
  const [all, shown] = [result.diagnostics, diagnostics].map(
    (list) => list.filter(({ severity }) => severity === "warning").length,
  );
  return { ...result, diagnostics, mayHaveMore: true, unlistedWarnings: all - shown };
}

/** Works out all that needs the facts behind the library's diagnostics. Facts are lost when a worker sends a result. */
export function forOutput(diagnostics: readonly Diagnostic[]): Pick<PartialResult, "diagnostics" | "causes"> {
  const missing = diagnostics.filter(({ code }) => code === "dtd-not-read");
  const causes = new Map(missing.map((each) => [each, `${each.severity} ${causeOf(each)}`]));
  for (const each of diagnostics) if (isSchemaNotice(each)) causes.set(each, remedyOf(each));
  return { diagnostics: diagnostics.map(withFlags), causes };
}

/** Whether the input is a book or a part of one, so that other results may repeat its diagnostics. */
export function isInBook({ hasMain, parts = [] }: PartialResult): boolean {
  return hasMain === true || parts.length > 0;
}

/** Many documents have this warning for one reason, so a person needs to see it only once for each reason. */
export function isSchemaNotice({ code, severity }: Diagnostic): boolean {
  return code === "schema-not-applied" && severity === "warning";
}

/** Equal for the reports of one fault in the results of several documents. */
export function identityOfFault({ location: { url, offset }, message }: Diagnostic): string {
  return [url, offset, message].join(" ");
}

/** False for a fault that the result of another document has already reported, and so added to `seen`. */
export function isFirstReport(diagnostic: Diagnostic, seen: Set<string>): boolean {
  return addNew(seen, identityOfFault(diagnostic));
}

import type { Diagnostic } from "../diagnostics/diagnostic";
import { type Finding, isOverflow, overflowMessage, severityOf, toDiagnostics } from "../diagnostics/finding";
import type { Span } from "../text/source";

/** Each diagnostic takes about a kilobyte, and V8 aborts the process when its heap is full. */
const MOST_BY_DEFAULT = 1_000_000;

/** Gives at least the first `capacity` findings. */
export type Find = (capacity: number) => readonly Finding[];

/** As many diagnostics as are wanted. */
export function diagnose(wanted: number | undefined, find: Find): Diagnostic[] {
  const most = wanted ?? MOST_BY_DEFAULT + 1;
  const capacity = most >= 1 ? Math.floor(most) : 1;
  const findings = truncate(find(capacity), capacity);
  if (most === wanted || findings.length <= MOST_BY_DEFAULT) return toDiagnostics(findings);

  const message = `there are more than ${MOST_BY_DEFAULT} diagnostics; to list them all, raise maxDiagnostics (--max-errors)`;
  const severity = findings.some(isError) ? "error" : "warning";
  const { span } = findings[MOST_BY_DEFAULT];
  const last: Finding = { code: "validation-limit-exceeded", message, span, severity };
  return toDiagnostics([...truncate(findings, MOST_BY_DEFAULT), last]);
}

/** The findings of a validation, or one at `whole` if it outgrows what JavaScript can hold. */
export function unlessOverflow(whole: () => Span, validate: () => readonly Finding[]): readonly Finding[] {
  try {
    return validate();
  } catch (error) {
    if (!isOverflow(error)) throw error;
    const message = overflowMessage(error, "what it takes to validate the document");
    return [{ code: "validation-limit-exceeded", message, span: whole() }];
  }
}

function isError(finding: Finding): boolean {
  return severityOf(finding) !== "warning";
}

export function isFatal(finding: Finding): boolean {
  return severityOf(finding) === "fatal";
}

/** Warnings are dropped first, and one fatal error always stays. */
function truncate(findings: readonly Finding[], capacity: number): readonly Finding[] {
  if (findings.length <= capacity) return findings;
  let room = capacity - findings.filter(isError).length;
  const kept = findings.filter((finding: Finding): boolean => isError(finding) || room-- > 0).slice(0, capacity);
  const fatal = findings.find(isFatal);
  return fatal === undefined || kept.includes(fatal) ? kept : kept.with(-1, fatal);
}

import type { Diagnostic } from "../../base/diagnostics/diagnostic";
import { FACTS, withRemedy } from "../../base/diagnostics/facts";
import { type Finding, severityOf, toDiagnostics } from "../../base/diagnostics/finding";

/** Each diagnostic takes about a kilobyte, and V8 aborts the process when its heap is full. */
const MAX_BY_DEFAULT = 1_000_000;

/** Returns at least the first `capacity` findings. */
export type FindFaults = (capacity: number) => readonly Finding[];

/** How many of the first faults have to be found. */
export function capacityFor(wanted: number | undefined): number {
  const count = wanted ?? MAX_BY_DEFAULT + 1;
  return count >= 1 ? Math.floor(count) : 1;
}

/** Finds faults, and returns as many diagnostics as are wanted. */
export function diagnose(wanted: number | undefined, find: FindFaults): Diagnostic[] {
  const capacity = capacityFor(wanted);
  return limit(toDiagnostics(truncate(find(capacity), capacity)), wanted);
}

/** Keeps as many diagnostics as are wanted. If that is not said, a last diagnostic tells of any that are left out. */
export function limit(all: readonly Diagnostic[], wanted: number | undefined): Diagnostic[] {
  const diagnostics = truncate(all, capacityFor(wanted));
  if (typeof wanted === "number" || diagnostics.length <= MAX_BY_DEFAULT) return diagnostics;

  const head = `there are more than ${MAX_BY_DEFAULT} diagnostics; to list them all, `;
  const { message, facts } = withRemedy(head, { kind: "raise-max-diagnostics" });
  const severity = diagnostics.some(isError) ? "error" : "warning";
  const { location, endLocation, excerpt } = diagnostics[MAX_BY_DEFAULT];
  const code = "validation-limit-exceeded";
  const last: Diagnostic = { severity, code, message, location, endLocation, excerpt, related: [] };
  FACTS.set(last, facts);
  return [...truncate(diagnostics, MAX_BY_DEFAULT), last];
}

/** Appends `stop`, the diagnostic that ended the reading. It is never left out. */
export function endingWith(
  stop: Diagnostic | null,
  diagnostics: Diagnostic[],
  wanted: number | undefined,
): Diagnostic[] {
  return stop === null ? diagnostics : [...diagnostics.slice(0, Math.max(0, Math.floor(wanted ?? Infinity) - 1)), stop];
}

type Rated = Pick<Finding, "code" | "severity">;

function isError(finding: Rated): boolean {
  return severityOf(finding) !== "warning";
}

export function isFatal(finding: Rated): boolean {
  return severityOf(finding) === "fatal";
}

/** Warnings are dropped first, and one fatal error always stays. */
function truncate<T extends Rated>(findings: readonly T[], capacity: number): T[] {
  if (findings.length <= capacity) return [...findings];
  let room = capacity - findings.filter(isError).length;
  const kept = findings.filter((finding) => isError(finding) || room-- > 0).slice(0, capacity);
  const fatal = findings.find(isFatal);
  return fatal === undefined || kept.includes(fatal) ? kept : kept.with(-1, fatal);
}

import { asWarning, type Finding } from "../../base/diagnostics/finding";
import type { Declarations, FaultEntry } from "../../schema/dtd/declarations";
import type { TreeOptions } from "../../tree/tree";
import { DeclarationChecker } from "./declarations";
import { WarningChecker } from "./warnings";

/** At least the first `capacity` errors of a DTD, and as many warnings. */
interface DtdFindings {
  readonly findings: readonly Finding[];
  readonly capacity: number;
}

/** A DTD that many documents share is checked once for each set of options. */
const checked = new WeakMap<Declarations, Map<string, DtdFindings>>();

/** The faults of the declarations themselves, in the order in which they were read. */
export function checkDtd(
  dtd: Declarations,
  options: TreeOptions,
  withWarnings: boolean,
  capacity: number,
): readonly Finding[] {
  const byOptions = checked.get(dtd) ?? new Map<string, DtdFindings>();
  const key = [withWarnings, options.edition, options.strictNamespaces, options.limits.maxTransitions].join();
  const earlier = byOptions.get(key);
  if (earlier !== undefined && earlier.capacity >= capacity) return earlier.findings;

  const findings: Finding[] = [];
  const errors = new DeclarationChecker(dtd, options, findings, capacity);
  const warnings = new WarningChecker(dtd, options, findings, withWarnings ? capacity : 0);
  for (const entry of dtd.entries) {
    if (errors.hasRoom) errors.check(entry);
    if (warnings.hasRoom) warnings.check(entry);
  }
  checked.set(dtd, byOptions.set(key, { findings, capacity }));
  return findings;
}

/**
 * What the parser had to do without in a DTD, for a check that does not validate. Only an undeclared entity is an
 * error.
 */
export function findGaps(dtd: Declarations | null): Finding[] {
  const faults =
    dtd?.entries.filter((entry): entry is FaultEntry => entry.kind === "gap" || entry.kind === "fault") ?? [];
  return faults.flatMap(({ kind, finding }) =>
    finding.code === "entity-not-declared" ? finding : kind === "gap" ? asWarning(finding) : [],
  );
}

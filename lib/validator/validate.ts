import { RULES } from "../diagnostics/codes";
import type { Diagnostic } from "../diagnostics/diagnostic";
import { type Finding, toDiagnostic } from "../diagnostics/finding";
import { Speller } from "../diagnostics/suggest";
import type { Declarations, Entry } from "../dtd/declarations";
import type { Dtd } from "../dtd/types";
import { declarationsOf } from "../dtd/view";
import { treeOf } from "../tree/nodes/document";
import { Kind } from "../tree/rows";
import type { Rules, SkippedReference, Tree } from "../tree/tree";
import type { Document } from "../tree/types";
import { DeclarationChecker } from "./declarations";
import { checkDocument, skippedFinding } from "./document";
import { WITHOUT_DTD } from "./report";
import { WarningChecker } from "./warnings";

/** Options of `validate`. */
export interface ValidateOptions {
  /** A DTD to check against in place of the document's own. Any element that it declares may be the root. */
  readonly dtd?: Dtd;
  /** Whether to add warnings about what is legal but suspect. Default false. */
  readonly warnings?: boolean;
  /** The most diagnostics to return, at least 1. Warnings are dropped first. Default: no limit. */
  readonly maxDiagnostics?: number;
}

/** A DTD that many documents share is checked once for each set of options. */
const dtdFindings = new WeakMap<Declarations, Map<string, readonly Finding[]>>();

/**
 * Lists everything that keeps a document from being valid: first the faults of its DTD, then its own in document
 * order. An empty list means that it is valid. No document makes it throw.
 */
export function validate(document: Document, options?: ValidateOptions): Diagnostic[] {
  const tree = treeOf(document);
  const dtd = options?.dtd ? declarationsOf(options.dtd) : tree.dtd;
  if (dtd === null) return [toDiagnostic(noDtd(tree))];

  const wanted = options?.maxDiagnostics ?? Infinity;
  const capacity = wanted >= 1 ? Math.floor(wanted) : 1;
  const findings = checkDtd(dtd, tree.rules, options?.warnings === true).concat(checkDocument(tree, dtd, capacity));
  return truncate(findings, capacity).map(toDiagnostic);
}

/** A warning for each part of a document that the parser had to go on without. */
export function describeGaps(document: Document): Diagnostic[] {
  const { dtd, skipped } = treeOf(document);
  if (dtd === null) return [];
  const speller = new Speller();
  const inDtd = dtd.isComplete
    ? []
    : dtd.entries.flatMap((entry: Entry): Finding[] => (entry.kind === "gap" ? [entry.finding] : []));
  const inContent = skipped.flatMap(
    (reference: SkippedReference): Finding | [] => skippedFinding(dtd, reference, speller) ?? [],
  );
  return inDtd
    .concat(inContent)
    .map((finding: Finding): Diagnostic => ({ ...toDiagnostic(finding), severity: "warning" }));
}

function noDtd({ table }: Tree): Finding {
  let root = 1;
  while (table.kind(root) !== Kind.Element) root++;
  const message = `the document has no DTD to be valid against; name one in a DOCTYPE, ${WITHOUT_DTD}`;
  return { code: "no-dtd", message, span: table.tagSpan(root) };
}

function checkDtd(dtd: Declarations, rules: Rules, withWarnings: boolean): readonly Finding[] {
  const known = dtdFindings.get(dtd) ?? new Map<string, readonly Finding[]>();
  const key = [withWarnings, rules.edition, rules.strictNamespaces, rules.limits.maxTransitions].join();
  const earlier = known.get(key);
  if (earlier !== undefined) return earlier;

  const findings: Finding[] = [];
  const errors = new DeclarationChecker(dtd, rules, findings);
  const warnings = withWarnings ? new WarningChecker(dtd, rules, findings) : null;
  for (const entry of dtd.entries) {
    errors.check(entry);
    warnings?.check(entry);
  }
  dtdFindings.set(dtd, known.set(key, findings));
  return findings;
}

function truncate(findings: readonly Finding[], capacity: number): readonly Finding[] {
  if (findings.length <= capacity) return findings;
  const isError = ({ code }: Finding): boolean => RULES[code][0] !== "warning";
  let room = capacity - findings.filter(isError).length;
  return findings.filter((finding: Finding): boolean => isError(finding) || room-- > 0).slice(0, capacity);
}

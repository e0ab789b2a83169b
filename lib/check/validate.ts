import type { Diagnostic } from "../diagnostics/diagnostic";
import { type Finding, isOverflow, overflowMessage, severityOf, toDiagnostics } from "../diagnostics/finding";
import { type CompiledDtd, compiledDtdOf } from "../dtd/compiled";
import type { Dtd } from "../dtd/types";
import { advise } from "../repair/advisor";
import type { Span } from "../text/source";
import { Speller } from "../text/suggest";
import { treeOf } from "../tree/nodes/document";
import { Kind } from "../tree/rows";
import type { TreeOptions, Tree } from "../tree/tree";
import type { Document } from "../tree/types";
import { DeclarationChecker, Quota } from "../validator/declarations";
import { DocumentChecker, skippedFinding } from "../validator/document";
import { WITHOUT_DTD } from "../validator/report";
import { WarningChecker } from "../validator/warnings";

/** Options of `validate`. */
export interface ValidateOptions {
  /** A DTD to check against in place of the document's own. Any element that it declares may be the root. */
  readonly dtd?: Dtd;
  /** Whether to add warnings about what is legal but suspect. Default false. */
  readonly warnings?: boolean;
  /** The most diagnostics to return, at least 1. Warnings are dropped first. By default a million, and then one that says so. */
  readonly maxDiagnostics?: number;
}

/** Each diagnostic takes about a kilobyte, and V8 aborts the process when its heap is full. */
const MOST_BY_DEFAULT = 1_000_000;
/** V8 compiles a function that is called often sooner, and better, than one that runs once and for long. */
const ROWS_PER_BATCH = 256;

/**
 * Lists everything that keeps a document from being valid: first the faults of its DTD, then its own in document
 * order. An empty list means that it is valid. No document makes it throw.
 */
export function validate(document: Document, options?: ValidateOptions): Diagnostic[] {
  const tree = treeOf(document);
  const dtd = options?.dtd ? compiledDtdOf(options.dtd) : tree.dtd;
  if (dtd === null) {
    const message = `the document has no DTD to be valid against; name one in a DOCTYPE, ${WITHOUT_DTD}`;
    return toDiagnostics([{ code: "no-dtd", message, span: rootTag(tree) }]);
  }
  return diagnose(tree, options?.maxDiagnostics, (capacity: number): Finding[] =>
    checkDtd(dtd, tree.options, options?.warnings === true, capacity).concat(checkDocument(tree, dtd, capacity)),
  );
}

/** A warning for each part of a document that the parser had to go on without. */
export function describeGaps(document: Document, maxDiagnostics: number | undefined): Diagnostic[] {
  const tree = treeOf(document);
  if (tree.dtd === null) return [];
  const { skipped } = tree;
  const dtd = tree.dtd.declarations;
  return diagnose(tree, maxDiagnostics, (capacity: number): Finding[] => {
    const speller = new Speller();
    const findings: Finding[] = [];
    if (!dtd.isComplete) for (const entry of dtd.entries) if (entry.kind === "gap") findings.push(entry.finding);
    for (let i = 0; i < skipped.length && findings.length < capacity; i++) {
      const finding = skippedFinding(dtd, skipped[i], speller);
      if (finding !== null) findings.push(finding);
    }
    return findings.map((finding: Finding): Finding => ({ ...finding, severity: "warning" }));
  });
}

/** As many diagnostics as are wanted, from a `find` that gives at least the first `capacity` findings. */
function diagnose(
  tree: Tree,
  wanted: number | undefined,
  find: (capacity: number) => readonly Finding[],
): Diagnostic[] {
  const most = wanted ?? MOST_BY_DEFAULT + 1;
  const capacity = most >= 1 ? Math.floor(most) : 1;
  let findings: readonly Finding[];
  try {
    findings = truncate(find(capacity), capacity);
  } catch (error) {
    if (!isOverflow(error)) throw error;
    const message = overflowMessage(error, "what it takes to validate the document");
    findings = [{ code: "validation-limit-exceeded", message, span: rootTag(tree) }];
  }
  if (most === wanted || findings.length <= MOST_BY_DEFAULT) return toDiagnostics(findings);

  const message = `there are more than ${MOST_BY_DEFAULT} diagnostics; to list them all, raise maxDiagnostics (--max-errors)`;
  const severity = findings.some(isError) ? "error" : "warning";
  const { span } = findings[MOST_BY_DEFAULT];
  return toDiagnostics(findings.with(MOST_BY_DEFAULT, { code: "validation-limit-exceeded", message, span, severity }));
}

function rootTag({ table }: Tree): Span {
  let root = 1;
  while (table.kind(root) !== Kind.Element) root++;
  return table.tagName(root);
}

function checkDocument(tree: Tree, dtd: CompiledDtd, capacity: number): Finding[] {
  const checker = new DocumentChecker(tree, dtd, { capacity, advise, damage: null });
  const { count } = tree.table;
  for (let done = 0; done < count; done += ROWS_PER_BATCH) checker.advance(Math.min(done + ROWS_PER_BATCH, count));
  return checker.finish();
}

/** A DTD that many documents share is checked once for each set of options. */
function checkDtd(dtd: CompiledDtd, options: TreeOptions, withWarnings: boolean, capacity: number): readonly Finding[] {
  const key = [withWarnings, options.edition, options.strictNamespaces, options.limits.maxTransitions].join();
  const earlier = dtd.findings.get(key);
  if (earlier !== undefined && earlier.capacity >= capacity) return earlier.findings;

  const findings: Finding[] = [];
  const errors = new Quota(findings, capacity);
  const warnings = new Quota(findings, withWarnings ? capacity : 0);
  const errorChecker = new DeclarationChecker(dtd, options, errors);
  const warningChecker = new WarningChecker(dtd, options, warnings);
  for (const entry of dtd.declarations.entries) {
    if (errors.hasRoom) errorChecker.check(entry);
    if (warnings.hasRoom) warningChecker.check(entry);
  }
  dtd.findings.set(key, { findings, capacity });
  return findings;
}

function isError(finding: Finding): boolean {
  return severityOf(finding) !== "warning";
}

function truncate(findings: readonly Finding[], capacity: number): readonly Finding[] {
  if (findings.length <= capacity) return findings;
  let room = capacity - findings.filter(isError).length;
  return findings.filter((finding: Finding): boolean => isError(finding) || room-- > 0).slice(0, capacity);
}

import { withRemedy } from "../../base/diagnostics/facts";
import type { Diagnostic } from "../../base/diagnostics/diagnostic";
import type { Finding } from "../../base/diagnostics/finding";
import { type CompiledDtd, compiledDtdOf } from "../../schema/dtd/compiled";
import type { Declarations, Entry, Fault } from "../../schema/dtd/declarations";
import type { Dtd } from "../../schema/dtd/types";
import type * as Repairs from "../fix/advisor";
import type { Span } from "../../base/text/source";
import { Speller } from "../../base/text/suggest";
import type { Work } from "../../base/text/work";
import { treeOf } from "../../tree/nodes/document";
import { Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { SkippedReference, Tree, TreeOptions } from "../../tree/tree";
import type { Document } from "../../tree/types";
import type { Advisor, Damage } from "../../validator/advisor";
import { DeclarationChecker, Quota } from "../../validator/declarations";
import { DocumentChecker, skippedFinding } from "../../validator/document";
import { type Report, type Requirements, type Setup } from "../../validator/report";
import { WarningChecker } from "../../validator/warnings";
import { diagnose, unlessOverflow } from "./diagnose";

/** Options of `validate`. */
export interface ValidateOptions {
  /** A DTD to check against in place of the document's own. Any element that it declares may be the root. */
  readonly dtd?: Dtd;
  /** The name that the root element must have. */
  readonly rootElement?: string;
  /** With `false`, the document may declare nothing of its own. Default true. */
  readonly internalSubset?: boolean;
  /** Whether to add warnings about what is legal but suspect. Default false. */
  readonly warnings?: boolean;
  /** The most diagnostics to return, at least 1. Warnings are dropped first. By default a million, and then one that says so. */
  readonly maxDiagnostics?: number;
}

/** What `check` is to check, besides how it parses. */
export interface Checks extends ValidateOptions {
  readonly wellFormed?: boolean;
  /** Where it is not given, faults of namespaces are errors. */
  readonly strictNamespaces?: boolean;
  /** Whether an input without a DTD may be an external entity of some document, as a chapter in a folder is. */
  readonly mayBeEntity?: boolean;
  /** Whether a general entity that was not read is an error even with `wellFormed`, as the resolver has every file. */
  readonly needsAllParts?: boolean;
  /** Makes `no-dtd` a warning, so that it neither fails a document nor crowds out an error. */
  readonly dtdOptional?: boolean;
  /** Set in a round of `repair`. */
  readonly work?: Work;
}

/**
 * Lists everything that keeps a document from being valid: first the faults of its DTD, then its own in document
 * order. An empty list means that it is valid. No document makes it throw.
 */
export function validate(document: Document, options?: ValidateOptions): Diagnostic[] {
  const tree = treeOf(document);
  return diagnose(options?.maxDiagnostics, (capacity: number) => findInvalid(tree, options, capacity, null));
}

/** At least the first `capacity` validity faults. */
export function findInvalid(
  tree: Tree,
  options: Checks | undefined,
  capacity: number,
  damage: Damage | null,
): readonly Finding[] {
  const dtd = dtdFor(tree, options);
  if (dtd === null) return damage === null ? [withoutDtd(tree, options)] : [];
  return unlessOverflow(
    (): Span => rootTag(tree),
    (): Finding[] =>
      checkDtd(dtd, tree.options, options?.warnings === true, capacity).concat(
        checkDocument(tree, dtd, {
          requirements: requirementsOf(options),
          capacity,
          advise,
          damage,
          work: options?.work,
        }),
      ),
  );
}

export function dtdFor(tree: Tree, options: ValidateOptions | undefined): CompiledDtd | null {
  return options?.dtd ? compiledDtdOf(options.dtd) : tree.dtd;
}

export function withoutDtd(tree: Tree, checks: Checks | undefined): Finding {
  const words = withRemedy("the document has no DTD to be valid against; name one in a DOCTYPE, ", {
    kind: "supply-dtd",
  });
  return {
    code: "no-dtd",
    ...words,
    span: rootTag(tree),
    severity: checks?.dtdOptional === true ? "warning" : "error",
  };
}

/** Without validation: what the parser had to go on without in a DTD. Only an undeclared entity is an error. */
export function findGaps(dtd: Declarations): Finding[] {
  return dtd.entries
    .filter((entry: Entry): entry is Fault => entry.kind === "gap" || entry.kind === "fault")
    .flatMap(({ kind, finding }: Fault) =>
      finding.code === "entity-not-declared" ? finding : kind === "gap" ? asWarning(finding) : [],
    );
}

/** The same for the references in a document. It returns at most `capacity` errors, and as many warnings. */
export function findSkipped(
  dtd: Declarations,
  skipped: readonly SkippedReference[],
  { needsAllParts }: Checks,
  capacity: number,
): Finding[] {
  const speller = new Speller();
  const findings: Finding[] = [];
  const counts = { errors: 0, warnings: 0 };
  for (const reference of skipped) {
    const isError = reference.unread === null || needsAllParts === true;
    const kind = isError ? "errors" : "warnings";
    const finding = counts[kind] < capacity ? skippedFinding(dtd, reference, speller) : null;
    if (finding === null) continue;
    counts[kind]++;
    findings.push(isError ? finding : asWarning(finding));
  }
  return findings;
}

export function asWarning(finding: Finding): Finding {
  return { ...finding, severity: "warning" };
}

export function rootTag({ table }: Tree): Span {
  const root = rootOf(table);
  return root === Row.None ? table.startPoint(Row.Document) : table.tagName(root);
}

function rootOf(table: NodeTable): number {
  let row = table.firstChild(Row.Document);
  while (row !== Row.None && table.kind(row) !== Kind.Element) row = table.nextSibling(row);
  return row;
}

export function advise(report: Report): Advisor {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a valid document should not pay for loading it
  return (require("../fix/advisor") as typeof Repairs).advise(report);
}

export function requirementsOf(options: ValidateOptions | undefined): Requirements {
  const rootElement: unknown = options?.rootElement ?? undefined;
  if (rootElement === undefined || typeof rootElement === "string")
    return { rootElement, internalSubset: options?.internalSubset };
  throw new TypeError("the option rootElement must be the name of an element");
}

function checkDocument(tree: Tree, dtd: CompiledDtd, setup: Setup): Finding[] {
  const checker = new DocumentChecker(tree, dtd, setup);
  // Recovery may have found no root, or more after it.
  const root = rootOf(tree.table);
  checker.advance(root === Row.None ? 0 : tree.table.after(root));
  return checker.finish();
}

/** A DTD that many documents share is checked once for each set of options. */
export function checkDtd(
  dtd: CompiledDtd,
  options: TreeOptions,
  withWarnings: boolean,
  capacity: number,
): readonly Finding[] {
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

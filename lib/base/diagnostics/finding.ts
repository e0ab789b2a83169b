import { printable } from "../messages/wording";
import { type Span, startLocationOf } from "../text/source";
import { detach } from "../text/strings";
import { Per, type WorkBudget } from "../work-budget";
import { type CodeDetails, CODES, type DiagnosticCode, type Severity } from "./codes";
import { type Diagnostic, XmlError } from "./diagnostic";
import { FACTS, type Facts } from "./facts";
import { type DraftFix, type JudgedFix, toFix } from "./fix";
import { safetyOf } from "./safety";

type Expected = Pick<Diagnostic, "expected" | "expectedOmitted">;

/**
 * An `expected` list is kept whole up to this many characters of JSON. It needs a bound, since every diagnostic repeats
 * it.
 */
const WHOLE_LENGTH = 8000;
/** A longer list is cut to this many characters, which is enough to show what it is like. */
const SAMPLE_LENGTH = 1000;
const PUNCTUATION = '"",'.length;

export interface Related {
  readonly message: string;
  readonly span: Span;
}

/**
 * A fault in its internal form. It becomes a `Diagnostic` once its lines, columns and excerpt are worked out, which is
 * slow.
 */
export interface Finding {
  readonly code: DiagnosticCode;
  readonly message: string;
  readonly span: Span;
  readonly related?: Related;
  readonly expected?: readonly string[];
  readonly fixes?: readonly DraftFix[];
  /** Set if it differs from the usual severity of the code. */
  readonly severity?: Severity;
  /** Set if it differs from the usual constraint of the code. */
  readonly constraint?: string;
  readonly facts?: Facts;
}

export function severityOf({ code, severity }: Pick<Finding, "code" | "severity">): Severity {
  return severity ?? CODES[code][0];
}

/**
 * Text from an internal entity is located at the reference, where no edit could mend it, so its findings have no fixes.
 */
export function fixesOf({ code, fixes = [], span }: Finding): readonly JudgedFix[] {
  if (span.entity !== undefined) return [];
  return fixes.map((each) => ({ title: each.title, edits: each.edits, safety: safetyOf(code, each, span.source) }));
}

/** Charges `work` for a finding, and for the edits of its fixes. */
export function chargeFor({ fixes = [] }: Finding, work: WorkBudget): void {
  work.spend(1, Per.Fault);
  for (const [index, { edits }] of fixes.entries()) work.spend(edits.length - Number(index === 0), Per.Edit);
}

/** Findings that share an `expected` list become diagnostics that share one copy of it. */
export function toDiagnostics(findings: readonly Finding[]): Diagnostic[] {
  const copies = new Map<readonly string[], Expected>();
  return findings.map((finding) => {
    const { expected } = finding;
    if (expected !== undefined && !copies.has(expected)) copies.set(expected, expectedOf(expected));
    return toDiagnostic(finding, expected && copies.get(expected));
  });
}

function toDiagnostic(finding: Finding, expected: Expected | undefined): Diagnostic {
  const { code, message, span, related, facts } = finding;
  const details: CodeDetails = CODES[code];
  const constraint = finding.constraint ?? details[1];
  const location = startLocationOf(span);
  const fixes = fixesOf(finding).flatMap((each) => toFix(each, span.source) ?? []);
  const places = related ? [related] : [];
  if (span.entity) places.push({ message: `in the entity ${span.entity.label} declared`, span: span.entity.span });
  const diagnostic: Diagnostic = {
    severity: severityOf(finding),
    code,
    message: detach(printable(message)),
    ...(constraint !== undefined && { constraint }),
    location,
    endLocation: span.source.locate(span.end),
    excerpt: span.source.excerpt(span.start),
    related: places.map((each) => ({ message: detach(printable(each.message)), location: startLocationOf(each.span) })),
    ...expected,
    ...(fixes.length > 0 && { fixes }),
  };
  if (facts !== undefined) FACTS.set(diagnostic, { ...facts, head: detach(printable(facts.head)) });
  return diagnostic;
}

/** The `expected` fields of a diagnostic. The names are copied, since a slice would keep the whole document alive. */
function expectedOf(names: readonly string[]): Expected {
  const whole = namesThatFit(names, WHOLE_LENGTH);
  const given = whole.length === names.length ? whole : namesThatFit(whole, SAMPLE_LENGTH);
  const expected = Object.freeze(given.map(detach));
  return given.length === names.length ? { expected } : { expected, expectedOmitted: names.length - given.length };
}

function namesThatFit(names: readonly string[], length: number): string[] {
  let room = length;
  return names.filter((name) => {
    const fits = name.length + PUNCTUATION <= room;
    if (fits) room -= name.length + PUNCTUATION;
    return fits;
  });
}

export function declaredAt(declaration: { readonly span: Span | null } | null): Related | undefined {
  return declaration?.span ? { message: "declared", span: declaration.span } : undefined;
}

export function asWarning(finding: Finding): Finding {
  return { ...finding, severity: "warning" };
}

export function fail(finding: Finding, options?: ErrorOptions): never {
  throw new XmlError(toDiagnostics([finding])[0], options);
}

/** The engine throws a `RangeError` when a string, an array or a map outgrows what it can hold. */
export function isOverflow(error: unknown): error is RangeError {
  return (error as Partial<Error> | null)?.name === "RangeError";
}

/** Throws `error` again. An overflow is thrown as a fault which says that `subject` is too large. */
export function explainOverflow(error: unknown, subject: string, span: Span): never {
  if (!isOverflow(error)) throw error;
  return fail({ code: "input-too-large", message: overflowMessage(error, subject), span });
}

export function overflowMessage({ message }: RangeError, subject: string): string {
  return `${subject} grows past what JavaScript can hold (${message}); split it into smaller parts`;
}

import { type Diagnostic, XmlError } from "../diagnostics/diagnostic";
import type { Finding } from "../diagnostics/finding";
import { compiledDtdOf } from "../dtd/compiled";
import { Declarations } from "../dtd/declarations";
import type { Settings } from "../parser/options";
import { readSubset, readTree } from "../parser/read";
import { Parser } from "../parser/parser";
import { decodeWithRecovery, type Read } from "../repair/syntax/bytes";
import { Faults } from "../repair/syntax/faults";
import { Recoverer } from "../repair/syntax/recoverer";
import type { Reading } from "../resolve/drive";
import type { Recovery } from "../xinclude/resources";
import { diagnose, endingWith, type Find } from "./diagnose";
import { withInclusions } from "./inclusions";
import { merge } from "./order";
import { checkDtd, findGaps, findInvalid, type ValidateOptions } from "./validate";

const NO_DTD = new Declarations();

/** What an input is read as. */
export type InputKind = "document" | "dtd" | Examiner;

/** Reads an input within some other document. */
export interface Examiner {
  examine(input: string | Uint8Array, settings: Settings, checks: Checks): Reading<Examination>;
}

/** What to check, besides how to parse. */
export interface Checks extends ValidateOptions {
  readonly wellFormed?: boolean;
  /** Whether an input without a DTD may be an external entity of some document, as a chapter in a folder is. */
  readonly mayBeEntity?: boolean;
}

/** An input that has been read with recovery. */
export interface Examination {
  /** Null if it could not be decoded. */
  readonly read: Read | null;
  /** Gives its faults, in document order. */
  readonly find: Find;
  readonly isWellFormed: boolean;
  /** What ended the reading early, such as a limit. */
  readonly stop: Diagnostic | null;
  readonly faults: Faults;
  /** Where its root starts. Infinity if that is not known. */
  readonly root: number;
}

export function* examine(
  input: string | Uint8Array,
  kind: InputKind,
  settings: Settings,
  checks: Checks,
): Reading<Examination> {
  if (typeof kind !== "string") return yield* kind.examine(input, settings, checks);
  const faults = new Faults(settings.options.limits);
  const dtd = checks.dtd ? compiledDtdOf(checks.dtd) : null;
  let read: Read | null = null;
  try {
    read = decodeWithRecovery(faults, input, settings.url, settings.encoding, kind === "document");
    const { source } = read;
    const p = new Parser(source, settings, kind);
    const recoverer = new Recoverer(p, faults, dtd);
    const findOthers = yield* kind === "dtd" ? readDtd(p, checks) : readDocument(p, recoverer, { faults, dtd }, checks);
    const { table, root, hasRoot } = p.builder;
    const whole = { read, stop: null, faults, root: hasRoot ? table.start(root) : Infinity };
    if (faults.findings.length === 0) return { ...whole, find: findOthers, isWellFormed: true };
    if (checks.mayBeEntity === true && p.dtd === null) faults.allowForEntity();
    const doctype = p.dtd?.header?.span.end ?? 0;
    const find = (capacity: number): Finding[] => merge(faults, findOthers(capacity), source, doctype);
    return { ...whole, find, isWellFormed: false };
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const source = read?.source ?? null;
    const find = (): Finding[] => merge(faults, [], source, 0);
    return { read, find, isWellFormed: false, stop: error.diagnostic, faults, root: Infinity };
  }
}

/** The diagnostics, of which at most `wanted`. */
export function diagnosticsOf({ find, stop }: Examination, wanted: number | undefined): Diagnostic[] {
  return endingWith(stop, diagnose(wanted, find), wanted);
}

function* readDocument(p: Parser, recoverer: Recoverer, recovery: Recovery, checks: Checks): Reading<Find> {
  const { faults } = recovery;
  const written = yield* readTree(p, recoverer.document(), (finding: Finding): void => {
    faults.add(finding);
  });
  const tree = written.options.xinclude ? yield* withInclusions(p, written, recovery) : written;
  const damage = faults.findings.length === 0 ? null : faults;
  if (checks.wellFormed !== true) return (capacity: number) => findInvalid(tree, checks, capacity, damage);
  return (capacity: number): Finding[] => findGaps(tree.dtd?.declarations ?? NO_DTD, tree.skipped, capacity);
}

function* readDtd(p: Parser, { wellFormed, warnings }: Checks): Reading<Find> {
  const dtd = yield* readSubset(p);
  return (capacity: number): readonly Finding[] =>
    wellFormed === true
      ? findGaps(dtd.declarations, [], capacity)
      : checkDtd(dtd, p.settings.options, warnings === true, capacity);
}

import { type Diagnostic, XmlError } from "../../base/diagnostics/diagnostic";
import { chargeFor, fail, type Finding } from "../../base/diagnostics/finding";
import { type CompiledDtd, compiledDtdOf } from "../../schema/dtd/compiled";
import { Declarations } from "../../schema/dtd/declarations";
import type { Settings } from "../../parser/options";
import { readSubset } from "../../parser/read";
import { Parser } from "../../parser/parser";
import { decodeWithRecovery, type Read } from "../recovery/bytes";
import { Faults } from "../recovery/faults";
import { Recoverer } from "../recovery/recoverer";
import type { Reading } from "../../resolver/drive";
import type { Tree } from "../../tree/tree";
import { capacityFor, diagnose, endingWith, type Find } from "./diagnose";
import { ExtraChecks } from "./extra-checks";
import { withInclusions } from "../../parser/xinclude/inclusions";
import { merge } from "./order";
import { recoverTree, recoveryOfInclusions } from "./recover";
import { asWarning, checkDtd, type Checks, findGaps, findInvalid, findSkipped } from "./validate";

const NO_DTD = new Declarations();

/** What an input is read as. */
export type InputKind = "document" | "dtd" | Examiner;

/** Reads an input within some other document. */
export interface Examiner {
  examine(input: string | Uint8Array, settings: Settings, checks: Checks): Reading<Examination>;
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
  /** What was recovered, for advice and never for a user's program. Null for a DTD, and after a `stop`. */
  readonly tree: Tree | null;
  /** The one that it is checked against, or that it is. */
  readonly dtd: CompiledDtd | null;
}

export function* examine(
  input: string | Uint8Array,
  kind: InputKind,
  settings: Settings,
  checks: Checks,
): Reading<Examination> {
  if (typeof kind !== "string") return yield* kind.examine(input, settings, checks);
  const faults = new Faults(settings.options.limits, fail, checks.work);
  const dtd = checks.dtd ? compiledDtdOf(checks.dtd) : null;
  let read: Read | null = null;
  const { work } = checks;
  work?.allowFor(input.length);
  try {
    read = decodeWithRecovery(faults, input, settings.url, settings.encoding, kind === "document");
    const { source } = read;
    const p = new Parser(source, settings, kind);
    const content = yield* kind === "dtd" ? readDtd(p, faults, checks) : readDocument(p, faults, dtd, checks);
    if (work !== undefined) p.budget.chargeTo(work);
    const { builder } = p;
    const root = builder.hasRoot ? builder.table.start(builder.root) : Infinity;
    const isWellFormed = faults.findings.length === 0;
    if (checks.mayBeEntity === true && p.dtd === null) faults.allowForEntity();
    const doctype = p.dtd?.header?.span.end ?? 0;
    const find = (wanted: number): readonly Finding[] => {
      const capacity = Math.min(wanted, capacityFor((work?.left ?? Infinity) + 1));
      const [others, extra] = [content.find(capacity), faults.extraErrors.concat(content.findExtra(capacity))];
      if (work !== undefined) for (const finding of others.concat(extra)) chargeFor(finding, work);
      return isWellFormed && extra.length === 0 ? others : merge(faults, others.concat(extra), source, doctype);
    };
    return { read, find, isWellFormed, stop: null, faults, root, tree: content.tree, dtd: content.dtd };
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const source = read?.source ?? null;
    const find = (): Finding[] => merge(faults, faults.extraErrors, source, 0);
    return { read, find, isWellFormed: false, stop: error.diagnostic, faults, root: Infinity, tree: null, dtd };
  }
}

/** The diagnostics, of which at most `wanted`. */
export function diagnosticsOf({ find, stop }: Examination, wanted: number | undefined): Diagnostic[] {
  return endingWith(stop, diagnose(wanted, find), wanted);
}

type Content = Pick<Examination, "find" | "tree" | "dtd"> & { readonly findExtra: Find };

function* readDocument(p: Parser, faults: Faults, chosen: CompiledDtd | null, checks: Checks): Reading<Content> {
  const written = yield* recoverTree(p, faults, chosen);
  const dtd = chosen ?? written.dtd;
  const files = [written];
  const tree = written.options.xinclude
    ? yield* withInclusions(p, written, recoveryOfInclusions(p, faults, dtd, files))
    : written;
  const damage = faults.findings.length === 0 ? null : faults;
  const declarations = tree.dtd?.declarations ?? NO_DTD;
  const find = (capacity: number): readonly Finding[] =>
    checks.wellFormed === true
      ? findGaps(declarations).concat(findSkipped(declarations, tree.skipped, checks, capacity))
      : findInvalid(tree, checks, capacity, damage);
  const findExtra = (capacity: number): readonly Finding[] => {
    const extra = new ExtraChecks(tree, faults, checks, capacity);
    // An included document has its own prefixes, and shares its IDs.
    for (const file of files) extra.namespaceChecker(file)?.advance(file.table.count);
    extra.idChecker().advance(tree.table.count);
    return extra.take();
  };
  return { find, findExtra, tree, dtd };
}

function* readDtd(p: Parser, faults: Faults, { wellFormed, warnings }: Checks): Reading<Content> {
  Recoverer.attach(p, faults, null);
  const dtd = yield* readSubset(p);
  // It may be a module, whose entities the others declare.
  const find = (capacity: number): readonly Finding[] =>
    wellFormed === true
      ? findGaps(dtd.declarations).map(asWarning)
      : checkDtd(dtd, p.settings.options, warnings === true, capacity);
  return { find, findExtra: () => [], tree: null, dtd };
}

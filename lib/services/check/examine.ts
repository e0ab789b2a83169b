import { type Diagnostic, XmlError } from "../../base/diagnostics/diagnostic";
import { asWarning, fail, type Finding } from "../../base/diagnostics/finding";
import type { Settings } from "../../parser/options";
import { Parser } from "../../parser/parser";
import { readSubset, readTree } from "../../parser/read";
import { expandInclusions } from "../../parser/xinclude/inclusions";
import type { ParseTask } from "../../resolver/drive";
import type { Declarations } from "../../schema/dtd/declarations";
import type { Tree } from "../../tree/tree";
import { checkDtd, findGaps } from "../../validator/dtd/check-dtd";
import { Validator } from "../../validator/validator";
import { type DecodedInput, decodeWithRecovery } from "../recovery/encoding/decode";
import type { SchemaFinder } from "../recovery/evidence/models";
import { Faults } from "../recovery/faults";
import { Recoverer } from "../recovery/recoverer";
import { Checker } from "./checker";
import { capacityFor, diagnose, endingWith, type FindFaults } from "./diagnose";
import { withLevels } from "./levels";
import { type Checks, dtdFor, schemaFinder } from "./options";
import { merge, withSyntaxFaults } from "./order";
import { ALL_ROWS } from "./validate";

/** What an input is read as. */
export type InputKind = "document" | "dtd" | Examiner;

/** Reads an input as a part of some other document. */
export interface Examiner {
  examine(input: string | Uint8Array, settings: Settings, checks: Checks): ParseTask<Examination>;
}

/** An input that has been read whole, with recovery. */
export interface Examination {
  /** Null if the input could not be decoded. */
  readonly read: DecodedInput | null;
  /** Returns its faults, in document order. */
  readonly find: FindFaults;
  readonly isWellFormed: boolean;
  /** What ended the reading early, such as a limit. */
  readonly stop: Diagnostic | null;
  readonly faults: Faults;
  /** The offset of the root element, or Infinity if that is not known. */
  readonly root: number;
  /**
   * The recovered tree. It serves for advice, and never reaches a user's program. Null for a DTD, and after a `stop`.
   */
  readonly tree: Tree | null;
  /** The DTD that the document is checked against, or that the input is. */
  readonly dtd: Declarations | null;
}

type Parsed = Pick<Examination, "find" | "tree" | "dtd">;

export function* examine(
  input: string | Uint8Array,
  kind: InputKind,
  settings: Settings,
  checks: Checks,
): ParseTask<Examination> {
  if (typeof kind !== "string") return yield* kind.examine(input, settings, checks);
  const { work } = checks;
  const faults = new Faults(settings.options.limits, fail, work);
  const chosen = dtdFor(checks, null);
  let read: DecodedInput | null = null;
  work?.scaleTo(input.length);
  try {
    read = decodeWithRecovery(faults, input, settings.url, settings.encoding, kind === "document");
    const p = new Parser(read.source, settings, kind);
    const parsed = yield* kind === "dtd" ? readDtd(p, faults, checks) : readDocument(p, faults, checks);
    if (work !== undefined) p.budget.chargeTo(work);
    const { builder } = p;
    const root = builder.hasRoot ? builder.table.start(builder.root) : Infinity;
    const find: FindFaults = (wanted) => parsed.find(Math.min(wanted, capacityFor((work?.left ?? Infinity) + 1)));
    return { tree: parsed.tree, dtd: parsed.dtd, read, find, isWellFormed: !faults.hasAny, stop: null, faults, root };
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const source = read?.source ?? null;
    const find = (): Finding[] => withLevels(merge(faults, faults.extraErrors, { source, doctypeEnd: 0 }), checks);
    return { read, find, isWellFormed: false, stop: error.diagnostic, faults, root: Infinity, tree: null, dtd: chosen };
  }
}

/** At most `wanted` diagnostics. */
export function diagnosticsOf({ find, stop }: Examination, wanted: number | undefined): Diagnostic[] {
  return endingWith(stop, diagnose(wanted, find), wanted);
}

function* readDocument(p: Parser, faults: Faults, checks: Checks): ParseTask<Parsed> {
  const written = yield* recoverTree(p, faults, schemaFinder(checks));
  const dtd = dtdFor(checks, written.dtd);
  const files = [written];
  const tree = written.options.xinclude
    ? yield* recoverInclusions(p, faults, schemaFinder(checks, dtd), files)
    : written;
  const find: FindFaults = (capacity) =>
    new Checker(Validator, { p, tree, files, faults }, checks, capacity).find(ALL_ROWS, (each) => each.finish());
  return { find, tree, dtd };
}

/** Reads a document to its end, whatever its faults. */
function recoverTree(p: Parser, faults: Faults, schema: SchemaFinder): ParseTask<Tree> {
  return readTree(p, Recoverer.attach(p, faults, schema).document(), (finding) => {
    faults.add(finding);
  });
}

/**
 * Expands the inclusions in `files[0]`, and adds the tree of each to `files`. A chapter seldom has a DOCTYPE, so the
 * `schema` of its book tells what a broken tag was meant to be.
 */
function recoverInclusions(book: Parser, faults: Faults, schema: SchemaFinder, files: Tree[]): ParseTask<Tree> {
  return expandInclusions(book, files[0], {
    faults,
    *readIncluded({ content, url, encoding }, reference, parserFor) {
      const own = new Faults(book.limits, fail, faults.work);
      try {
        const { source } = decodeWithRecovery(own, content, url, encoding, true);
        own.references.set(source, reference);
        const tree = yield* recoverTree(parserFor(source), own, schema);
        files.push(tree);
        return { tree, faults: own };
      } finally {
        faults.addAll(own);
      }
    },
  });
}

function* readDtd(p: Parser, faults: Faults, checks: Checks): ParseTask<Parsed> {
  const { wellFormed, warnings } = checks;
  Recoverer.attach(p, faults, schemaFinder({}));
  const dtd = yield* readSubset(p);
  const find: FindFaults = (capacity) => {
    // The input may be a module, whose entities the other modules declare.
    const invalid =
      wellFormed === true
        ? findGaps(dtd).map(asWarning)
        : checkDtd(dtd, p.settings.options, warnings === true, capacity);
    return withSyntaxFaults(p, faults, checks, [...invalid], []);
  };
  return { find, tree: null, dtd };
}

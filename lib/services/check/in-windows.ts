import { type Diagnostic, XmlError } from "../../base/diagnostics/diagnostic";
import { type Finding, toDiagnostics } from "../../base/diagnostics/finding";
import { compiledDtdOf } from "../../schema/dtd/compiled";
import type { Chunk } from "../../base/encoding/chunks";
import { NamespaceChecker } from "../../parser/namespaces";
import type { Settings } from "../../parser/options";
import type { Parser } from "../../parser/parser";
import { Faults } from "../recovery/faults";
import { Recoverer } from "../recovery/recoverer";
import type { Reading } from "../../resolver/drive";
import { BadBytes } from "../stream/bad-bytes";
import { Decoder } from "../stream/decoder";
import { collect, Output, type Producing } from "../stream/drive";
import { Feed } from "../stream/feed";
import { planBehindCursor } from "../stream/plan";
import { WINDOW_SIZES } from "../stream/sizes";
import { postpone, Postponed } from "../stream/view";
import { Window } from "../stream/window";
import { Cut } from "../../tree/cut";
import type { XmlIdChecker } from "../../validator/xml-ids";
import { capacityFor, endingWith, limit } from "./diagnose";
import { ExtraChecks } from "./extra-checks";
import type { Checks } from "./validate";
import { byPlace, type Placed, WindowChecker } from "./window-checker";

/** The place of what has ended the reading early. */
const AT_STOP = Infinity;

interface RowCheckers {
  readonly extra: ExtraChecks;
  readonly namespaces: NamespaceChecker | null;
  readonly ids: XmlIdChecker;
}

/** The parts of a check that belong to one parser. */
class Stages {
  private readonly recoverer: Recoverer;
  readonly checker: WindowChecker;
  readonly #faults: Faults;
  /** Null until the DTD has been read. */
  #rowCheckers: RowCheckers | null = null;

  constructor(
    private readonly p: Parser,
    private readonly badBytes: BadBytes,
    private readonly checks: Checks,
    private readonly capacity: number,
  ) {
    this.#faults = new Faults(p.limits, postpone);
    this.recoverer = Recoverer.attach(p, this.#faults, checks.dtd ? compiledDtdOf(checks.dtd) : null);
    this.checker = new WindowChecker(p, this.#faults, checks, capacity);
  }

  read(): Reading<void> {
    // A last character that is cut short explains why the document ends early.
    if (this.p.window?.isLast === true) this.badBytes.report(this.#faults, this.p.builder.table.sources.document, true);
    return this.recoverer.document();
  }

  /** Checks what is far enough behind the cursor, and cuts it. */
  moveOn(window: Window): Placed[] {
    const { p, recoverer, checker } = this;
    if (p.input.outer !== null || recoverer.isWaiting) return [];
    const plan = planBehindCursor(window);
    recoverer.settle();
    this.badBytes.report(this.#faults, p.input.file, false);
    const placed = checker.before(plan, this.#checkRows(plan.firstKept));
    const cut = new Cut(p.builder.table, plan);
    this.#rowCheckers?.ids.store(cut);
    window.apply(cut);
    checker.follow(cut);
    this.#rowCheckers?.namespaces?.follow(cut);
    return placed;
  }

  finish(): Iterable<Placed[]> {
    const { table } = this.p.builder;
    this.badBytes.finish(this.#faults, table.sources.document);
    return this.checker.finish(this.#checkRows(table.count));
  }

  /** Returns the extra errors in the rows before `end`. With `strictNamespaces`, those of namespaces are syntax faults. */
  #checkRows(end: number): Finding[] {
    const { extra, namespaces, ids } = (this.#rowCheckers ??= this.#newRowCheckers());
    namespaces?.advance(end);
    ids.advance(end);
    return extra.take();
  }

  #newRowCheckers(): RowCheckers {
    const tree = this.p.treeSoFar();
    const extra = new ExtraChecks(tree, this.#faults, this.checks, this.capacity);
    const namespaces = tree.options.strictNamespaces
      ? new NamespaceChecker(tree, this.#faults.add.bind(this.#faults))
      : extra.namespaceChecker(tree);
    return { extra, namespaces, ids: extra.idChecker() };
  }
}

export function feedFor({ url, encoding }: Settings, ...chunks: (Chunk | null)[]): Feed {
  const feed = new Feed(new Decoder(url, encoding, true));
  for (const chunk of chunks) feed.push(chunk);
  return feed;
}

/**
 * Checks a document in bounded memory, and gives at least its first `capacity` diagnostics as they are found. Where the
 * windows start and end depends on the text alone, so the diagnostics do too.
 */
export function* checkInWindows(
  feed: Feed,
  settings: Settings,
  checks: Checks,
  capacity: number,
  isInMemory: boolean,
): Producing<Placed> {
  const badBytes = new BadBytes(feed.decoder);
  let stages!: Stages;
  const pace = { whole: WINDOW_SIZES.whole, lookAhead: WINDOW_SIZES.lookAhead, isInMemory };
  const window = new Window(feed, settings, pace, (p: Parser) => {
    stages = new Stages(p, badBytes, checks, capacity);
    return (): Reading<void> => stages.read();
  });
  try {
    while (!(yield* window.read())) {
      yield new Output(stages.moveOn(window));
      yield* window.extend();
    }
    for (const placed of stages.finish()) yield new Output(placed);
  } catch (error) {
    yield new Output(stages.checker.stop());
    if (!(error instanceof XmlError || error instanceof Postponed)) throw error;
    const diagnostic = error instanceof XmlError ? error.diagnostic : toDiagnostics([error.finding])[0];
    yield new Output([{ diagnostic, place: AT_STOP }]);
  }
}

/** The same for a long document that is all in memory. */
export function* checkLong(input: Chunk, settings: Settings, checks: Checks): Reading<Diagnostic[]> {
  const { maxDiagnostics } = checks;
  const reading = checkInWindows(feedFor(settings, input, null), settings, checks, capacityFor(maxDiagnostics), true);
  return inDocumentOrder(yield* collect(reading), maxDiagnostics);
}

/** As many of the diagnostics as are wanted. */
export function inDocumentOrder(all: Placed[], wanted: number | undefined): Diagnostic[] {
  const stop = all.at(-1)?.place === AT_STOP ? (all.pop()?.diagnostic ?? null) : null;
  const diagnostics = all.sort(byPlace).map(({ diagnostic }: Placed): Diagnostic => diagnostic);
  return endingWith(stop, limit(diagnostics, wanted), wanted);
}

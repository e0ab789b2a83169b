import { type Diagnostic, XmlError } from "../../base/diagnostics/diagnostic";
import { toDiagnostics } from "../../base/diagnostics/finding";
import type { Chunk } from "../../base/input/chunk-reader";
import { NamespaceChecker } from "../../parser/namespaces";
import type { Settings } from "../../parser/options";
import type { ParseTask } from "../../resolver/drive";
import type { LenientDecoder } from "../recovery/encoding/lenient-decoder";
import { Faults } from "../recovery/faults";
import { Recoverer } from "../recovery/recoverer";
import { lenientStreamDecoder } from "../stream/decoder";
import { collect, ItemBatch, type ProducingTask } from "../stream/drive";
import { EncodingFaultReporter } from "../stream/encoding-faults";
import { Feed } from "../stream/feed";
import { planBehindCursor } from "../stream/plan";
import { WINDOW_SIZES } from "../stream/sizes";
import { postpone, PostponedFault } from "../stream/view";
import { Window } from "../stream/window";
import { capacityFor, endingWith, limit } from "./diagnose";
import { type Checks, schemaFinder } from "./options";
import { byPlace, type PlacedDiagnostic, WindowChecker } from "./window-checker";

/** The place of a diagnostic that has ended the reading early. */
const AT_STOP = Infinity;

/** The parts of a check that belong to one parser. */
class Stages {
  readonly checker: WindowChecker;
  readonly #recoverer: Recoverer;
  readonly #faults: Faults;
  /** With `strictNamespaces`, faults of namespaces are syntax faults, which `parse` would have thrown. */
  #namespaces: NamespaceChecker | null = null;

  constructor(
    private readonly window: Window,
    private readonly badBytes: EncodingFaultReporter,
    checks: Checks,
    capacity: number,
  ) {
    this.#faults = new Faults(window.p.limits, postpone);
    this.#recoverer = Recoverer.attach(window.p, this.#faults, schemaFinder(checks));
    this.checker = new WindowChecker(window, this.#faults, checks, capacity);
  }

  read(): ParseTask<void> {
    const { p } = this.window;
    // A last character that is cut short explains why the document ends early.
    if (p.window?.isLast === true) this.badBytes.report(this.#faults, p.builder.table.sources.document, true);
    return this.#recoverer.document();
  }

  /** Checks the rows that are far enough behind the cursor, and discards them. */
  moveOn(): PlacedDiagnostic[] {
    const { window } = this;
    const { p } = window;
    if (p.input.outer !== null || this.#recoverer.hasPlansAhead) return [];
    const plan = planBehindCursor(window);
    this.#recoverer.settle();
    this.badBytes.report(this.#faults, p.input.file, false);
    this.#checkNamespaces(plan.firstKept);
    const placed = this.checker.before(plan);
    window.cut(plan);
    return placed;
  }

  finish(): Iterable<PlacedDiagnostic[]> {
    const { table } = this.window.p.builder;
    this.badBytes.finish(this.#faults, table.sources.document);
    this.#checkNamespaces(table.count);
    return this.checker.finish();
  }

  #checkNamespaces(end: number): void {
    const { tree } = this.window;
    if (tree.options.strictNamespaces)
      (this.#namespaces ??= new NamespaceChecker(tree, this.#faults.add.bind(this.#faults))).advance(end);
  }
}

export function feedFor({ url, encoding }: Settings, ...chunks: (Chunk | null)[]): Feed<LenientDecoder> {
  const feed = new Feed(lenientStreamDecoder(url, encoding));
  for (const chunk of chunks) feed.push(chunk);
  return feed;
}

/**
 * Checks a document in bounded memory, and yields at least its first `capacity` diagnostics as they are found. Where
 * the windows start and end depends on the text alone, so the diagnostics do too.
 */
export function* checkInWindows(
  feed: Feed<LenientDecoder>,
  settings: Settings,
  checks: Checks,
  capacity: number,
  isInMemory: boolean,
): ProducingTask<PlacedDiagnostic> {
  const badBytes = new EncodingFaultReporter(feed.decoder);
  let stages!: Stages;
  const pace = { whole: WINDOW_SIZES.whole, lookAhead: WINDOW_SIZES.lookAhead, isInMemory };
  const window = new Window(feed, settings, pace, (started) => {
    stages = new Stages(started, badBytes, checks, capacity);
    return (): ParseTask<void> => stages.read();
  });
  try {
    while (!(yield* window.read())) {
      yield new ItemBatch(stages.moveOn());
      yield* window.extend();
    }
    for (const placed of stages.finish()) yield new ItemBatch(placed);
  } catch (error) {
    yield new ItemBatch(stages.checker.stop());
    if (!(error instanceof XmlError || error instanceof PostponedFault)) throw error;
    const diagnostic = error instanceof XmlError ? error.diagnostic : toDiagnostics([error.finding])[0];
    yield new ItemBatch([{ diagnostic, place: AT_STOP }]);
  }
}

/** Runs `checkInWindows` on a long document that is all in memory. */
export function* checkLong(input: Chunk, settings: Settings, checks: Checks): ParseTask<Diagnostic[]> {
  const { maxDiagnostics } = checks;
  const reading = checkInWindows(feedFor(settings, input, null), settings, checks, capacityFor(maxDiagnostics), true);
  return inDocumentOrder(yield* collect(reading), maxDiagnostics);
}

/** Sorts the diagnostics of all windows, and keeps as many as are wanted. */
export function inDocumentOrder(all: PlacedDiagnostic[], wanted: number | undefined): Diagnostic[] {
  const stop = all.at(-1)?.place === AT_STOP ? (all.pop()?.diagnostic ?? null) : null;
  const diagnostics = all.sort(byPlace).map(({ diagnostic }): Diagnostic => diagnostic);
  return endingWith(stop, limit(diagnostics, wanted), wanted);
}

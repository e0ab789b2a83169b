import type { Diagnostic } from "../diagnostics/diagnostic";
import { fail } from "../diagnostics/finding";
import { Chunks, type DocumentSource } from "../input/chunks";
import { document } from "../parser/document";
import { NamespaceChecker } from "../parser/namespaces";
import { type AsyncParseOptions, type Settings, settingsFor } from "../parser/options";
import type { Parser } from "../parser/parser";
import { Faults } from "../repair/syntax/faults";
import { Decoder } from "../stream/decoder";
import { Output, produce, type Producing } from "../stream/drive";
import { Feed } from "../stream/feed";
import { flatten } from "../stream/flatten";
import { keeping, planAtCursor, planBehindCursor } from "../stream/plan";
import { Records } from "../stream/records";
import { WINDOW_SIZES } from "../stream/sizes";
import { Window } from "../stream/window";
import { Cut, type Plan } from "../tree/cut";
import { Row } from "../tree/rows";
import { isExternal } from "../tree/table";
import type { Element } from "../tree/types";
import { capacityFor } from "./diagnose";
import type { ValidateOptions } from "./validate";
import { type Placed, WindowChecker } from "./window-checker";

/** Options of `parseStream`: those of `parseAsync`, and with `onDiagnostic` those of `validate`. */
export interface ParseStreamOptions extends AsyncParseOptions, Omit<ValidateOptions, "maxDiagnostics"> {
  /** The names of the elements to give, at any depth. By default, the child elements of the root. */
  readonly select?: string | readonly string[];
  /** Has the document validated. Each fault in a record is passed before that record is given. */
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
  /** After this many, `onDiagnostic` is not called again. By default there is no such number. */
  readonly maxDiagnostics?: number;
}

/** Enough text after a fatal error for its message and its excerpt. */
const LOOK_AHEAD = 1024;

/**
 * Gives the records of a document of any length, as fast as they are taken. Each is an immutable element, under copies
 * of the start tags around it. To leave the loop cancels the source.
 * @throws {@link XmlError} after the records before it, if the input is not well formed or goes past a limit.
 */
export function parseStream(
  source: DocumentSource,
  options?: ParseStreamOptions,
): AsyncGenerator<Element, void, undefined> {
  return flatten(batchesOf(source, options ?? {}), options?.signal);
}

async function* batchesOf(
  source: DocumentSource,
  options: ParseStreamOptions,
): AsyncGenerator<Iterable<Element>, void> {
  const chunks = new Chunks(source, options.signal);
  try {
    const settings = settingsFor(chunks, options);
    const feed = new Feed(new Decoder(settings.url, settings.encoding, false));
    yield* produce(readRecords(feed, settings, options), chunks, feed, settings.resolver, options.signal);
  } finally {
    await chunks.close();
  }
}

function* readRecords(feed: Feed, settings: Settings, options: ParseStreamOptions): Producing<Element> {
  const names = namesOf(options);
  const whole = options.onDiagnostic ? WINDOW_SIZES.longElement : null;
  const window = new Window(
    feed,
    settings,
    { whole, lookAhead: LOOK_AHEAD, isInMemory: false },
    (p: Parser) => () => document(p),
  );
  let reader: RecordReader | null = null;
  for (let isOver = false; !isOver;) {
    try {
      if (reader !== null) yield* window.extend();
      isOver = yield* window.read();
    } catch (error) {
      if (window.p.builder.hasRoot) window.p.backToMark();
      if (window.p.builder.hasRoot)
        yield new Output((reader ?? new RecordReader(window, names, options)).beforeFault());
      throw error;
    }
    reader ??= new RecordReader(window, names, options);
    yield new Output(isOver ? reader.rest() : reader.beforeCut());
  }
}

function namesOf({ select, onDiagnostic }: ParseStreamOptions): ReadonlySet<string> | null {
  if (onDiagnostic != null && typeof onDiagnostic !== "function")
    throw new TypeError("the option onDiagnostic must be a function");
  if (select == null) return null;
  const names: unknown[] = [select].flat();
  if (names.every((name: unknown): name is string => typeof name === "string")) return new Set(names);
  throw new TypeError("the option select must be the name of an element, or a list of names");
}

/** Takes the records out of a window whose root has started, each after the checks that concern it. */
class RecordReader {
  readonly #p: Parser;
  readonly #records: Records;
  readonly #namespaces: NamespaceChecker | null = null;
  readonly #checker: WindowChecker | null = null;
  #diagnosticsLeft: number;
  /** The first row that has not been checked. */
  #next: number = 0;

  constructor(
    private readonly window: Window,
    names: ReadonlySet<string> | null,
    private readonly options: ParseStreamOptions,
  ) {
    const p = (this.#p = window.p);
    const { dtd, warnings, maxDiagnostics, onDiagnostic } = options;
    this.#records = new Records(p, names);
    this.#diagnosticsLeft = capacityFor(maxDiagnostics ?? Infinity);
    if (p.settings.options.strictNamespaces)
      this.#namespaces = new NamespaceChecker(p.builder.treeSoFar(p.xmlDeclaration, p.settings.options), fail);
    if (onDiagnostic)
      this.#checker = new WindowChecker(p, new Faults(p.limits), { dtd, warnings }, this.#diagnosticsLeft);
  }

  /** Gives the records that are done with, and then cuts them. */
  *beforeCut(): Iterable<Element> {
    const p = this.#p;
    if (p.input.outer !== null) return;
    const plan = this.#outsideRecords(this.#checker === null ? planAtCursor(p) : planBehindCursor(p, this.#next));
    yield* this.#give(plan.firstKept, this.#checker?.before(plan));
    const open = this.#records.around(p.builder.parent);
    if (open !== Row.None && p.input.file.length - p.builder.table.start(open) > this.window.mostHeld) {
      yield* this.beforeFault();
      this.#refuse(open);
    }
    // The text of a record is all kept, however long.
    const gap = open === Row.None ? plan.gap : null;
    if (plan.firstKept === this.#next && open !== Row.None) return;
    const cut = new Cut(p.builder.table, { ...plan, gap });
    this.window.apply(cut);
    for (const each of [this.#records, this.#namespaces, this.#checker]) each?.follow(cut);
    this.#next = cut.row(plan.firstKept);
  }

  /** Gives those that have ended, where reading cannot go on. */
  *beforeFault(): Iterable<Element> {
    const { builder } = this.#p;
    const { table, parent, root } = builder;
    builder.pause();
    const plan = this.#outsideRecords({ firstKept: table.count, parent, start: 0, root, head: 0, gap: null });
    const placed = this.#checker?.before(plan).concat(this.#checker.stop());
    yield* this.#give(plan.firstKept, placed);
  }

  rest(): Iterable<Element> {
    return this.#give(this.#p.builder.table.count, this.#checker?.finish());
  }

  #outsideRecords(plan: Plan): Plan {
    const record = this.#records.around(plan.parent);
    return record === Row.None ? plan : keeping(this.#p, plan, record);
  }

  *#give(end: number, placed: readonly Placed[] = []): Iterable<Element> {
    const { table } = this.#p.builder;
    const records = this.#records;
    const { mostHeld } = this.window;
    let reported = 0;
    for (let record = records.next(end); record !== Row.None; record = records.next(end)) {
      const last = table.end(record);
      if (last - table.start(record) > mostHeld && !isExternal(last)) this.#refuse(record);
      this.#namespaces?.advance(table.after(record));
      if (reported < placed.length)
        reported = this.#report(placed, reported, isExternal(last) ? Infinity : table.document.offsetOf(last));
      yield records.copy(record);
    }
    this.#namespaces?.advance(end);
    this.#report(placed, reported, Infinity);
  }

  /** Passes on the diagnostics from the index `first` that stand before the offset `end`, and gives the next index. */
  #report(placed: readonly Placed[], first: number, end: number): number {
    let index = first;
    for (; index < placed.length && placed[index].place < end; index++)
      if (this.#diagnosticsLeft-- > 0) this.options.onDiagnostic?.(placed[index].diagnostic);
    return index;
  }

  #refuse(record: number): never {
    const { source, start } = this.#p.builder.table.startPoint(record);
    return this.window.refuse("this record, which may lack its end tag,", source, start);
  }
}

import { ByteLog, Numbering } from "../base/collections/byte-log";
import { Source, type Span } from "../base/text/source";
import type { OpenReferences, Referrer } from "./ids";

/** The log is cleared of references that have found their IDs whenever it has doubled, from this size on. */
const MIN_TO_SWEEP = 1 << 20;
/** In the log, an attribute's IDs are followed by its place: this many numbers, and the text around it. */
const NUMBERS_IN_PLACE = 9;

/** The open references of a document's earlier windows. Each takes about 20 bytes besides its ID and its excerpt. */
export class StoredReferences<Use = Referrer> {
  #log = new ByteLog();
  readonly #uses = new Numbering<Use>();
  readonly #urls = new Numbering<string | null>();
  /** Each entity is identified by the span of its declaration. */
  readonly #entities = new Numbering<Span | undefined>();
  readonly #labels = new Map<Span, string>();
  #sweepAt: number = MIN_TO_SWEEP;

  constructor(private readonly isOpen: (id: string) => boolean) {}

  add({ ids, use, origin, span: { source, start, end, entity } }: OpenReferences<Use>): void {
    const log = this.#log;
    const [excerptStart, excerptEnd] = source.excerptRange(start);
    const first = Math.min(start, excerptStart);
    const { url, line, column, offset } = source.locate(first);
    if (entity !== undefined) this.#labels.set(entity.span, entity.label);
    log.writeNumber(ids.length);
    for (const id of ids) log.writeText(id);
    log.writeNumber(this.#uses.of(use));
    log.writeNumber(this.#urls.of(url));
    log.writeNumber(this.#entities.of(entity?.span));
    for (const number of [origin, line, column, offset, start - first, end - first]) log.writeNumber(number);
    log.writeText(source.slice(first, Math.max(end, excerptEnd)));
  }

  sweep(): void {
    const log = this.#log;
    if (log.length < this.#sweepAt) return;
    this.#log = new ByteLog();
    for (log.position = 0; log.position < log.length;) {
      const start = log.position;
      const isOpen = this.#readOpenIds(log).length > 0;
      skipPlace(log);
      if (isOpen) this.#log.copy(log, start);
    }
    this.#sweepAt = Math.max(MIN_TO_SWEEP, 2 * this.#log.length);
  }

  /** The references that are still open, in the order in which they came. */
  *all(): Iterable<OpenReferences<Use>> {
    const log = this.#log;
    for (log.position = 0; log.position < log.length;) {
      const ids = this.#readOpenIds(log);
      if (ids.length === 0) skipPlace(log);
      else yield { ids, ...this.#readPlace(log) };
    }
  }

  #readOpenIds(log: ByteLog): string[] {
    const ids: string[] = [];
    for (let left = log.readNumber(); left > 0; left--) {
      const id = log.readText();
      if (this.isOpen(id)) ids.push(id);
    }
    return ids;
  }

  #readPlace(log: ByteLog): Omit<OpenReferences<Use>, "ids"> {
    const numbers: number[] = [];
    while (numbers.length < NUMBERS_IN_PLACE) numbers.push(log.readNumber());
    const [use, url, entityNumber, origin, line, column, offset, start, end] = numbers;
    const source = new Source(log.readText(), this.#urls.values[url], false, [{ at: 0, line, column, offset }]);
    const declared = this.#entities.values[entityNumber];
    const entity = declared && { label: this.#labels.get(declared) ?? "", span: declared };
    return { use: this.#uses.values[use], origin, span: { source, start, end, entity } };
  }
}

function skipPlace(log: ByteLog): void {
  log.skipNumbers(NUMBERS_IN_PLACE);
  log.skipNumbers(log.readNumber());
}

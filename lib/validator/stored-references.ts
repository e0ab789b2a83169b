import type { AttributeDecl } from "../dtd/declarations";
import { ByteLog, Numbering } from "../text/byte-log";
import { Source, type Span } from "../text/source";

/** The IDs that one attribute refers to and that have not been seen yet, with all that it takes to report them. */
export interface OpenReferences {
  readonly ids: readonly string[];
  readonly declaration: AttributeDecl;
  readonly origin: Origin;
  readonly span: Span;
}

export const enum Origin {
  /** The value stands in the span, where a fix can change it. */
  Written,
  Entity,
  Default,
}

/** The log is cleared of references that have found their IDs whenever it has doubled, from this size on. */
const LEAST_TO_SWEEP = 1 << 20;

/** The open references of a document's earlier windows. Each takes about 20 bytes besides its ID and its excerpt. */
export class StoredReferences {
  #log = new ByteLog();
  readonly #declarations = new Numbering<AttributeDecl>();
  readonly #urls = new Numbering<string | null>();
  /** By the span of its declaration. */
  readonly #entities = new Numbering<Span | undefined>();
  readonly #labels = new Map<Span, string>();
  #sweepAt: number = LEAST_TO_SWEEP;

  constructor(private readonly isOpen: (id: string) => boolean) {}

  add({ ids, declaration, origin, span: { source, start, end, entity } }: OpenReferences): void {
    const log = this.#log;
    const [excerptStart, excerptEnd] = source.excerptRange(start);
    const first = Math.min(start, excerptStart);
    const { url, line, column, offset } = source.locate(first);
    if (entity !== undefined) this.#labels.set(entity.span, entity.label);
    log.writeNumber(ids.length);
    for (const id of ids) log.writeText(id);
    const named = [this.#declarations.of(declaration), this.#urls.of(url), this.#entities.of(entity?.span)];
    for (const number of [...named, origin, line, column, offset, start - first, end - first]) log.writeNumber(number);
    log.writeText(source.slice(first, Math.max(end, excerptEnd)));
  }

  sweep(): void {
    if (this.#log.length < this.#sweepAt) return;
    const log = this.#log;
    this.#log = new ByteLog();
    for (const references of this.#read(log)) this.add(references);
    this.#sweepAt = Math.max(LEAST_TO_SWEEP, 2 * this.#log.length);
  }

  /** Those that are still open, in the order in which they came. */
  all(): Iterable<OpenReferences> {
    return this.#read(this.#log);
  }

  *#read(log: ByteLog): Iterable<OpenReferences> {
    const numbers = (count: number): number[] => Array.from({ length: count }, (): number => log.readNumber());
    for (log.position = 0; log.position < log.length;) {
      const ids = Array.from({ length: log.readNumber() }, (): string => log.readText()).filter(this.isOpen);
      const [declaration, url, entityNumber, origin, line, column, offset, start, end] = numbers(9);
      if (ids.length === 0) {
        log.skipText();
        continue;
      }
      const source = new Source(log.readText(), this.#urls.values[url], false, [{ at: 0, line, column, offset }]);
      const declared = this.#entities.values[entityNumber];
      const entity = declared && { label: this.#labels.get(declared) ?? "", span: declared };
      yield { ids, declaration: this.#declarations.values[declaration], origin, span: { source, start, end, entity } };
    }
  }
}

import { StringMap } from "../../base/collections/string-map";
import { type Span, startLocationOf } from "../../base/text/source";
import { ValueOrigin } from "../ids";
import type { Report } from "../report";
import { StoredIds } from "../stored-ids";
import { StoredReferences } from "../stored-references";
import { spanAt } from "./places";

/** Parts a key from the words for it, where a stream stores both. No text has this character. */
const SEPARATOR = "\x04";

/** A set of keys, each with its place. Those in the discarded rows of a stream are kept as compactly as IDs are. */
export class KeyTable {
  size: number = 0;
  #rows: StringMap<number> | null = null;
  #stored: StoredIds | null = null;

  constructor(private readonly report: Report) {}

  has(key: string): boolean {
    return this.#rows?.has(key) === true || this.#stored?.has(key) === true;
  }

  /** `key` must be new. */
  add(key: string, row: number): void {
    this.size++;
    (this.#rows ??= new StringMap()).set(key, row);
  }

  placeOf(key: string): Span | null {
    const row = this.#rows?.get(key);
    return row === undefined ? (this.#stored?.placeOf(key) ?? null) : spanAt(this.report, row);
  }

  forEach(action: (key: string) => void): void {
    for (const key of this.#stored?.keys() ?? []) action(key);
    this.#rows?.forEach((_, key) => {
      action(key);
    });
  }

  /** Call it before the rows are cut. */
  store(): void {
    this.#rows?.forEach((row, key) => {
      (this.#stored ??= new StoredIds()).add(key, startLocationOf(this.report.table.startPoint(row)));
    });
    this.#rows = null;
  }
}

export interface KeyReference {
  readonly key: string;
  /** The words for its values in a message. */
  readonly words: string;
}

/** The values of a `keyref` whose keys have not been seen yet. */
export class OpenKeyReferences {
  #recent: (KeyReference & { readonly row: number })[] = [];
  #stored: StoredReferences<null> | null = null;

  constructor(
    private readonly report: Report,
    private readonly isKnown: (key: string) => boolean,
  ) {}

  add(key: string, row: number, words: () => string): void {
    if (!this.isKnown(key)) this.#recent.push({ key, row, words: words() });
  }

  /** Call it before the rows are cut. */
  store(): void {
    const stored = (this.#stored ??= new StoredReferences<null>(
      (id) => !this.isKnown(id.slice(0, id.indexOf(SEPARATOR))),
    ));
    for (const { key, words, row } of this.#recent.splice(0))
      if (!this.isKnown(key))
        stored.add({
          ids: [key + SEPARATOR + words],
          use: null,
          origin: ValueOrigin.Written,
          span: spanAt(this.report, row),
        });
    stored.sweep();
  }

  /** Those whose keys are still not known. A discarded one has no row. */
  *dangling(): Iterable<KeyReference & { readonly span: Span; readonly row: number | null }> {
    for (const { ids, span } of this.#stored?.all() ?? []) {
      const [key, words] = ids[0].split(SEPARATOR);
      yield { key, words, span, row: null };
    }
    for (const each of this.#recent)
      if (!this.isKnown(each.key)) yield { ...each, span: spanAt(this.report, each.row) };
  }
}

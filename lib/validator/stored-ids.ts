import { ByteLog, Numbering } from "../base/collections/byte-log";
import { type Location, Source, type Span } from "../base/text/source";

const FIRST_SLOTS = 1 << 10;
const MAX_LOAD = 0.7;
const LAST_ADDRESS = 2 ** 32 - 2;

/** A set of the IDs of a document's earlier windows, each with its place. One takes about 30 bytes besides its text. */
export class StoredIds {
  readonly #log = new ByteLog();
  readonly #urls = new Numbering<string | null>();
  /** Random, so that a document cannot choose IDs that collide. */
  readonly #seed: number = Math.floor(Math.random() * 2 ** 32);
  /** Two numbers for each slot: a hash, and one more than the address in the log, or 0 if it is free. */
  #slots: Uint32Array = new Uint32Array(2 * FIRST_SLOTS);
  #count: number = 0;

  /** `id` must be new. */
  add(id: string, location: Location | null): void {
    const log = this.#log;
    if (log.length > LAST_ADDRESS) throw new RangeError("too many IDs");
    if (++this.#count > (MAX_LOAD * this.#slots.length) / 2) this.#grow();
    this.#insert(this.#hashOf(id), log.length + 1);
    log.writeText(id);
    log.writeNumber(location?.line ?? 0);
    if (location === null) return;
    log.writeNumber(location.column);
    log.writeNumber(location.offset);
    log.writeNumber(this.#urls.of(location.url));
  }

  /** If the ID is found, the log's cursor is left at its location. */
  has(id: string): boolean {
    if (this.#count === 0) return false;
    const slots = this.#slots;
    const hash = this.#hashOf(id);
    for (let at = this.#firstSlot(hash); slots[at + 1] !== 0; at = (at + 2) & (slots.length - 1)) {
      if (slots[at] !== hash) continue;
      this.#log.position = slots[at + 1] - 1;
      if (this.#log.nextEquals(id)) return true;
    }
    return false;
  }

  placeOf(id: string): Span | null {
    const location = this.has(id) ? this.#readLocation() : null;
    return location && { source: new Source("", location.url, false, [{ at: 0, ...location }]), start: 0, end: 0 };
  }

  /** The IDs, in the order in which they were added. */
  *keys(): Iterable<string> {
    const log = this.#log;
    for (let next = 0; next < log.length;) {
      log.position = next;
      const id = log.readText();
      this.#readLocation();
      next = log.position;
      yield id;
    }
  }

  #readLocation(): Location | null {
    const log = this.#log;
    const line = log.readNumber();
    if (line === 0) return null;
    return { line, column: log.readNumber(), offset: log.readNumber(), url: this.#urls.values[log.readNumber()] };
  }

  #hashOf(id: string): number {
    let hash = this.#seed;
    for (let i = 0; i < id.length; i++) {
      hash = Math.imul(hash ^ id.charCodeAt(i), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash >>> 0;
  }

  #firstSlot(hash: number): number {
    return (hash << 1) & (this.#slots.length - 1);
  }

  #insert(hash: number, entry: number): void {
    const slots = this.#slots;
    let at = this.#firstSlot(hash);
    while (slots[at + 1] !== 0) at = (at + 2) & (slots.length - 1);
    slots[at] = hash;
    slots[at + 1] = entry;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Uint32Array(2 * old.length);
    for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) this.#insert(old[at], old[at + 1]);
  }
}

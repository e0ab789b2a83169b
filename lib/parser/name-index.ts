import { sameName } from "../input/units";
import type { EntityText } from "./input";

const SLOT_BITS = 11;

const enum Slot {
  Start,
  Length,
  Id,
  Size,
}

// Where a name with each hash was last seen. A slot only counts for the text that wrote it, so all parses can share
// these without clearing them.
const slotOwners = new Float64Array(1 << SLOT_BITS);
const slots = new Int32Array(Slot.Size << SLOT_BITS);

/**
 * Numbers the names of a document. A name that was seen lately is recognised in place, without making a string.
 * The others go through a `Map`, so names that were chosen to collide cost a constant factor and no more.
 */
export class NameIndex {
  /** By name: the last element that had an attribute of that name. */
  readonly lastOwners: number[] = [0];
  /** By name: what the attribute defaults of an element of that name count as, or -1 until that is first needed. */
  readonly defaultCosts: number[] = [0];
  readonly #ids = new Map<string, number>();

  constructor(readonly names: string[]) {}

  /** The number of the name between `start` and `end`. `hash` may be any function of its characters. */
  idAt(content: EntityText, start: number, end: number, hash: number): number {
    const slot = Math.imul(hash, 0x9e3779b1) >>> (32 - SLOT_BITS);
    const at = slot * Slot.Size;
    const length = end - start;
    if (
      slotOwners[slot] === content.id &&
      slots[at + Slot.Length] === length &&
      sameName(content.view, slots[at + Slot.Start], start, length)
    ) {
      return slots[at + Slot.Id];
    }
    return this.#remember(content, start, end, slot);
  }

  #remember(content: EntityText, start: number, end: number, slot: number): number {
    const id = this.idOf(content.text.slice(start, end));
    slotOwners[slot] = content.id;
    slots[slot * Slot.Size + Slot.Start] = start;
    slots[slot * Slot.Size + Slot.Length] = end - start;
    slots[slot * Slot.Size + Slot.Id] = id;
    return id;
  }

  idOf(name: string): number {
    let id = this.#ids.get(name);
    if (id === undefined) {
      id = this.names.push(name) - 1;
      this.#ids.set(name, id);
      this.lastOwners.push(0);
      this.defaultCosts.push(-1);
    }
    return id;
  }
}

import { classesOf, Is } from "../input/characters";
import { sameName } from "../input/units";
import type { Scanner } from "./scanner";

export const NO_NAME = -1;

const CLASSES = classesOf(5);
const SLOT_BITS = 12;

const enum Slot {
  Start,
  Length,
  Id,
  Size,
}

// Which name came last time, for each name before it and each two letters that it starts with. A slot only counts
// for the text that wrote it, so all parses can share these without clearing them.
const slotOwners = new Float64Array(1 << SLOT_BITS);
const slots = new Int32Array(Slot.Size << SLOT_BITS);

/**
 * Numbers the names of a document. Markup repeats itself, so most names are foreseen from the one before, and only
 * compared in place. The others go through a `Map`, so names chosen to collide cost a constant factor and no more.
 */
export class NameIndex {
  /** By name: the last element that had an attribute of that name. */
  readonly lastOwners: number[] = [0];
  /** By name: what the attribute defaults of an element of that name count as, or -1 until that is first needed. */
  readonly defaultCosts: number[] = [0];
  readonly #ids = new Map<string, number>();
  /** The number of the latest name in a tag, inverted for an end tag. */
  #previous: number = 0;

  constructor(readonly names: string[]) {}

  /** Moves over the name at the cursor and gives its number, if it is the foreseen one. Else gives `NO_NAME`. */
  foreseen(s: Scanner): number {
    const { units, view, pos } = s;
    const slot = this.#slotAt(view, pos);
    const at = slot * Slot.Size;
    const length = slots[at + Slot.Length];
    const end = pos + length;
    const isThere =
      slotOwners[slot] === s.input.content.id &&
      end < units.length &&
      (CLASSES[units[end]] & (Is.Char | Is.Name)) === Is.Char &&
      sameName(view, slots[at + Slot.Start], pos, length);
    if (!isThere) return NO_NAME;
    s.pos = end;
    return (this.#previous = slots[at + Slot.Id]);
  }

  /** The number of the name from `start` to the cursor, which is foreseen in such a place from now on. */
  learn(s: Scanner, start: number): number {
    const slot = this.#slotAt(s.view, start);
    const id = this.idOf(s.text.slice(start, s.pos));
    slotOwners[slot] = s.input.content.id;
    slots[slot * Slot.Size + Slot.Start] = start;
    slots[slot * Slot.Size + Slot.Length] = s.pos - start;
    slots[slot * Slot.Size + Slot.Id] = id;
    return (this.#previous = id);
  }

  noteEndTag(id: number): void {
    this.#previous = ~id;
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

  #slotAt(view: DataView, pos: number): number {
    return Math.imul(view.getInt32(pos << 1, true) ^ (this.#previous << 7), 0x9e3779b1) >>> (32 - SLOT_BITS);
  }
}

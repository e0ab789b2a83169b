// A hash table of the names that JavaScript has checked and numbered, so that it is asked about each only once.

import { Unit } from "../../../base/characters/units";
import { Address, Capacity } from "../layout";
import { anyOf, equal, firstIn, splat, STOP, WIDTH } from "./bytes";
import { defaultsCost, nameId } from "./host";

/** The offsets of the fields of an entry. */
export const enum Entry {
  Length = 0,
  Id = 4,
  DefaultsCost = 8,
  /** The number of the last tag that had an attribute of this name. */
  LastTag = 12,
  Bytes = 16,
}

const SLOT_COUNT: i32 = 1 << Capacity.SlotBits;
/** Names that were chosen to collide fill the table after this many, so they cost a constant factor and no more. */
const MAX_PROBES: i32 = 8;
/** The multiplier of Fibonacci hashing. */
const GOLDEN_RATIO: u64 = ((0x9e37_79b9 as u64) << 32) | 0x7f4a_7c15;

let nextEntry: i32 = Address.Names;
/** Once the table is full, the run ends, and the next run starts with an empty table. */
export let isTableFull: bool = false;

export function forgetNames(): void {
  memory.fill(Address.Slots, 0, 4 * SLOT_COUNT);
  nextEntry = Address.Names;
  isTableFull = false;
}

/** The first byte from `start` on that is white space, "/", "=", ">", a stop or not ASCII. */
export function nameEnd(start: i32): i32 {
  let at = start;
  let ends = nameEndsIn(v128.load(at));
  while (ends === 0) ends = nameEndsIn(v128.load((at += WIDTH)));
  return at + firstIn(ends);
}

function nameEndsIn(bytes: v128): i32 {
  // As signed numbers, the bytes beyond ASCII are below the space too.
  const low = i8x16.lt_s(bytes, splat(Unit.Space + 1));
  return i8x16.bitmask(anyOf(low, equal(bytes, Unit.Equals), equal(bytes, Unit.Greater), equal(bytes, Unit.Slash)));
}

/** The entry for the name from `start` to `end`, or 0 if the productions must read it. */
export function entryFor(start: i32, end: i32): i32 {
  // A name that the window cuts off, or that goes on beyond ASCII, is longer than this range.
  if (load<i8>(end) <= STOP) return 0;
  const length = end - start;
  const hash = hashOf(start, length);
  for (let probe: i32 = 0; probe < MAX_PROBES; probe++) {
    const slot = Address.Slots + 4 * ((hash + probe) & (SLOT_COUNT - 1));
    const entry = load<i32>(slot);
    if (entry === 0) return addEntry(slot, start, length);
    if (load<i32>(entry, Entry.Length) === length && isAt(entry, start, length)) return entry;
  }
  isTableFull = true;
  return 0;
}

/** Whether the `length` bytes of an entry's name are also at `start`. */
export function isAt(entry: i32, start: i32, length: i32): bool {
  let i = 0;
  for (; length - i > WIDTH; i += WIDTH) if (differencesFrom(entry + i, start + i) !== 0) return false;
  return firstIn(differencesFrom(entry + i, start + i)) >= length - i;
}

function differencesFrom(entry: i32, at: i32): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(entry, Entry.Bytes))) ^ 0xffff;
}

/** Mixes the first and the last 8 bytes. The shift drops the bytes after a shorter name: 5 of 8 for "svg". */
function hashOf(start: i32, length: i32): i32 {
  const first = load<u64>(start) << ((64 - 8 * min<i32>(length, 8)) as u64);
  const last = select<u64>(load<u64>(start + length - 8), 0, length > 8);
  const mixed = (rotl<u64>(first * GOLDEN_RATIO, 32) + last + (length as u64)) * GOLDEN_RATIO;
  return (mixed >> (64 - Capacity.SlotBits)) as i32;
}

function addEntry(slot: i32, start: i32, length: i32): i32 {
  if (length > Capacity.NameLength) return 0;
  const entry = nextEntry;
  const end = entry + Entry.Bytes + (length | (WIDTH - 1)) + 1;
  isTableFull = end > Address.Names + Capacity.Names;
  const offset = start - Address.Window;
  const id = isTableFull ? -1 : nameId(offset, offset + length);
  if (id < 0) return 0;
  store<i32>(entry, length, Entry.Length);
  store<i32>(entry, id, Entry.Id);
  store<i32>(entry, defaultsCost(id), Entry.DefaultsCost);
  store<i32>(entry, 0, Entry.LastTag);
  memory.copy(entry + Entry.Bytes, start, length);
  store<i32>(slot, entry);
  nextEntry = end;
  return entry;
}

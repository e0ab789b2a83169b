import { Unit } from "../../../base/characters/units";
import { Flag } from "../../../tree/rows";
import { Address } from "../layout";
import { atMost, equal, firstIn, splat, STOP, WIDTH } from "./bytes";
import { extendWindow } from "./host";

/** A token that the window cuts off before it has this length is left to the productions. */
const LONG_TOKEN: i32 = 256;

let windowEnd: i32 = Address.Window;
/** `Flag.Raw` if the window has a carriage return. Any text in it may then have line ends to normalise. */
export let lineEndFlag: i32 = Flag.None;

/**
 * Puts `count` units into the window at `offset`, as a byte each: ASCII as it is, any other `Char` as a byte above
 * that, and the rest as `STOP`. So the scanning takes 16 characters at a time, and has none to check.
 */
export function narrow(offset: i32, count: i32): void {
  const target = Address.Window + offset;
  const highestByte = i16x8.extend_low_i8x16_u(splat(0xff));
  const lastBeforeSurrogates = v128.or(i16x8.shl(splat(0xd7), 8), highestByte);
  let returns = splat(0);
  for (let i: i32 = 0; i < count; i += WIDTH) {
    const first = v128.load(2 * i, Address.Units);
    const second = v128.load(2 * i, Address.Units + 16);
    const bytes = i8x16.narrow_i16x8_u(i16x8.min_u(first, highestByte), i16x8.min_u(second, highestByte));
    returns = v128.or(returns, storeChecked(target + i, bytes));
    if (v128.any_true(i16x8.sub_sat_u(i16x8.max_u(first, second), lastBeforeSurrogates)))
      checkHighUnits(target, i, count);
  }
  endWindow(offset, count, returns);
}

/** Like `narrow`, for ASCII text that is already in the window. */
export function checkAscii(offset: i32, count: i32): void {
  let returns = splat(0);
  for (let at = Address.Window + offset; at < Address.Window + offset + count; at += WIDTH)
    returns = v128.or(returns, storeChecked(at, v128.load(at)));
  endWindow(offset, count, returns);
}

/** Lists the line starts in `count` characters of the window, from `offset` on, and returns how many there are. */
export function findLines(offset: i32, count: i32): i32 {
  let next: i32 = Address.Units;
  for (let i: i32 = 0; i < count; i += WIDTH) {
    const at = Address.Window + offset + i;
    const returns = v128.andnot(equal(v128.load(at), Unit.Return), equal(v128.load(at + 1), Unit.LineFeed));
    let ends = i8x16.bitmask(v128.or(equal(v128.load(at), Unit.LineFeed), returns));
    if (count - i < WIDTH) ends &= (1 << (count - i)) - 1;
    // Most vectors have one line end or none, and to branch on which is slow.
    do {
      store<u16>(next, i + firstIn(ends) + 1);
      next += select<i32>(2, 0, ends !== 0);
      ends &= ends - 1;
    } while (ends !== 0);
  }
  return (next - Address.Units) >> 1;
}

/** Stores `STOP` for each control but white space. Returns the places of the carriage returns. */
function storeChecked(at: i32, bytes: v128): v128 {
  const isReturn = equal(bytes, Unit.Return);
  const isSpace = v128.or(v128.or(equal(bytes, Unit.Tab), equal(bytes, Unit.LineFeed)), isReturn);
  v128.store(at, v128.andnot(bytes, v128.andnot(atMost(bytes, Unit.Space - 1), isSpace)));
  return isReturn;
}

function endWindow(offset: i32, count: i32, returns: v128): void {
  windowEnd = Address.Window + offset + count;
  store<u8>(windowEnd, STOP);
  if (offset === 0) lineEndFlag = Flag.None;
  if (v128.any_true(returns)) lineEndFlag = Flag.Raw;
}

/** Stops at each half of a surrogate pair that stands alone, and at U+FFFE and U+FFFF. */
function checkHighUnits(target: i32, from: i32, count: i32): void {
  for (let i = from; i < from + WIDTH; i++) {
    const half = unitAt(i) & 0xfc00;
    let isChar = unitAt(i) < 0xfffe;
    if (half === 0xd800) isChar = i + 1 < count && (unitAt(i + 1) & 0xfc00) === 0xdc00;
    if (half === 0xdc00) isChar = i > 0 && (unitAt(i - 1) & 0xfc00) === 0xd800;
    if (!isChar) store<u8>(target + i, STOP);
  }
}

function unitAt(index: i32): i32 {
  return load<u16>(2 * index, Address.Units);
}

/**
 * Extends the window, if a token from `start` has met a `STOP` only because the window ends. Returns whether it did.
 */
export function tryExtend(start: i32, stop: i32): bool {
  return stop === windowEnd && stop - start >= LONG_TOKEN && extendWindow();
}

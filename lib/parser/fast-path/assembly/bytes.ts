// Tests on 16 bytes at once. A test returns a vector with 0xff in each place that passes, and `i8x16.bitmask` turns
// that into a bit for each, the first byte lowest. So for "ab<c<…", `equal(bytes, Less)` has the mask 0b10100, and its
// 2 trailing zeros are the offset of the first "<".

import { Unit } from "../../../base/characters/units";
import { Address } from "../layout";

export const WIDTH: i32 = 16;

/** The end of the window, or a character that XML does not allow. */
export const STOP: i32 = Unit.End;

export function byteAt(at: i32): i32 {
  return load<u8>(at);
}

for (let byte = 0; byte <= 0xff; byte++) v128.store(Address.Splats + WIDTH * byte, i8x16.splat(byte as i8));

/** V8 builds a constant vector from its halves at each use, which takes longer than to load it. */
export function splat(byte: i32): v128 {
  return v128.load(WIDTH * byte, Address.Splats);
}

export function equal(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, splat(byte));
}

export function atMost(bytes: v128, byte: i32): v128 {
  return i8x16.eq(i8x16.min_u(bytes, splat(byte)), bytes);
}

export function anyOf(first: v128, second: v128, third: v128, fourth: v128): v128 {
  return v128.or(v128.or(first, second), v128.or(third, fourth));
}

/** The offset of the first byte that is set in a mask, or 32 if none is. */
export function firstIn(mask: i32): i32 {
  return ctz(mask);
}

/** Whether the bytes at `at` start with the low `length` bytes of `token`. So "lt;" is 0x3b_74_6c. */
export function startsWith(at: i32, token: u64, length: i32): bool {
  return (load<u64>(at) ^ token) << (64 - 8 * length) === 0;
}

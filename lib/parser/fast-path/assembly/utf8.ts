// Between two runs, the memory for units and for rows is free. The bytes come in the former, and their text goes to the
// latter.

import { Address } from "../layout";
import { byteAt, firstIn, splat, WIDTH } from "./bytes";

/**
 * Decodes `count` bytes of UTF-8, which is quick where most are ASCII. Returns the number of units, or -1 at a bad
 * byte.
 */
export function decodeUtf8(count: i32): i32 {
  const end = Address.Units + count;
  v128.store(end, splat(0));
  let at: i32 = Address.Units;
  let target: i32 = Address.Rows;
  while (at < end) {
    const bytes = v128.load(at);
    v128.store(target, i16x8.extend_low_i8x16_u(bytes));
    v128.store(target, i16x8.extend_high_i8x16_u(bytes), 16);
    const beyondAscii = i8x16.bitmask(bytes);
    if (beyondAscii === 0) {
      at += WIDTH;
      target += 2 * WIDTH;
      continue;
    }
    at += firstIn(beyondAscii);
    target += 2 * firstIn(beyondAscii);
    const length = clz<i32>(~(byteAt(at) << 24));
    const codePoint = codePointAt(at, length);
    if (codePoint < 0) return -1;
    at += length;
    if (codePoint > 0xffff) {
      store<u16>(target, 0xd7c0 + (codePoint >> 10));
      target += 2;
    }
    store<u16>(target, codePoint > 0xffff ? 0xdc00 + (codePoint & 0x3ff) : codePoint);
    target += 2;
  }
  return ((target - Address.Rows) >> 1) - (at - end);
}

/**
 * The code point of a character whose first byte announces `length` bytes. -1 if it is malformed (Unicode, table 3-7).
 */
function codePointAt(at: i32, length: i32): i32 {
  if (length < 2 || length > 4) return -1;
  let codePoint = byteAt(at) & (0x7f >> length);
  for (let i: i32 = 1; i < length; i++) {
    if ((byteAt(at + i) & 0xc0) !== 0x80) return -1;
    codePoint = (codePoint << 6) | (byteAt(at + i) & 0x3f);
  }
  const least = length === 2 ? 0x80 : length === 3 ? 0x800 : 0x1_0000;
  return codePoint < least || codePoint > 0x10_ffff || (codePoint & 0x1f_f800) === 0xd800 ? -1 : codePoint;
}

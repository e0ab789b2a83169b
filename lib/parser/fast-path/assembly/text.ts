// Each function here takes the address at which its text starts. It returns the address of the end, or 0 if it does not
// accept the text.

import { Unit } from "../../../base/characters/units";
import { Flag } from "../../../tree/rows";
import { Address, Capacity } from "../layout";
import { anyOf, atMost, byteAt, equal, firstIn, startsWith, STOP, WIDTH } from "./bytes";
import { entityCost } from "./host";
import { lineEndFlag, tryExtend } from "./window";

/** The flags of the last text or value. */
export let flags: i32 = Flag.None;

/** The cost of the entities in the last text. */
export let entitiesCost: i32 = 0;

/**
 * Text, up to a "<". Text that ends at an entity with markup may continue in that entity, and is left to the
 * productions.
 */
export function textEnd(start: i32): i32 {
  entitiesCost = 0;
  let found = lineEndFlag;
  let isBlank = true;
  for (let at = start; at !== 0;) {
    let stops = textStopsIn(v128.load(at));
    let notSpaces = notSpacesIn(v128.load(at));
    for (; stops === 0; notSpaces = notSpacesIn(v128.load(at))) {
      isBlank = select<bool>(isBlank, false, notSpaces === 0);
      stops = textStopsIn(v128.load((at += WIDTH)));
    }
    isBlank = select<bool>(isBlank, false, firstIn(notSpaces) >= firstIn(stops));
    at += firstIn(stops);
    const byte = byteAt(at);
    if (byte === Unit.Less) {
      flags = found | select<i32>(Flag.Blank, Flag.None, isBlank);
      return at;
    }
    if (byte === STOP) {
      if (!tryExtend(start, at)) return 0;
      found |= lineEndFlag;
      continue;
    }
    isBlank = false;
    if (byte === Unit.CloseBracket) {
      at = bracketEnd(at);
      continue;
    }
    const end = referenceEnd(at);
    found |= Flag.Raw | select<i32>(Flag.FromEntity, Flag.None, end === 0 && at === start);
    at = end === 0 ? entityEnd(at, at - start <= Capacity.TextBeforeEntity) : end;
  }
  return 0;
}

function textStopsIn(bytes: v128): i32 {
  const brackets = equal(bytes, Unit.CloseBracket);
  return i8x16.bitmask(anyOf(equal(bytes, Unit.Less), equal(bytes, Unit.Ampersand), brackets, equal(bytes, STOP)));
}

function notSpacesIn(bytes: v128): i32 {
  return i8x16.bitmask(atMost(bytes, Unit.Space)) ^ 0xffff;
}

/** A "]" that does not start "]]>", whatever comes after the window. */
function bracketEnd(at: i32): i32 {
  const last = byteAt(at + 1) === Unit.CloseBracket ? at + 2 : at + 1;
  return byteAt(last) === STOP || (last === at + 2 && byteAt(last) === Unit.Greater) ? 0 : at + 1;
}

/** An attribute value, up to its closing `quote`. */
export function valueEnd(start: i32, quote: i32): i32 {
  flags = Flag.None;
  for (let at = start; at !== 0;) {
    let stops = valueStopsIn(v128.load(at), quote);
    while (stops === 0) stops = valueStopsIn(v128.load((at += WIDTH)), quote);
    at += firstIn(stops);
    const byte = byteAt(at);
    if (byte === quote) return at;
    if (byte === Unit.Less) return 0;
    if (byte === STOP) {
      if (!tryExtend(start, at)) return 0;
      continue;
    }
    flags = Flag.Raw;
    at = byte === Unit.Ampersand ? referenceEnd(at) : at + 1;
  }
  return 0;
}

function valueStopsIn(bytes: v128, quote: i32): i32 {
  const tabsOrLineEnds = atMost(bytes, Unit.Return);
  return i8x16.bitmask(
    anyOf(equal(bytes, quote), equal(bytes, Unit.Less), equal(bytes, Unit.Ampersand), tabsOrLineEnds),
  );
}

/** The data of a comment or a CDATA section, up to the first `mark` that another follows. */
export function doubledMark(start: i32, mark: i32): i32 {
  let stops = 0;
  let at = start - WIDTH;
  while (stops === 0) {
    const bytes = v128.load((at += WIDTH));
    const doubled = v128.and(equal(bytes, mark), equal(v128.load(at + 1), mark));
    stops = i8x16.bitmask(v128.or(doubled, equal(bytes, STOP)));
  }
  return byteAt(at + firstIn(stops)) === mark ? at + firstIn(stops) : 0;
}

/** A predefined entity or a character reference. */
function referenceEnd(start: i32): i32 {
  const at = start + 1;
  if (startsWith(at, 0x3b_74_6c, 3) || startsWith(at, 0x3b_74_67, 3)) return at + 3; // "lt;" and "gt;"
  if (startsWith(at, 0x3b_70_6d_61, 4)) return at + 4; // "amp;"
  if (startsWith(at, 0x3b_74_6f_75_71, 5) || startsWith(at, 0x3b_73_6f_70_61, 5)) return at + 5; // "quot;" and "apos;"
  return byteAt(at) === Unit.Hash ? numberEnd(at + 1) : 0;
}

/** A reference with an ASCII name, to an entity that is only characters. */
function entityEnd(start: i32, mayBeLonger: bool): i32 {
  let at = start + 1;
  while (load<i8>(at) > (Unit.Ampersand as i8) && byteAt(at) !== Unit.Semicolon && byteAt(at) !== Unit.Less) at++;
  const cost = byteAt(at) === Unit.Semicolon ? entityCost(start - Address.Window, at + 1 - Address.Window) : -1;
  entitiesCost += cost;
  return cost < 0 || (cost > at + 1 - start && !mayBeLonger) ? 0 : at + 1;
}

/** The rest of a character reference, after its "&#". */
function numberEnd(start: i32): i32 {
  const radix: u32 = byteAt(start) === Unit.LowerX ? 16 : 10;
  let at = radix === 16 ? start + 1 : start;
  let codePoint: u32 = 0;
  for (; digitAt(at) < radix && codePoint <= 0x10ffff; at++) codePoint = codePoint * radix + digitAt(at);
  return byteAt(at) === Unit.Semicolon && isChar(codePoint) ? at + 1 : 0;
}

/** 16 for a byte that is no hexadecimal digit. */
function digitAt(at: i32): u32 {
  const decimal = (byteAt(at) - Unit.Zero) as u32;
  const letter = ((byteAt(at) | 0x20) - Unit.LowerA) as u32;
  return decimal < 10 ? decimal : letter < 6 ? 10 + letter : 16;
}

function isChar(codePoint: u32): bool {
  if (codePoint < 0x20) return codePoint === 0x09 || codePoint === 0x0a || codePoint === 0x0d;
  return (
    codePoint < 0xd800 || (codePoint >= 0xe000 && codePoint < 0xfffe) || (codePoint > 0xffff && codePoint <= 0x10ffff)
  );
}

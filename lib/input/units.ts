import { Unit } from "./characters";
import { NodeBuffer } from "./memory";

const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** The functions below read this many units at a time. */
const STRIDE = 4;

/**
 * The UTF-16 units of `text`, then a zero and room for one stride over it. Scanning these is much faster than
 * `charCodeAt`, which works out the string's representation on every call, and the zero stops every scanning loop
 * without a length check.
 */
export function toUnits(text: string): Uint16Array {
  const { length } = text;
  if (NodeBuffer === undefined || !IS_LITTLE_ENDIAN) {
    const units = new Uint16Array(length + STRIDE);
    for (let i = 0; i < length; i++) units[i] = text.charCodeAt(i);
    return units;
  }
  const bytes = NodeBuffer.allocUnsafe(2 * (length + STRIDE));
  bytes.write(text, "utf16le");
  const units = new Uint16Array(bytes.buffer, bytes.byteOffset, length + STRIDE);
  units[length] = Unit.End;
  return units;
}

/**
 * Two units in one 32-bit integer. A subtraction marks each half that was the smaller, by setting its sign bit, so
 * `(pair ^ both) - One` marks a half that is equal. The units that are no characters have that bit anyway.
 */
const enum Pair {
  One = 0x0001_0001,
  /** 0x8000_8000, as a signed integer. */
  Signs = -0x7fff_8000,
  Tabs = 0x0009_0009,
  Spaces = 0x0020_0020,
  Less = 0x003c_003c,
  /** The only bit in which "<" and ">" differ. */
  AngleBit = 0x0002_0002,
  Greater = 0x003e_003e,
  /** Flipping these bits sorts the characters after the controls as & ' $ % " # and the space. */
  Shuffle = 0x0006_0006,
  AfterAmpersand = 0x0021_0021,
  AfterQuotes = 0x0025_0025,
}

function marksInValue(pair: number): number {
  return ((pair ^ Pair.Shuffle) - Pair.AfterQuotes) | ((pair ^ Pair.Less) - Pair.One);
}

function marksInText(pair: number): number {
  return ((pair ^ Pair.Shuffle) - Pair.AfterAmpersand) | (((pair | Pair.AngleBit) ^ Pair.Greater) - Pair.One);
}

/** The first of the four units at `byte` that is marked. Bit 15 is the mark of the earlier unit of a pair. */
function firstMarked(byte: number, first: number, second: number): number {
  const unit = byte >> 1;
  if (!IS_LITTLE_ENDIAN) return unit;
  return (first & Pair.Signs) !== 0 ? unit + 1 - ((first >> 15) & 1) : unit + 3 - ((second >> 15) & 1);
}

/** Leaps over `Is.PlainValue` characters. It may halt early, never late. `| 0` spares V8 a check for overflow. */
export function leapInValue(view: DataView, from: number): number {
  for (let byte = from << 1; ; byte = (byte + 8) | 0) {
    const first = marksInValue(view.getInt32(byte, IS_LITTLE_ENDIAN));
    const second = marksInValue(view.getInt32((byte + 4) | 0, IS_LITTLE_ENDIAN));
    if (((first | second) & Pair.Signs) !== 0) return firstMarked(byte, first, second);
  }
}

/** Leaps over `Is.PlainText` characters in the same way. */
export function leapInText(view: DataView, from: number): number {
  for (let byte = from << 1; ; byte = (byte + 8) | 0) {
    const first = marksInText(view.getInt32(byte, IS_LITTLE_ENDIAN));
    const second = marksInText(view.getInt32((byte + 4) | 0, IS_LITTLE_ENDIAN));
    if (((first | second) & Pair.Signs) !== 0) return firstMarked(byte, first, second);
  }
}

/** Leaps over spaces or tabs, two at a time. */
export function leapInIndent(view: DataView, from: number): number {
  for (let byte = from << 1; ; byte = (byte + 4) | 0) {
    const pair = view.getInt32(byte, IS_LITTLE_ENDIAN);
    if (pair !== Pair.Spaces && pair !== Pair.Tabs) return byte >> 1;
  }
}

/** Whether the name at `first` is also at `second`. It may miss a name that ends in a rare letter, which reads as NaN. */
export function sameName(view: DataView, first: number, second: number, length: number): boolean {
  const a = 2 * first;
  const b = 2 * second;
  if (length < STRIDE) {
    for (let i = 0; i < 2 * length; i += 2)
      if (view.getUint16(a + i, true) !== view.getUint16(b + i, true)) return false;
    return true;
  }
  const last = 2 * (length - STRIDE);
  for (let i = 0; i < last; i += 8) if (view.getFloat64(a + i, true) !== view.getFloat64(b + i, true)) return false;
  return view.getFloat64(a + last, true) === view.getFloat64(b + last, true);
}

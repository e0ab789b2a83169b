import { Unit } from "./characters";

const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
/** Node copies a string in bulk. It is looked up, not imported, so that browsers need no shim. */
const NodeBuffer = IS_LITTLE_ENDIAN ? (globalThis as { Buffer?: BufferConstructor }).Buffer : undefined;

/** The functions below read this many units at a time. */
const STRIDE = 4;

/**
 * The UTF-16 units of `text`, then a zero and room for one stride over it. Scanning these is much faster than
 * `charCodeAt`, which works out the string's representation on every call, and the zero stops every scanning loop
 * without a length check.
 */
export function toUnits(text: string): Uint16Array {
  const { length } = text;
  if (NodeBuffer === undefined) {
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
 * Two units in one 32-bit integer. A subtraction sets the sign bit of each half that was the smaller, so
 * `(pair ^ both) - One` marks a half that is equal.
 */
const enum Pair {
  One = 0x0001_0001,
  /** 0x8000_8000, as a signed integer. */
  Sign = -0x7fff_8000,
  Space = 0x0020_0020,
  Ampersand = 0x0026_0026,
  Apostrophe = 0x0027_0027,
  Less = 0x003c_003c,
  CloseBracket = 0x005d_005d,
  /** The only bits in which the two quotes, "&" and "#" differ. */
  QuoteBits = 0x0005_0005,
}

/** Marks "<", the controls, and all from #x8000 up, where the units that are no characters lie. */
function marks(pair: number): number {
  return pair | (pair - Pair.Space) | ((pair ^ Pair.Less) - Pair.One);
}

function marksInValue(pair: number): number {
  return marks(pair) | (((pair | Pair.QuoteBits) ^ Pair.Apostrophe) - Pair.One);
}

function marksInText(pair: number): number {
  return marks(pair) | ((pair ^ Pair.Ampersand) - Pair.One) | ((pair ^ Pair.CloseBracket) - Pair.One);
}

/** Leaps over `Is.PlainValue` characters. It may halt early, never late. `| 0` spares V8 a check for overflow. */
export function leapInValue(view: DataView, from: number): number {
  for (let byte = from << 1; ; byte = (byte + 8) | 0) {
    const first = view.getInt32(byte, IS_LITTLE_ENDIAN);
    const second = view.getInt32((byte + 4) | 0, IS_LITTLE_ENDIAN);
    if (((marksInValue(first) | marksInValue(second)) & Pair.Sign) !== 0) return byte >> 1;
  }
}

/** Leaps over `Is.PlainText` characters in the same way. */
export function leapInText(view: DataView, from: number): number {
  for (let byte = from << 1; ; byte = (byte + 8) | 0) {
    const first = view.getInt32(byte, IS_LITTLE_ENDIAN);
    const second = view.getInt32((byte + 4) | 0, IS_LITTLE_ENDIAN);
    if (((marksInText(first) | marksInText(second)) & Pair.Sign) !== 0) return byte >> 1;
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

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

/** Two units in one 32-bit integer. A subtraction sets the sign bit of each half that was the smaller. */
const enum Pair {
  One = 0x0001_0001,
  /** 0x8000_8000, as a signed integer. */
  Sign = -0x7fff_8000,
  Space = 0x0020_0020,
  Ampersand = 0x0026_0026,
  Less = 0x003c_003c,
}

/** Sets a sign bit if `pair` has a control character, a unit from #x8000 up, "&", "<" or the unit of `other`. */
function stops(pair: number, other: number): number {
  const matches = ((pair ^ Pair.Ampersand) - Pair.One) | ((pair ^ Pair.Less) - Pair.One) | ((pair ^ other) - Pair.One);
  return pair | (pair - Pair.Space) | matches;
}

/** Leaps over legal characters that are not "&", "<", a line end, a tab or `stop`. It may halt early, never late. */
export function leap(view: DataView, from: number, stop: Unit): number {
  const other = stop | (stop << 16);
  for (let pos = from; ; pos += STRIDE) {
    const first = view.getInt32(2 * pos, IS_LITTLE_ENDIAN);
    const second = view.getInt32(2 * pos + 4, IS_LITTLE_ENDIAN);
    if (((stops(first, other) | stops(second, other)) & Pair.Sign) !== 0) return pos;
  }
}

/** Whether the name at `first` is also at `second`. It may miss a name that ends in a rare letter, which reads as NaN. */
export function sameName(view: DataView, first: number, second: number, length: number): boolean {
  if (length < STRIDE) {
    for (let i = 0; i < length; i++)
      if (view.getUint16(2 * (first + i), true) !== view.getUint16(2 * (second + i), true)) return false;
    return true;
  }
  const last = length - STRIDE;
  for (let i = 0; i < last; i += STRIDE)
    if (view.getFloat64(2 * (first + i), true) !== view.getFloat64(2 * (second + i), true)) return false;
  return view.getFloat64(2 * (first + last), true) === view.getFloat64(2 * (second + last), true);
}

const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
/** Node copies a string in bulk. It is looked up, not imported, so that browsers need no shim. */
const NodeBuffer = IS_LITTLE_ENDIAN ? (globalThis as { Buffer?: BufferConstructor }).Buffer : undefined;

/**
 * The UTF-16 units of `text`, then a zero. Scanning these is much faster than `charCodeAt`, which works out the
 * string's representation on every call, and the zero stops every scanning loop without a length check.
 */
export function toUnits(text: string): Uint16Array {
  const { length } = text;
  if (NodeBuffer === undefined) {
    const units = new Uint16Array(length + 1);
    for (let i = 0; i < length; i++) units[i] = text.charCodeAt(i);
    return units;
  }
  const bytes = NodeBuffer.allocUnsafe(2 * length + 2);
  bytes.write(text, "utf16le");
  const units = new Uint16Array(bytes.buffer, bytes.byteOffset, length + 1);
  units[length] = 0;
  return units;
}

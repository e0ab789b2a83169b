/** Node can allocate without clearing, and copy a string in bulk. It is looked up, so that browsers need no shim. */
export const NodeBuffer = (globalThis as { Buffer?: BufferConstructor }).Buffer;

/** An array for those who write each item before they read it. */
export function unclearedInt32Array(length: number): Int32Array {
  if (NodeBuffer === undefined) return new Int32Array(length);
  return new Int32Array(NodeBuffer.allocUnsafeSlow(length * Int32Array.BYTES_PER_ELEMENT).buffer, 0, length);
}

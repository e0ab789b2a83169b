/** Node can allocate without clearing, and copy a string in bulk. Looked up, so that browsers need no shim. */
export const NodeBuffer = (globalThis as { Buffer?: BufferConstructor }).Buffer;

/** Allocating an `ArrayBuffer` takes longer than parsing a small document, so small arrays share one of this length. */
const POOL_LENGTH = 1024;
let pool = new ArrayBuffer(0);
let poolUsed = POOL_LENGTH;

/** Returns an array with arbitrary contents. The caller must write each item before reading it. */
export function unclearedInt32Array(length: number): Int32Array {
  const size = Int32Array.BYTES_PER_ELEMENT;
  if (length > POOL_LENGTH / 4) {
    const buffer = NodeBuffer?.allocUnsafeSlow(length * size).buffer ?? new ArrayBuffer(length * size);
    return new Int32Array(buffer, 0, length);
  }
  if (poolUsed + length > POOL_LENGTH) [pool, poolUsed] = [new ArrayBuffer(POOL_LENGTH * size), 0];
  poolUsed += length;
  return new Int32Array(pool, (poolUsed - length) * size, length);
}

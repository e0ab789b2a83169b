import { parse } from "../../dist/index.js";
import { sixFiles } from "./corpus.mjs";
import { printTable, times } from "./measure.mjs";

const COPIES = 10;

/** The heap, the typed arrays and the long strings outside the heap that are still reachable. */
export async function liveBytes() {
  // Array buffers are freed after the collection that finds them dead.
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc();
    await new Promise(setImmediate);
  }
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/**
 * Measures a tree before any node is read, as node objects are created on demand. The fast path's memory, under 1 MB, is
 * shared by all documents and is not counted.
 */
export async function memory(corpus) {
  const files = sixFiles(corpus);
  const cells = [];
  for (const { text, bytes } of files) {
    parse(text);
    const before = await liveBytes();
    const roots = Array.from({ length: COPIES }, () => parse(text).documentElement);
    cells.push(times(((await liveBytes()) - before) / roots.length / bytes.length));
    roots.length = 0;
  }
  printTable(
    "Memory that a document retains beyond its source",
    ["", ...files.map(({ name }) => name)],
    [["÷ file size", ...cells]],
  );
}

/** Code to run before xmlvet loads. It counts the rows that the fast path writes, in the global `rowsFromFastPath`. */
export const FAST_PATH_SPY = `
  globalThis.rowsFromFastPath = 0;
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct(Instance, args) {
      const { exports } = new Instance(...args);
      const run = (...places) => {
        exports.run(...places);
        globalThis.rowsFromFastPath += new Int32Array(exports.memory.buffer)[1];
      };
      return { exports: { ...exports, run } };
    },
  });`;

/** Long enough to start the fast path, which parses the 600 nodes in the root except at the edges of its window. */
export const PLAIN_DOCUMENT = `<!DOCTYPE r [<!ELEMENT r ANY><!ELEMENT e ANY><!ATTLIST e a CDATA #IMPLIED>]><r>${'<e a="1">é</e>'.repeat(200)}</r>`;

/** A program to run before xmlvet. It keeps in `rowsFromLane` how many rows the vector lane has written. */
export const LANE_SPY = `
  globalThis.rowsFromLane = 0;
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct(Instance, args) {
      const { exports } = new Instance(...args);
      const run = (...places) => {
        exports.run(...places);
        globalThis.rowsFromLane += new Int32Array(exports.memory.buffer)[1];
      };
      return { exports: { ...exports, run } };
    },
  });`;

/** Long enough for the lane, which takes all of the 600 nodes in the root but those at the edges of its window. */
export const PLAIN_DOCUMENT = `<!DOCTYPE r [<!ELEMENT r ANY><!ELEMENT e ANY><!ATTLIST e a CDATA #IMPLIED>]><r>${'<e a="1">é</e>'.repeat(200)}</r>`;

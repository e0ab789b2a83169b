// node --expose-gc held.js CASE: prints the peak of live memory, in bytes, while a long stream is read.
const { checkAsync, parseStream } = require("../../../dist");
const { bibliography } = require("../../support/bibliography");

const SIZE = 60e6;
let most = 0;

async function held() {
  for (let pass = 0; pass < 2; pass++) {
    globalThis.gc();
    await new Promise(setImmediate);
  }
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/** Passes the chunks on, and measures the live memory every 10 MB. */
async function* measured(chunks) {
  const all = chunks[Symbol.iterator]();
  yield all.next().value;
  let [before, length] = [null, 0];
  for (const chunk of all) {
    before ??= await held();
    if (Math.floor(length / 1e7) < Math.floor((length += chunk.length) / 1e7))
      most = Math.max(most, (await held()) - before);
    yield chunk;
  }
}

function* repeated(start, piece, end) {
  yield Buffer.from(start);
  for (let length = 0, i = 0; length < SIZE;) {
    const chunk = Buffer.from(Array.from({ length: 1000 }, () => piece(i++)).join(""));
    length += chunk.length;
    yield chunk;
  }
  yield Buffer.from(end);
}

const DOCTYPE = '<!DOCTYPE r [<!ELEMENT r ANY><!ATTLIST r id ID #IMPLIED to IDREF #IMPLIED><!ENTITY e " ">]>';
const checked = (chunks) => checkAsync(measured(chunks)).then((diagnostics) => diagnostics.length);
const padding = "x".repeat(100);

const CASES = {
  records: () => checked(bibliography(SIZE)),
  text: () => checked(repeated(`${DOCTYPE}<r>`, () => `${padding}&amp;\n`, "</r>")),
  "text with entities": () => checked(repeated(`${DOCTYPE}<r>`, () => `${padding}&e;\n`, "</r>")),
  cdata: () => checked(repeated(`${DOCTYPE}<r><![CDATA[`, () => `${padding}<]]\n`, "]]></r>")),
  "space after the root": () => checked(repeated(`${DOCTYPE}<r/>`, () => " ".repeat(100), "")),
  "400,000 IDs": () =>
    checked(
      repeated(
        `${DOCTYPE}<r><r id="i-1"/>`,
        (i) => `<r id="i${i}" to="i${i - 1}">${padding}${"é".repeat(8)}</r>`,
        "</r>",
      ),
    ),
  async "a record in a hundred"() {
    const kept = [];
    let count = 0;
    for await (const record of parseStream(measured(bibliography(SIZE)))) if (count++ % 100 === 0) kept.push(record);
    return kept.filter((record) => record.firstElementChild.tagName !== "author").length;
  },
};

CASES[process.argv[2]]().then((faults) => console.log(JSON.stringify({ faults, most })));

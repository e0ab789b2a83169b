// Prints the megabytes that stay alive when a server keeps one thing from each of 20 documents of 4 MB:
// node --expose-gc retain.js THING
const xmlvet = require("../../dist");

const { catalogResolver, DtdCache, formatDiagnostic, parse, parseAsync, parseDtd, serialize, validate } = xmlvet;
// V8 copies a slice of fewer than 13 characters, so every name is longer.
const NAME = "a-name-that-is-a-slice";
const DTD = `<!ELEMENT r (${NAME}|${NAME}2)><!ELEMENT ${NAME} ANY>
  <!ATTLIST r listed (${NAME}|b) #IMPLIED fixed CDATA #FIXED "${NAME}" to IDREF #IMPLIED>`;
const large = (text) => Buffer.from(`${text}<!--${" ".repeat(4e6)}-->`);
const faulty = () =>
  large(`<!DOCTYPE ${NAME} [${DTD}<!ENTITY ${NAME} "<r/>">]><r listed="c" fixed="c" to="${NAME}">${NAME}&${NAME};</r>`);
const external = (i) => large(`<!DOCTYPE ${NAME} PUBLIC "${NAME}" "http://example.org/${NAME}/${i}"><r/>`);

function errorOf(work) {
  try {
    work();
  } catch (error) {
    if (error instanceof xmlvet.XmlError) return error;
    throw error;
  }
  throw new Error("nothing was thrown");
}

const failing = ({ systemId }) => {
  throw new Error(systemId);
};
const cache = new DtdCache();
const dtd = parseDtd(DTD);
const ofDtd = () => DTD;
const mapping = catalogResolver(["file:///catalog"], ({ url }) =>
  url === "file:///catalog"
    ? `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
        <rewriteSystem systemIdStartString="http://example.org/" rewritePrefix="dtd/"/></catalog>`
    : "",
);

const KEPT = {
  diagnostics: () => validate(parse(faulty()), { warnings: true }),
  "formatted diagnostics": () => validate(parse(faulty())).map((each) => formatDiagnostic(each)),
  "an error": () => errorOf(() => parse(large(`<${NAME}></r>`))),
  "an error at a limit": () => errorOf(() => parse(large(`<r><${NAME}/></r>`), { limits: { maxDepth: 1 } })),
  "an error about bytes": () => errorOf(() => parse(Buffer.concat([large("<r/>"), Buffer.of(0xff)]))),
  "an error with a cause": (i) => errorOf(() => parse(external(i), { resolver: failing })),
  "a rejection": (i) =>
    parseAsync(external(i), { resolver: async (request) => failing(request) }).catch((error) => error),
  "the list of what was not read": (i) => parse(external(i)).unread,
  "the requests to a resolver": (i) => {
    const requests = [];
    parse(external(i), { resolver: (request) => void requests.push(request) });
    return requests;
  },
  "a location": (i) => parse(external(i)).documentElement.location,
  "a serialized node": () => serialize(parse(faulty()).documentElement.firstChild),
  "a cache": (i) => validate(parse(external(i), { resolver: ofDtd, cache })).length,
  "a cache, with long version numbers": (i) =>
    parse(`<?xml version="1.${"0".repeat(4e6)}${i}"?><!DOCTYPE r SYSTEM "a"><r/>`, { resolver: ofDtd, cache }).unread,
  "a DTD to validate against": () => validate(parse(faulty()), { dtd }).length,
  "a catalog resolver": (i) => parse(external(i), { resolver: mapping }).unread,
  "a catalog resolver, asked for ever new names": (i) => {
    const declare = (_, j) => `<!ENTITY % p${j} SYSTEM "http://example.org/${"x".repeat(4000)}/${i}/${j}">%p${j};`;
    return parse(`<!DOCTYPE r [${Array.from({ length: 300 }, declare).join("")}]><r/>`, { resolver: mapping }).unread;
  },
};

async function liveMegabytes() {
  // V8 always keeps the last text that a regular expression matched, so replace it with a short one.
  /./.test("another");
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc();
    await new Promise(setImmediate);
  }
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 1e6;
}

async function main(make) {
  const before = await liveMegabytes();
  const kept = [];
  for (let i = 0; i < 20; i++) kept.push(await make(i));
  console.log(JSON.stringify({ megabytes: (await liveMegabytes()) - before, count: kept.length }));
}

module.exports = { KEPT };
if (require.main === module) main(KEPT[process.argv[2]]);

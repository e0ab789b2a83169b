import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DtdValidator, XmlDtd } from "libxml2-wasm";
import libxmljs from "libxmljs2";
import { DtdCache, parse, validate } from "../../dist/index.js";
import { fileResolver } from "../../dist/node.js";
import { PARSERS, READERS, usingWasm } from "./contenders.mjs";
import { filesIn, load, sixFiles } from "./corpus.mjs";
import { figure, geometricMean, printTable, race, ratio, times, withSpread } from "./measure.mjs";

const TINY = `<?xml version="1.0"?><order id="1042" currency="EUR"><customer>Ada</customer><item sku="A-7" count="2">Blue pencil</item><item sku="B-3" count="1">Ink &amp; blotter</item><note>Thanks</note></order>`;

function bound(works, input) {
  return Object.fromEntries(Object.entries(works).map(([name, work]) => [name, () => (work.parse ?? work)(input)]));
}

function label(name) {
  return PARSERS[name]?.note ? `${name} (${PARSERS[name].note})` : name;
}

async function throughput(title, works, files, peer) {
  const results = [];
  for (const file of files) results.push(await race(bound(works, file)));
  const speeds = (name) => files.map((file, i) => file.bytes.length / 1000 / results[i][name].time);
  const rows = Object.keys(works).map((name) => [
    label(name),
    ...speeds(name).map((speed, i) => withSpread(speed, results[i][name])),
    figure(geometricMean(speeds(name))),
  ]);
  const ratios = results.map((result) => ratio(result[peer], result.xmlvet));
  rows.push([`**xmlvet ÷ ${peer}**`, ...ratios.map(times), `**${times(geometricMean(ratios))}**`]);
  printTable(`${title}, in MB/s`, ["", ...files.map(({ name }) => name), "mean"], rows);
}

export async function parsing(corpus) {
  const files = sixFiles(corpus);
  for (const file of files) {
    const expected = PARSERS.xmlvet.count(file);
    for (const [name, { count }] of Object.entries(PARSERS))
      assert.equal(count(file), expected, `${name} counts other elements in ${file.name}`);
  }
  await throughput("Parse", PARSERS, files, "libxmljs2");
}

export async function reading(corpus) {
  await throughput("Parse, then read every name, attribute value and text", READERS, sixFiles(corpus), "parse-xml");
}

export async function tiny() {
  const results = await race(bound(PARSERS, { text: TINY, bytes: Buffer.from(TINY) }));
  const rows = Object.entries(results).map(([name, result]) => [
    label(name),
    withSpread(1000 * result.time, result),
    times(ratio(result, results.xmlvet)),
  ]);
  printTable(`Parse ${TINY.length} bytes`, ["", "µs", "÷ xmlvet"], rows);
}

export async function validating(corpus) {
  const options = { resolver: fileResolver({ roots: [corpus] }), cache: new DtdCache() };
  const ldml = new DtdValidator(XmlDtd.fromBuffer(readFileSync(join(corpus, "cldr/common/dtd/ldml.dtd"))));
  const ownDtd = (document) => new DtdValidator(document.dtd).validate(document);
  const sets = [
    ["freedesktop.org.xml", [load(join(corpus, "mime/freedesktop.org.xml"))], ownDtd],
    ["CLDR", filesIn(join(corpus, "cldr/common/main")).map(load), (document) => ldml.validate(document)],
  ];
  const rows = [];
  for (const [name, files, validateInWasm] of sets) {
    const each = (check) => () => files.forEach(check);
    const results = await race({
      xmlvet: each(({ text, url }) => assert.deepEqual(validate(parse(text, { ...options, url })), [])),
      bytes: each(({ bytes, url }) => assert.deepEqual(validate(parse(bytes, { ...options, url })), [])),
      native: each(({ bytes, path }) =>
        assert.deepEqual(libxmljs.parseXml(bytes, { dtdvalid: true, compact: true, baseUrl: path }).errors, []),
      ),
      wasm: each(({ bytes }) => usingWasm(bytes, validateInWasm)),
    });
    const best = results.native.time < results.wasm.time ? results.native : results.wasm;
    const cells = Object.values(results).map((result) => withSpread(result.time, result));
    rows.push([name, ...cells, `**${times(ratio(best, results.xmlvet))}**`]);
  }
  const header = [
    "",
    "xmlvet",
    "xmlvet, from bytes",
    "libxmljs2 (cannot reuse a DTD)",
    "libxml2-wasm",
    "faster binding ÷ xmlvet",
  ];
  printTable("Parse and validate, in ms", header, rows);
}

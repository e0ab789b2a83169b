import assert from "node:assert/strict";
import { join } from "node:path";
import { PARSERS } from "./contenders.mjs";
import { filesIn, sixFiles } from "./corpus.mjs";
import { raceTable } from "./processes.mjs";
import { figure, geometricMean, printTable, ratio, times, withSpread } from "./measure.mjs";

const TINY = `<?xml version="1.0"?><order id="1042" currency="EUR"><customer>Ada</customer><item sku="A-7" count="2">Blue pencil</item><item sku="B-3" count="1">Ink &amp; blotter</item><note>Thanks</note></order>`;

function label(name) {
  return PARSERS[name]?.note ? `${name} (${PARSERS[name].note})` : name;
}

/** `pairs` are the contenders whose ratio is printed, where both have run. */
async function throughput(title, table, files, pairs, together) {
  const results = await raceTable(
    table,
    files.map(({ path }) => [{ path }]),
    together,
  );
  const speeds = (name) => files.map((file, i) => file.bytes.length / 1000 / results[i][name].time);
  const rows = Object.keys(results[0]).map((name) => [
    label(name),
    ...speeds(name).map((speed, i) => withSpread(speed, results[i][name])),
    figure(geometricMean(speeds(name))),
  ]);
  for (const [ours, peer] of pairs.filter((pair) => pair.every((name) => name in results[0]))) {
    const ratios = results.map((result) => ratio(result[peer], result[ours]));
    rows.push([`**${ours} ÷ ${peer}**`, ...ratios.map(times), `**${times(geometricMean(ratios))}**`]);
  }
  printTable(`${title}, in MB/s`, ["", ...files.map(({ name }) => name), "mean"], rows);
}

export async function parsing(corpus, together) {
  const files = sixFiles(corpus);
  for (const file of files) {
    const expected = PARSERS.xmlvet.count(file);
    for (const [name, { count }] of Object.entries(PARSERS))
      assert.equal(count(file), expected, `${name} counts other elements in ${file.name}`);
  }
  const pairs = [
    ["xmlvet", "libxmljs2"],
    ["xmlvet, from bytes", "libxmljs2"],
    ["xmlvet, without WebAssembly", "libxmljs2"],
    ["xmlvet, from bytes", "pugixml"],
  ];
  await throughput("Parse", "PARSERS", files, pairs, together);
}

export async function reading(corpus, together) {
  await throughput(
    "Parse, then read every name, attribute value and text",
    "READERS",
    sixFiles(corpus),
    [["xmlvet", "parse-xml"]],
    together,
  );
}

export async function converting(corpus, together) {
  const pairs = [["xmlvet", "fast-xml-parser"]];
  await throughput("Parse into plain data", "CONVERTERS", sixFiles(corpus), pairs, together);
}

export async function tiny(corpus, together) {
  const [results] = await raceTable("PARSERS", [[{ text: TINY }]], together);
  const rows = Object.entries(results).map(([name, result]) => [
    label(name),
    withSpread(1000 * result.time, result),
    times(ratio(result, results.xmlvet)),
  ]);
  printTable(`Parse ${TINY.length} bytes`, ["", "µs", "÷ xmlvet"], rows);
}

export async function validating(corpus, together) {
  const dtd = "cldr/common/dtd/ldml.dtd";
  const jobs = {
    "freedesktop.org.xml": [{ corpus, path: join(corpus, "mime/freedesktop.org.xml") }],
    CLDR: filesIn(join(corpus, "cldr/common/main")).map((path) => ({ corpus, path, dtd })),
  };
  const results = await raceTable("VALIDATORS", Object.values(jobs), together);
  const rows = Object.keys(jobs).map((name, i) => {
    const { xmlvet, "xmlvet, from bytes": fromBytes, libxmljs2: native, "libxml2-wasm": wasm } = results[i];
    const cells = Object.values(results[i]).map((result) => withSpread(result.time, result));
    const faster = native.time < wasm.time ? native : wasm;
    return [name, ...cells, times(ratio(faster, xmlvet)), `**${times(ratio(faster, fromBytes))}**`];
  });
  const names = Object.keys(results[0]).map((name) => (name === "libxmljs2" ? `${name} (cannot reuse a DTD)` : name));
  printTable("Parse and validate, in ms", ["", ...names, "faster binding ÷ xmlvet", "÷ xmlvet, from bytes"], rows);
}

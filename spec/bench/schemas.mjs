// XML Schema: the real vocabularies of ../shared/schemas, against libxml2-wasm.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { XmlDocument, xmlCleanupInputProvider, xmlRegisterInputProvider, XsdValidator } from "libxml2-wasm";
import { parse, validate } from "../../dist/index.js";
import { parseSchema } from "../../dist/xsd.js";
import { figure, geometricMean, printTable, race, ratio, sampler, times, withSpread } from "./measure.mjs";

/** Returns a function that reads a file by its URL or through the catalog, and from memory after the first time. */
function readerFor(folder) {
  const entries = readFileSync(join(folder, "catalog.xml"), "utf8").matchAll(/<uri name="(.*?)" uri="(.*?)"/g);
  const mapped = new Map(Array.from(entries, ([, name, path]) => [name, join(folder, path)]));
  const known = new Map();
  return (url) => {
    const path = mapped.get(url) ?? (url.startsWith("file:") ? fileURLToPath(url) : null);
    if (path !== null && !known.has(path)) known.set(path, readFileSync(path));
    return known.get(path);
  };
}

/** libxml2-wasm reads files only through callbacks like these. */
function inputProvider(read) {
  const open = [null];
  return {
    match: (url) => read(url) !== undefined,
    open: (url) => open.push({ bytes: read(url), at: 0 }) - 1,
    read(handle, buffer) {
      const file = open[handle];
      const part = file.bytes.subarray(file.at, file.at + buffer.length);
      buffer.set(part);
      file.at += part.length;
      return part.length;
    },
    close(handle) {
      open[handle] = null;
      return true;
    },
  };
}

function compileInWasm(bytes, url) {
  const document = XmlDocument.fromBuffer(bytes, { url });
  const validator = XsdValidator.fromDoc(document);
  return { validator, dispose: () => [validator, document].forEach((each) => each.dispose()) };
}

/** Throws if the document is not valid. */
function validateInWasm(validator, bytes) {
  const document = XmlDocument.fromBuffer(bytes);
  try {
    validator.validate(document);
  } finally {
    document.dispose();
  }
}

function passes(work) {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

export async function schemas(corpus) {
  const folder = join(corpus, "../schemas");
  const read = readerFor(folder);
  const resolver = ({ url }) => url && read(url);
  xmlRegisterInputProvider(inputProvider(read));
  const [rows, speeds, costs] = [[], [], []];
  for (const vocabulary of JSON.parse(readFileSync(join(folder, "index.json"), "utf8"))) {
    const url = pathToFileURL(join(folder, vocabulary.schema)).href;
    const [schema, wasm] = [parseSchema(read(url), { url, resolver }), compileInWasm(read(url), url)];
    // libxml2 stops early in a document that it rejects, so only those that both accept are timed.
    const documents = Object.entries(vocabulary.documents)
      .flatMap(([path, verdict]) => (verdict === "valid" ? [readFileSync(join(folder, path))] : []))
      .filter((bytes) => passes(() => validateInWasm(wasm.validator, bytes)));
    const validating = await race({
      ours: sampler(() => documents.forEach((bytes) => assert.equal(validate(parse(bytes), { schema }).length, 0))),
      parsing: sampler(() => documents.forEach((bytes) => parse(bytes))),
      wasm: sampler(() => documents.forEach((bytes) => validateInWasm(wasm.validator, bytes))),
    });
    const compiling = await race(
      {
        ours: sampler(() => parseSchema(read(url), { url, resolver })),
        wasm: sampler(() => compileInWasm(read(url), url).dispose()),
      },
      { rounds: 11 },
    );
    wasm.dispose();
    const kilobytes = documents.reduce((sum, bytes) => sum + bytes.length, 0) / 1000;
    speeds.push(ratio(validating.wasm, validating.ours));
    costs.push(ratio(compiling.ours, compiling.wasm));
    rows.push([
      vocabulary.name,
      `${documents.length} of ${figure(kilobytes / documents.length)} kB`,
      ...[validating.ours, validating.wasm].map((result) => withSpread(kilobytes / result.time, result)),
      times(speeds.at(-1)),
      times(ratio(validating.wasm, validating.parsing)),
      ...[compiling.ours, compiling.wasm].map((result) => withSpread(result.time, result)),
      times(costs.at(-1)),
    ]);
  }
  xmlCleanupInputProvider();
  printTable(
    "XML Schema: parsing bytes and validating with a compiled schema (MB/s), and compiling the schema (ms)",
    [
      "Vocabulary",
      "Documents",
      "xmlvet",
      "libxml2-wasm",
      "Speed",
      "If validating took no time",
      "xmlvet",
      "libxml2-wasm",
      "Time",
    ],
    [...rows, ["Geometric mean", "", "", "", times(geometricMean(speeds)), "", "", "", times(geometricMean(costs))]],
  );
}

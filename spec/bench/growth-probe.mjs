import { formatDiagnostic, parse, serialize, validate } from "../../dist/index.js";
import { median } from "./measure.mjs";
import { liveBytes } from "./memory.mjs";
import { SHAPES } from "./shapes.mjs";

const [shape, share] = process.argv.slice(2);
const [size, make] = SHAPES[shape];
const input = Buffer.from(make(size * share));
const OPTIONS = { limits: { maxDepth: Infinity }, strictNamespaces: true };

function check() {
  const document = parse(input, OPTIONS);
  for (const diagnostic of validate(document)) formatDiagnostic(diagnostic);
  return document;
}

function visit(document) {
  let seen = 0;
  for (const element of document.getElementsByTagName("*")) {
    for (const { name } of element.attributes) seen += element.getAttribute(name).length;
    for (let i = 0; i < element.childNodes.length; i++) seen += element.childNodes[i].nodeValue?.length ?? 0;
    seen += element.namespaceURI?.length ?? 0;
  }
  return seen;
}

// Both sizes do the same work in a sample, so that both pay for their garbage: the small one runs ten times.
const repeats = Math.round(1 / share);
const samples = { check: [], visit: [], serialize: [] };
for (let round = 0; round < 3; round++) {
  let documents;
  const steps = {
    check: () => (documents = Array.from({ length: repeats }, check)),
    visit: () => documents.map(visit),
    serialize: () => documents.map((document) => serialize(document)),
  };
  for (const [name, step] of Object.entries(steps)) {
    globalThis.gc();
    const start = performance.now();
    step();
    samples[name].push((performance.now() - start) / repeats);
  }
}

const before = await liveBytes();
const kept = Array.from({ length: repeats }, check);
const bytes = ((await liveBytes()) - before) / kept.length;
const times = Object.fromEntries(Object.entries(samples).map(([name, values]) => [name, median(values)]));
console.log(JSON.stringify({ times, bytes }));

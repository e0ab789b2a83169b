import { serialize } from "../../dist/index.js";
import { check, visit } from "../limits/exercise.js";
import { SHAPES } from "../limits/shapes.js";
import { median } from "./measure.mjs";
import { liveBytes } from "./memory.mjs";

const [shape, share] = process.argv.slice(2);
const [size, make] = SHAPES[shape];
const input = Buffer.from(make(size * share));

// Both sizes do the same work in a sample, so that both pay for their garbage: the small one runs ten times.
const repeats = Math.round(1 / share);
const checkAll = () => Array.from({ length: repeats }, () => check(input).document);
const samples = { check: [], visit: [], serialize: [] };
for (let round = 0; round < 3; round++) {
  let documents;
  const steps = {
    check: () => (documents = checkAll()),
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
const kept = checkAll();
const bytes = ((await liveBytes()) - before) / kept.length;
const times = Object.fromEntries(Object.entries(samples).map(([name, values]) => [name, median(values)]));
console.log(JSON.stringify({ times, bytes }));

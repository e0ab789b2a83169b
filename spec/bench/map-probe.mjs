// Prints the milliseconds that a bare `Map` takes to store and find a share of 100,000 names, by the method of
// growth-probe.mjs.
import { median } from "./measure.mjs";

const share = Number(process.argv[2]);
const repeats = Math.round(1 / share);
const text = Array.from({ length: 1e5 * share }, (_, i) => `a${i}`).join(" ");

function storeAndFind() {
  const map = new Map();
  for (const name of text.split(" ")) map.set(name, { name });
  return text.split(" ").map((name) => map.get(name));
}

const samples = Array.from({ length: 9 }, () => {
  globalThis.gc();
  const start = performance.now();
  Array.from({ length: repeats }, storeAndFind);
  return (performance.now() - start) / repeats;
});
console.log(median(samples));

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { SHAPES } from "../limits/shapes.js";
import { figure, printTable, times } from "./measure.mjs";

const PROBE = fileURLToPath(new URL("growth-probe.mjs", import.meta.url));
const MAP_PROBE = fileURLToPath(new URL("map-probe.mjs", import.meta.url));
const run = (...args) => JSON.parse(execFileSync(process.execPath, ["--expose-gc", ...args]));

/** Each size runs in a process of its own, so that neither inherits the other's heap. */
export function growth() {
  const rows = Object.keys(SHAPES).map((shape) => {
    const [small, large] = [run(PROBE, shape, "0.1"), run(PROBE, shape, "1")];
    const steps = Object.keys(large.times).map(
      (step) => `${figure(large.times[step])} (${times(large.times[step] / small.times[step])})`,
    );
    return [shape, ...steps, `${figure(large.bytes / 1e6)} (${times(large.bytes / small.bytes)})`];
  });
  // Shapes with many distinct names grow faster than linearly. A bare `Map` shows that the hash table is the cause.
  const [small, large] = [run(MAP_PROBE, "0.1"), run(MAP_PROBE, "1")];
  rows.push([
    "for comparison: 100,000 names in a bare `Map`",
    `${figure(large)} (${times(large / small)})`,
    "",
    "",
    "",
  ]);
  const header = ["", "parse and validate, ms", "visit every node, ms", "serialize, ms", "memory, MB"];
  printTable("Growth: the full size, and its ratio to a tenth of it", header, rows);
}

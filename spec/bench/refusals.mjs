import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { BOMBS } from "../limits/bombs.js";
import { costOf, verdictOf } from "../limits/cost.js";
import { COSTLY } from "../limits/costly.js";
import { figure, median, printTable } from "./measure.mjs";

const PROBE = fileURLToPath(new URL("../limits/refuse.js", import.meta.url));

export function refusals() {
  const rows = Object.keys(BOMBS).map((name) => {
    const runs = [1, 2, 3].map(() => JSON.parse(execFileSync(process.execPath, [PROBE, name])));
    return [name, ...["time", "megabytes"].map((key) => figure(median(runs.map((run) => run[key]))))];
  });
  printTable("Refusing a hostile input, in a new process", ["", "ms", "peak memory of the process, MB"], rows);
}

export function costly() {
  const rows = Object.entries(COSTLY).map(([name, make]) => {
    const [, upload, args] = make();
    const runs = [1, 2, 3].map(() => costOf(upload, args));
    const [{ diagnostics, printed }] = runs;
    const figures = ["time", "megabytes"].map((key) => figure(median(runs.map((run) => run[key]))));
    return [name, `\`${verdictOf(diagnostics)}\``, ...figures, (printed / 1e6).toFixed(1)];
  });
  printTable("Hostile uploads, through the command", ["", "outcome", "ms", "peak memory, MB", "output, MB"], rows);
}

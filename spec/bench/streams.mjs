// Each run is a new process, and the contenders take turns. The command's time includes starting Node. Of the peak
// memory, Node alone takes about 40 MB, and most of the rest is garbage that V8 has not collected yet.
import { spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { bibliography } from "../support/bibliography.js";
import { median, printTable, race, ratio, times, withSpread } from "./measure.mjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const ROUNDS = 7;
/** Makes the command print its peak memory. */
const REPORT_PEAK = `data:text/javascript,process.on("exit", () => console.error(1024 * process.resourceUsage().maxRSS))`;

function write(path, size) {
  const descriptor = openSync(path, "w");
  for (const chunk of bibliography(size)) writeSync(descriptor, chunk);
  closeSync(descriptor);
  return path;
}

function run(program, args) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8" });
  if (status !== 0) throw error ?? new Error(`${args.join(" ")} failed: ${stdout}${stderr}`);
  return { time: performance.now() - start, stdout, stderr };
}

function command(file) {
  const { time, stderr } = run(process.execPath, [
    "--import",
    REPORT_PEAK,
    here("../../dist/bin/xmlvet.js"),
    "-q",
    file,
  ]);
  return { time, peak: Number(stderr) };
}

const probe = (name) => (file) => JSON.parse(run(process.execPath, [here("stream-probe.mjs"), name, file]).stdout);

/** Each entry has a function that runs the contender once, and the name of the peer that does the same job. */
const CONTENDERS = {
  "`xmllint --stream --valid`": [(file) => run("xmllint", ["--stream", "--valid", "--noout", "--nonet", file])],
  "The command": [command, "`xmllint --stream --valid`"],
  saxes: [probe("saxes")],
  "`checkAsync`": [probe("checkAsync"), "saxes"],
  "saxes, reading each title": [probe("saxesTitles")],
  "`parseStream`, reading each title": [probe("parseStream"), "saxes, reading each title"],
  "The same, with `onDiagnostic`": [probe("parseStreamValidating"), "saxes, reading each title"],
};

const megabytes = (bytes) => (bytes === undefined ? "" : `${(bytes / 1e6).toFixed(0)} MB`);

export async function streams() {
  const folder = mkdtempSync(join(tmpdir(), "xmlvet-bench-"));
  try {
    const file = write(join(folder, "bibliography.xml"), 200e6);
    const runs = Object.fromEntries(Object.keys(CONTENDERS).map((name) => [name, []]));
    const samplers = Object.entries(CONTENDERS).map(([name, [once]]) => [
      name,
      () => runs[name][runs[name].push(once(file)) - 1].time,
    ]);
    const results = await race(Object.fromEntries(samplers), { rounds: ROUNDS, least: 0 });
    const rows = Object.entries(CONTENDERS).map(([name, [, peer]]) => {
      if (peer && runs[name][0].found !== runs[peer][0].found)
        throw new Error(`${name} and ${peer} found different things`);
      const peak = median(runs[name].map((each) => each.peak));
      return [
        name,
        withSpread(results[name].time / 1000, results[name]),
        peer ? times(ratio(results[peer], results[name])) : "",
        megabytes(peak),
      ];
    });
    printTable(
      `A bibliography of ${megabytes(statSync(file).size)}`,
      ["", "Seconds", "Over its peer", "Peak memory"],
      rows,
    );

    const large = write(file, 2e9);
    const { time, peak } = command(large);
    printTable(
      `The same of ${megabytes(statSync(large).size)}`,
      ["", "Seconds", "Peak memory"],
      [["The command", (time / 1000).toFixed(1), megabytes(peak)]],
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

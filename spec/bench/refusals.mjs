// Times the hostile inputs of spec/limits against the targets in docs/limits.md. Each figure is the median of three
// runs, and the command's time is that of the whole process. An outcome in camel case is the limit that was reached.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { BOMBS } from "../limits/bombs.js";
import { costOf, verdictOf } from "../limits/cost.js";
import { COSTLY } from "../limits/costly.js";
import { HOSTILE_SCHEMAS } from "../limits/schemas.js";
import { WRITING } from "../limits/writing.js";
import { LanguageClient } from "../support/language-client.js";
import { figure, median, printTable } from "./measure.mjs";

const PROBE = fileURLToPath(new URL("../limits/refuse.js", import.meta.url));

export function refusals() {
  const rows = Object.keys(BOMBS).map((name) => {
    const runs = [1, 2, 3].map(() => JSON.parse(execFileSync(process.execPath, [PROBE, name])));
    return [name, ...["time", "megabytes"].map((key) => figure(median(runs.map((run) => run[key]))))];
  });
  printTable("Refusing a hostile input, in a new process", ["", "ms", "peak memory of the process, MB"], rows);
}

export function hostileSchemas() {
  const probe = fileURLToPath(new URL("../limits/schemas.js", import.meta.url));
  const rows = Object.keys(HOSTILE_SCHEMAS).map((name) => {
    const runs = [1, 2, 3].map(() => JSON.parse(execFileSync(process.execPath, [probe, name])));
    return [name, runs[0].outcome, ...["time", "megabytes"].map((key) => figure(median(runs.map((run) => run[key]))))];
  });
  printTable("A hostile XML Schema and document, in a new process", ["", "outcome", "ms", "peak memory, MB"], rows);
}

export function costly() {
  printCosts("Hostile uploads, through the command", COSTLY);
}

export async function writing() {
  printCosts("Fixing and reindenting a hostile upload, through the command", WRITING);
  const rows = [];
  for (const [name, make] of Object.entries(WRITING)) {
    const [, text, args] = make();
    if (typeof text !== "string" || args.includes("--diff")) continue;
    const runs = [];
    for (let i = 0; i < 3; i++) runs.push(await editorCostOf(text, args[0] === "--reindent"));
    rows.push([name, ...["time", "megabytes"].map((key) => figure(median(runs.map((run) => run[key]))))]);
  }
  printTable("The same, as a code action or formatting in the language server", ["", "ms", "peak memory, MB"], rows);
}

/** The code action applies only safe fixes, so the server answers at once for a file that has none. */
async function editorCostOf(text, isFormatting) {
  const folder = mkdtempSync(join(tmpdir(), "xmlvet-"));
  const client = await LanguageClient.start(folder);
  await client.open("doc.xml", text);
  const start = performance.now();
  await (isFormatting
    ? client.request("formatting", "doc.xml", { options: { tabSize: 2, insertSpaces: true } })
    : client.at("codeAction", "doc.xml", 0, { context: { diagnostics: [], only: ["source.fixAll"] } }));
  const time = performance.now() - start;
  const megabytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${client.child.pid}/status`, "utf8"))[1] / 1024;
  await client.stop();
  rmSync(folder, { recursive: true });
  return { time, megabytes };
}

function printCosts(title, inputs) {
  const rows = Object.entries(inputs).map(([name, make]) => {
    const [, upload, args] = make();
    const runs = [1, 2, 3].map(() => costOf(upload, args));
    const [{ diagnostics, printed }] = runs;
    const figures = ["time", "megabytes"].map((key) => figure(median(runs.map((run) => run[key]))));
    return [name, `\`${verdictOf(diagnostics)}\``, ...figures, (printed / 1e6).toFixed(1)];
  });
  printTable(title, ["", "outcome", "ms", "peak memory, MB", "output, MB"], rows);
}

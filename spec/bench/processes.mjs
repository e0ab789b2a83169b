// Each contender runs in a process of its own. In a shared one they pay for each other: any collection may have to
// free libxmljs2's trees, and once libxml2-wasm grows its memory, V8 checks every access to every typed array.
import { fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import { CONVERTERS, PARSERS, READERS, VALIDATORS } from "./contenders.mjs";
import { load } from "./corpus.mjs";
import { race, sampler } from "./measure.mjs";

const SELF = fileURLToPath(import.meta.url);
const TABLES = { CONVERTERS, PARSERS, READERS, VALIDATORS };

/** An input is `{ text }` or `{ path }`, with whatever else the contenders need to know. */
function samplerFor(table, name, inputs) {
  const contender = TABLES[table][name];
  const work = contender.parse ?? contender;
  const files = inputs.map((input) => ({
    ...input,
    ...(input.path ? load(input.path) : { bytes: Buffer.from(input.text) }),
  }));
  if (contender.time) return (least) => files.reduce((sum, file) => sum + contender.time(file, least), 0);
  return sampler(() => files.forEach((file) => work(file)));
}

function start(table, name) {
  const child = fork(SELF, [table, name]);
  child.on("exit", (code) => {
    if (code !== 0) throw new Error(`${name} failed`);
  });
  const ask = (message) => new Promise((resolve) => child.once("message", resolve).send(message));
  return { ready: new Promise((resolve) => child.once("message", resolve)), ask, close: () => child.disconnect() };
}

/** Races the contenders of a table on each of `jobs`, a list of inputs. Each keeps its process from job to job. */
export async function raceTable(table, jobs, together) {
  const names = Object.keys(TABLES[table]).filter((name) => !(together && TABLES[table][name].withoutWebAssembly));
  const processes = together ? [] : names.map((name) => start(table, name));
  await Promise.all(processes.map(({ ready }) => ready));
  const results = [];
  for (const inputs of jobs) {
    for (const { ask } of processes) await ask({ inputs });
    const samplers = names.map((name, i) => [
      name,
      together ? samplerFor(table, name, inputs) : (least) => processes[i].ask({ least }),
    ]);
    results.push(await race(Object.fromEntries(samplers)));
  }
  for (const { close } of processes) close();
  return results;
}

if (process.argv[1] === SELF) {
  const [table, name] = process.argv.slice(2);
  if (TABLES[table][name].withoutWebAssembly) delete globalThis.WebAssembly;
  let sample;
  process.on("message", async ({ inputs, least }) => {
    if (inputs) sample = samplerFor(table, name, inputs);
    process.send(inputs ? "loaded" : await sample(least));
  });
  process.send("ready");
}

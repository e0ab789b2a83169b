// npm run bench -- [CORPUS] [--only parsing,reading] [--together]
//
// Prints Markdown tables, of which docs/performance.md has the headline figures. `--together` runs the libraries in
// one process, where they pay for each other's garbage.
import { existsSync } from "node:fs";
import { cpus } from "node:os";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { command } from "./command.mjs";
import { projects } from "./projects.mjs";
import { editing } from "./editing.mjs";
import { faults, schemaFaults } from "./faults.mjs";
import { growth } from "./growth.mjs";
import { converting, parsing, reading, tiny, validating } from "./library.mjs";
import { memory } from "./memory.mjs";
import { query } from "./query.mjs";
import { realFaults } from "./real-faults.mjs";
import { costly, hostileSchemas, refusals, writing } from "./refusals.mjs";
import { schemas } from "./schemas.mjs";
import { size } from "./size.mjs";
import { slips } from "./slips.mjs";
import { streams } from "./streams.mjs";
import { stretching } from "./stretching.mjs";
import { typing } from "./typing.mjs";

const SECTIONS = {
  parsing,
  reading,
  converting,
  editing,
  validating,
  schemas,
  tiny,
  command,
  projects,
  streams,
  typing,
  size,
  memory,
  query,
  growth,
  faults,
  "schema-faults": schemaFaults,
  slips,
  "real-faults": realFaults,
  refusals,
  costly,
  writing,
  "hostile-schemas": hostileSchemas,
  stretching,
};
const DEFAULT_CORPUS = fileURLToPath(new URL("../../../shared/corpus", import.meta.url));

const { values, positionals } = parseArgs({
  options: { only: { type: "string" }, together: { type: "boolean" } },
  allowPositionals: true,
});
const corpus = resolve(process.env.INIT_CWD ?? ".", positionals[0] ?? DEFAULT_CORPUS);
const names = values.only?.split(",") ?? Object.keys(SECTIONS);

if (!existsSync(corpus)) {
  console.error(`There is no corpus at ${corpus}. Pass its folder: npm run bench -- FOLDER`);
  process.exit(2);
}
if (!names.every((name) => name in SECTIONS)) {
  console.error(`--only takes some of: ${Object.keys(SECTIONS).join(",")}`);
  process.exit(2);
}
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`);
for (const name of names) await SECTIONS[name](corpus, values.together);

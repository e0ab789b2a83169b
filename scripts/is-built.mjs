// Exits with 0 if the build is newer than all its inputs. This spares `npm test` the build that `npm ci` has just made.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

/** One file from each step of the build. */
const OUTPUTS = ["lib/parser/fast-path/binary.ts", "dist/index.js", "dist/bin/xmlvet.js", "dist/browser/index.mjs"];
// Folders count as inputs too, since removing a file changes the time of its folder.
const INPUTS = ["lib", "scripts", "fixtures/warm-up"]
  .flatMap((folder) => [folder, ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name))])
  .concat("package.json", "package-lock.json", "tsconfig.json", "docs/diagnostics.md");

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const built = Math.min(...OUTPUTS.map(modified));
process.exitCode = INPUTS.every((path) => modified(path) <= built) ? 0 : 1;

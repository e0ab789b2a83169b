// The build runs this to write V8's code cache, since compiling the command takes longer than checking a small file.
// V8 caches only the functions that have run, so a plain check loads no code for the features that it does not use.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { bundleScript, CODE_CACHE, runBundle } from "./bundle";

const script = bundleScript();
const { main } = runBundle(script, createRequire(CODE_CACHE));
void main(process.argv.slice(2)).then(() => {
  writeFileSync(CODE_CACHE, script.createCachedData());
});

// The build runs this to write V8's code cache, since compiling the command takes longer than checking a small file.
// V8 caches only the functions that have run, so a plain check loads no code for the features that it does not use.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { bundleScript, CODE_CACHE, runBundle } from "./bundle";

async function precompile(args: string[]): Promise<void> {
  const script = bundleScript();
  await runBundle(script, createRequire(CODE_CACHE)).main(args);
  writeFileSync(CODE_CACHE, script.createCachedData());
}

void precompile(process.argv.slice(2));

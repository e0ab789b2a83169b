// Run by the build, as compiling the command would take longer than checking a small file. V8 saves the functions that
// have run, so a plain check gets its code ready made, and loads none for the features that it does not use.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { bundleScript, COMPILED, runBundle } from "./bundle";

async function precompile(args: readonly string[]): Promise<void> {
  const script = bundleScript();
  await runBundle(script, createRequire(COMPILED)).main(args);
  writeFileSync(COMPILED, script.createCachedData());
}

void precompile(process.argv.slice(2));

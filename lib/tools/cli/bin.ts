#!/usr/bin/env node
import { existsSync, readFileSync } from "node:fs";
import { bundleScript, CODE_CACHE, delayOptimizing, runBundle } from "./bundle";
import { ExitCode } from "./tally";

// Node exits silently when nothing is left to wait for, even with a promise pending. That must not look like a pass.
process.exitCode = ExitCode.Error;
const reportEarlyExit = (): void => {
  console.error("xmlvet: the run ended before every document was checked");
};
process.once("beforeExit", reportEarlyExit);

const script = bundleScript(existsSync(CODE_CACHE) ? readFileSync(CODE_CACHE) : undefined);
delayOptimizing();
const { main } = runBundle(script, require);

void main(process.argv.slice(2)).then((code) => {
  process.off("beforeExit", reportEarlyExit);
  process.exitCode = code;
});

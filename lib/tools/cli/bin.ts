#!/usr/bin/env node
import { existsSync, readFileSync } from "node:fs";
import { bundleScript, COMPILED, delayOptimizing, runBundle } from "./bundle";
import { ExitCode } from "./tally";

// A process that runs out of things to wait for ends in silence. That must not look like a pass.
process.exitCode = ExitCode.Trouble;
const explain = (): void => {
  console.error("xmlvet: the run ended before every document was checked");
};
process.once("beforeExit", explain);

const script = bundleScript(existsSync(COMPILED) ? readFileSync(COMPILED) : undefined);
delayOptimizing();
const { main } = runBundle(script, require);

void main(process.argv.slice(2)).then((code: number): void => {
  process.off("beforeExit", explain);
  process.exitCode = code;
});

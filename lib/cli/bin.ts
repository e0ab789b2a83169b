#!/usr/bin/env node
import { existsSync, readFileSync } from "node:fs";
import { bundleScript, COMPILED, delayOptimizing } from "./bundle";
import type * as Main from "./main";
import { ExitCode } from "./tally";

// A process that runs out of things to wait for ends in silence. That must not look like a pass.
process.exitCode = ExitCode.Trouble;
const explain = (): void => {
  console.error("xmlvet: the run ended before every document was checked");
};
process.once("beforeExit", explain);

const script = bundleScript(existsSync(COMPILED) ? readFileSync(COMPILED) : undefined);
delayOptimizing();
const bundle = {} as { exports: typeof Main };
(script.runInThisContext() as (...variables: unknown[]) => void)(bundle, require, __dirname);

void bundle.exports.main(process.argv.slice(2)).then((code: number): void => {
  process.off("beforeExit", explain);
  process.exitCode = code;
});

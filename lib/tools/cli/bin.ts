#!/usr/bin/env node
import { existsSync, readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { bundleScript, CODE_CACHE, runBundle } from "./bundle";
import { ExitCode } from "./tally";

// Node exits silently when nothing is left to wait for, even with a promise pending. That must not look like a pass.
process.exitCode = ExitCode.Error;
const reportEarlyExit = (): void => {
  console.error("xmlvet: the run ended before every document was checked");
};
process.once("beforeExit", reportEarlyExit);

const script = bundleScript(existsSync(CODE_CACHE) ? readFileSync(CODE_CACHE) : undefined);
// Node 20 optimises the code that reads a DTD although it runs only once, on threads that slow the main thread down.
// This makes V8 wait four times as long before optimising. Later versions of V8 lack the flag. It comes after
// `bundleScript`, because V8 rejects the code cache once a flag has changed.
if (process.versions.v8.startsWith("11.3.") && !("bun" in process.versions))
  setFlagsFromString("--interrupt-budget=500000");
const { main } = runBundle(script, require);

void main(process.argv.slice(2)).then((code) => {
  process.off("beforeExit", reportEarlyExit);
  process.exitCode = code;
});

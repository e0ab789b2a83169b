import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import type * as Main from "./main";

/** Where the build puts the command. This file runs there, or unbundled from `dist/tools/cli` during the build. */
const FOLDER = basename(__dirname) === "bin" ? __dirname : join(__dirname, "../../bin");

/** V8's compiled code fits only the very Node that made it. Any other compiles the bundle as usual. */
export const COMPILED = join(FOLDER, `main.${process.version}-${process.platform}-${process.arch}.cache`);

/** The bundled command, as a function of the variables that a CommonJS module has. */
export function bundleScript(cachedData?: Buffer): Script {
  const filename = join(FOLDER, "main.js");
  return new Script(`(function (module, require, __dirname) {${readFileSync(filename, "latin1")}\n})`, {
    filename,
    cachedData,
  });
}

export function runBundle(script: Script, require: NodeJS.Require): typeof Main {
  const bundle = {} as { exports: typeof Main };
  (script.runInThisContext() as (...variables: unknown[]) => void)(bundle, require, FOLDER);
  return bundle.exports;
}

/**
 * A DTD is read once, and Node 20 optimises that code all the same, on threads that slow the main one down. So let a
 * function run four times as long first. The flag is gone from later versions of V8. Setting one makes V8 turn away
 * compiled code, so this comes after `bundleScript`.
 */
export function delayOptimizing(): void {
  if (!process.versions.v8.startsWith("11.3.") || "bun" in process.versions) return;
  setFlagsFromString("--interrupt-budget=500000");
}

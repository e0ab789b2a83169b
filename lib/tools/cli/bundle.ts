import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Script } from "node:vm";
import type * as Main from "./main";

/** Where the build puts the command. This file runs there, or unbundled from `dist/tools/cli` during the build. */
const FOLDER = basename(__dirname) === "bin" ? __dirname : join(__dirname, "../../bin");

/** V8's code cache fits only the exact Node that made it. Any other Node finds no such file, and compiles as usual. */
export const CODE_CACHE = join(FOLDER, `main.${process.version}-${process.platform}-${process.arch}.cache`);

/** The bundled command, wrapped in a function as Node wraps a CommonJS module. */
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

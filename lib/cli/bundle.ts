import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

/** Where the build puts the command. It is the same from `dist/cli` and from `dist/bin`. */
const FOLDER = join(__dirname, "../bin");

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

// Writes the library into dist/browser as ES modules, one for each source file, so that a bundler can drop the modules
// that a page does not use. Node never loads these, so `require` and `import` share one copy of each class.
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

const ENTRY_POINTS = ["lib/index.ts", "lib/editor.ts", "lib/xsd.ts"];
const OUT = "dist/browser";

const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
const { options } = ts.convertCompilerOptionsFromJson(
  { ...config.compilerOptions, module: "preserve", outDir: OUT, declaration: false, noCheck: true },
  ".",
);

/** Turns each lazy `require` into an import, since not every bundler follows a `require` in an ES module. */
function withImports(code) {
  const imports = [];
  const rest = code.replace(/\brequire\(("\.[^"]*")\)/g, (_, path) => {
    imports.push(`import * as loaded${imports.length} from ${path};\n`);
    return `loaded${imports.length - 1}`;
  });
  return imports.join("") + rest;
}

/** Adds the file extension to each import, and picks the `.browser` variant of a module if there is one. */
function withFileNames(code, sourceFolder) {
  return code.replace(/^((?:import|export) .* from ")(\.[^"]*)";$/gm, (_, start, path) => {
    const variant = existsSync(join(sourceFolder, `${path}.browser.ts`)) ? ".browser" : "";
    return `${start}${path}${variant}.mjs";`;
  });
}

const variants = ts.sys.readDirectory("lib", [".browser.ts"]);
rmSync(OUT, { recursive: true, force: true });
ts.createProgram([...ENTRY_POINTS, ...variants], options).emit(undefined, (path, code, _, __, [{ fileName }]) => {
  if (existsSync(fileName.replace(/\.ts$/, ".browser.ts"))) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path.replace(/\.js$/, ".mjs"), withFileNames(withImports(code), dirname(fileName)));
});

// Bundles the command into dist/bin. Each library gets a file of its own, so that a run reads only those that it uses.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";

const LIBRARIES = [
  "fill-range",
  "ignore",
  "jsonc-parser",
  "picomatch",
  "vscode-languageserver/node",
  "vscode-languageserver-textdocument",
];
const fileOf = (library) => library.split("/")[0];
const COMMON = {
  outdir: "dist/bin",
  bundle: true,
  platform: "node",
  target: "node20",
  minify: true,
  logLevel: "warning",
};

const besideTheCommand = {
  name: "libraries",
  setup({ onResolve }) {
    onResolve({ filter: new RegExp(`^(${LIBRARIES.join("|")})$`) }, ({ path }) => ({
      path: `./${fileOf(path)}.js`,
      external: true,
    }));
  },
};

await build({
  ...COMMON,
  entryPoints: { xmlvet: "lib/tools/cli/bin.ts", main: "lib/tools/cli/main.ts", worker: "lib/tools/cli/worker.ts" },
  packages: "external",
  plugins: [besideTheCommand],
});
// The main file of jsonc-parser hides its imports from bundlers.
const { metafile } = await build({
  ...COMMON,
  entryPoints: Object.fromEntries(LIBRARIES.map((name) => [fileOf(name), name])),
  metafile: true,
  mainFields: ["module", "main"],
});

const licences = Object.entries(metafile.outputs).flatMap(([output, { inputs }]) => {
  const folders = new Set(Object.keys(inputs).map((input) => /.*node_modules\/[^/]+/.exec(input)[0]));
  return [...folders].map((folder) => {
    const read = (file) => readFileSync(join(folder, file), "utf8");
    const { name, version } = JSON.parse(read("package.json"));
    const licence = read(readdirSync(folder).find((each) => /^licen[cs]e/i.test(each))).trim();
    return `${basename(output)} has ${name} ${version} in it, under this licence:\n\n${licence}\n`;
  });
});
writeFileSync("dist/bin/LICENSES.txt", licences.join("\n\n"));

const check = ["--catalog", "catalog.xml", "valid.xml", "faulty.xml"];
execFileSync(process.execPath, ["../../dist/tools/cli/precompile.js", ...check], {
  cwd: "fixtures/warm-up",
  stdio: ["ignore", "ignore", "inherit"],
});

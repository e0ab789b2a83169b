// Bundles the command into dist/bin. Each library gets a file of its own, so that a run reads only those that it uses.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const LIBRARIES = ["ignore", "jsonc-parser", "picomatch"];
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
      path: `./${path}.js`,
      external: true,
    }));
  },
};

await build({
  ...COMMON,
  entryPoints: { xmlvet: "lib/cli/bin.ts", main: "lib/cli/main.ts", worker: "lib/cli/worker.ts" },
  packages: "external",
  plugins: [besideTheCommand],
});
// The main file of jsonc-parser hides its imports from bundlers.
await build({
  ...COMMON,
  entryPoints: Object.fromEntries(LIBRARIES.map((name) => [name, name])),
  mainFields: ["module", "main"],
});

const licences = LIBRARIES.map((name) => {
  const read = (file) => readFileSync(join("node_modules", name, file), "utf8");
  const file = readdirSync(join("node_modules", name)).find((each) => /^licen[cs]e/i.test(each));
  return `${name}.js is ${name} ${JSON.parse(read("package.json")).version}, under this licence:\n\n${read(file).trim()}\n`;
});
writeFileSync("dist/bin/LICENSES.txt", licences.join("\n\n"));

const check = ["--catalog", "catalog.xml", "valid.xml", "faulty.xml"];
execFileSync(process.execPath, ["../../dist/cli/precompile.js", ...check], {
  cwd: "fixtures/warm-up",
  stdio: ["ignore", "ignore", "inherit"],
});

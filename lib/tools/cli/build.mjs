// Bundles the command into dist/bin. Each library gets a file of its own, so that a run reads only those that it uses.
import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";

const LIBRARIES = [
  "@exodus/bytes/encoding-lite.js",
  "fill-range",
  "http-proxy-agent",
  "https-proxy-agent",
  "ignore",
  "jsonc-parser",
  "picomatch",
  "proxy-from-env",
  "vscode-languageserver/node",
  "vscode-languageserver-textdocument",
];
const fileOf = (library) => /^(?:@[^/]+\/)?([^/]+)/.exec(library)[1];
const COMMON = {
  outdir: "dist/bin",
  bundle: true,
  platform: "node",
  target: "node20",
  minify: true,
  logLevel: "warning",
};

const separateLibraries = {
  name: "libraries",
  setup({ onResolve }) {
    onResolve({ filter: new RegExp(`^(${LIBRARIES.join("|")})$`) }, ({ path }) => ({
      path: `./${fileOf(path)}.js`,
      external: true,
    }));
  },
};

// With DEBUG set, the proxy agents would log the proxy's password through the package "debug".
const withoutDebugLog = {
  name: "without-debug-log",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^debug$/ }, ({ path }) => ({ path, namespace: "stub" }));
    onLoad({ filter: /^debug$/, namespace: "stub" }, () => ({ contents: "export default () => () => {};" }));
  },
};

/** By exported name: an import of that name from the file that defines it. */
const DIRECT_IMPORTS = new Map(
  ["index", "editor", "node", "internal"].flatMap((entryPoint) =>
    [...readFileSync(`lib/${entryPoint}.ts`, "utf8").matchAll(/^export \{([^}]*)\} from "\.\/(.*)";/gm)].flatMap(
      ([, list, path]) =>
        namesIn(list).map((name) => [name.split(" ").at(-1), `import { ${name} } from "../../${path}";`]),
    ),
  ),
);

/** The values in the list of an import or an export. */
function namesIn(list) {
  return list
    .split(",")
    .map((name) => name.trim())
    .filter((name) => name !== "" && !name.startsWith("type "));
}

// Importing an entry point runs every module behind it, so every run would load streams, HTTP and the editor's API.
// This plugin makes the tools import each name from its own file.
const bypassEntryPoints = {
  name: "bypass-entry-points",
  setup({ onLoad }) {
    onLoad({ filter: /[/\\]lib[/\\]tools[/\\]\w+[/\\][\w-]+\.ts$/ }, ({ path }) => ({
      loader: "ts",
      contents: readFileSync(path, "utf8").replace(/^import \{([^}]*)\} from "\.\.\/\.\.\/\w+";/gm, (_, list) =>
        namesIn(list)
          .map((name) => DIRECT_IMPORTS.get(name) ?? assert.fail(`${path}: no entry point exports ${name}`))
          .join(""),
      ),
    }));
  },
};

await build({
  ...COMMON,
  entryPoints: { xmlvet: "lib/tools/cli/bin.ts", main: "lib/tools/cli/main.ts", worker: "lib/tools/cli/worker.ts" },
  packages: "external",
  plugins: [separateLibraries, bypassEntryPoints],
});
const { metafile } = await build({
  ...COMMON,
  entryPoints: Object.fromEntries(LIBRARIES.map((name) => [fileOf(name), name])),
  metafile: true,
  plugins: [withoutDebugLog],
  // The CommonJS build of jsonc-parser hides its imports from bundlers.
  mainFields: ["module", "main"],
});

const licences = Object.entries(metafile.outputs).flatMap(([output, { inputs }]) => {
  const folders = new Set(
    Object.keys(inputs).flatMap((input) => input.match(/.*node_modules\/(@[^/]+\/)?[^/]+/g) ?? []),
  );
  return [...folders].map((folder) => {
    const read = (file) => readFileSync(join(folder, file), "utf8");
    const { name, version } = JSON.parse(read("package.json"));
    const licence = read(readdirSync(folder).find((each) => /^licen[cs]e/i.test(each))).trim();
    return `${basename(output)} has ${name} ${version} in it, under this licence:\n\n${licence}\n`;
  });
});
writeFileSync("dist/bin/LICENSES.txt", licences.join("\n\n"));

execFileSync(process.execPath, ["dist/tools/cli/write-rules.js"]);

// A typical run, whose compiled code becomes the code cache.
const check = ["--catalog", "catalog.xml", "valid.xml", "faulty.xml"];
execFileSync(process.execPath, ["../../dist/tools/cli/precompile.js", ...check], {
  cwd: "fixtures/warm-up",
  stdio: ["ignore", "ignore", "inherit"],
});

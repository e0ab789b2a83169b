import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize, sep } from "node:path";
import { readDoc } from "../support/markdown";
import { PROJECT } from "../support/places";

const LIB = join(PROJECT, "lib");
const ORDER = [...readDoc("docs/architecture.md").match(/(?<=^\| `)[\w/]+(?=` \|)/gm)!].map(normalize);
const layerOf = (file: string) => ORDER.find((folder) => file.startsWith(folder + sep));
const isTool = (path: string) => path.startsWith("tools" + sep);
/** These are part of the command, and no dependencies of the library. */
const BUNDLED = [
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

/** For each file of `lib`, what it imports: types and `require` included. */
const IMPORTS = new Map(
  readdirSync(LIB, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => {
      const modules = readFileSync(join(LIB, file), "utf8").match(/(?<=from "|require\(")[^"\s]+(?="[;)])/g) ?? [];
      return [file, modules.map((module) => (module.startsWith(".") ? `${join(dirname(file), module)}.ts` : module))];
    }),
);

/** The first cycle that following `imports` leads into, or none. */
function cycleIn(imports: Map<string, string[]>) {
  const cleared = new Set<string>();
  const search = (file: string, path: string[]): string[] => {
    if (path.includes(file)) return [...path.slice(path.indexOf(file)), file];
    if (cleared.has(file)) return [];
    const cycle = (imports.get(file) ?? []).flatMap((next) => search(next, [...path, file]));
    cleared.add(file);
    return cycle;
  };
  return [...imports.keys()].map((file) => search(file, [])).find((cycle) => cycle.length > 0) ?? [];
}

test("every file is an entry point, or in a folder that the architecture page lists", () => {
  expect([...IMPORTS.keys()].filter((file) => layerOf(file) === undefined).sort()).toEqual([
    "editor.ts",
    "index.ts",
    "internal.ts",
    "node.ts",
    "xsd.ts",
  ]);
});

test.each(ORDER)("%s imports only what comes before it", (folder) => {
  const allowed = ORDER.slice(0, ORDER.indexOf(folder) + 1).filter(
    (other) => folder !== "validator" || other !== "parser",
  );
  const isAllowed = (module: string) => {
    // The tools are clients of the library.
    if (isTool(folder) && IMPORTS.has(module) && !isTool(module)) return layerOf(module) === undefined;
    if (IMPORTS.has(module)) return allowed.includes(layerOf(module)!);
    if (BUNDLED.includes(module)) return isTool(folder);
    if (module.startsWith("node:")) return allowed.includes(join("services", "files"));
    return ["iconv-lite", "whatwg-url"].includes(module);
  };
  const imports = [...IMPORTS]
    .filter(([file]) => layerOf(file) === folder)
    .flatMap(([file, modules]) => modules.map((module) => ({ file, module })));
  expect(imports).not.toEqual([]);
  expect(imports.filter(({ module }) => !isAllowed(module))).toEqual([]);
});

test.each([
  ["the validator", /^validator\/(?!dtd\/)/],
  ["the search for repairs", /^services\/fix\//],
  ["completion", /^services\/language\/(complete-(elements|attributes)|insertable|position|ids)\./],
  ["toObject and reindenting", /^services\/(serialize\/(to-object|indent)|edit\/reindent)/],
])("%s knows a schema only through its interface", (_, pattern) => {
  const files = [...IMPORTS.keys()].filter((file) => pattern.test(file.replaceAll(sep, "/")));
  const readsDtd = (file: string) =>
    /schema\/dtd\/|\bdtd\??\.(declarations|elements|attributes)\b/.test(readFileSync(join(LIB, file), "utf8"));
  expect(files.length).toBeGreaterThan(2);
  expect(files.filter(readsDtd)).toEqual([]);
});

test("no files import each other, directly or through others", () => {
  expect(cycleIn(IMPORTS)).toEqual([]);
});

test("a cycle would be found", () => {
  const [batch, threads] = [join("tools", "cli", "batch.ts"), join("tools", "cli", "threads.ts")];
  expect(cycleIn(new Map([...IMPORTS, [threads, [batch]]]))).toEqual([batch, threads, batch]);
});

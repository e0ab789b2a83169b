import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { readDoc } from "../support/markdown";
import { PROJECT } from "../support/places";

const LIB = join(PROJECT, "lib");
const ORDER = [...readDoc("docs/architecture.md").match(/(?<=^\| `)\w+(?=` \|)/gm)!];
/** These are part of the command, and no dependencies of the library. */
const BUNDLED = [
  "fill-range",
  "ignore",
  "jsonc-parser",
  "picomatch",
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

test("the architecture page lists every folder", () => {
  expect(readdirSync(LIB).filter((name) => !name.endsWith(".ts"))).toEqual(ORDER.toSorted());
});

test.each(ORDER)("%s imports only what comes before it", (folder) => {
  const allowed = ORDER.slice(0, ORDER.indexOf(folder) + 1).filter(
    (other) => folder !== "validator" || (other !== "parser" && other !== "vector"),
  );
  const isAllowed = (module: string) => {
    if (IMPORTS.has(module)) return allowed.includes(module.split(sep)[0]);
    if (BUNDLED.includes(module)) return allowed.includes("project");
    return module.startsWith("node:") ? allowed.includes("platform") : ["iconv-lite", "whatwg-url"].includes(module);
  };
  const imports = [...IMPORTS]
    .filter(([file]) => file.startsWith(folder + sep))
    .flatMap(([file, modules]) => modules.map((module) => ({ file, module })));
  expect(imports).not.toEqual([]);
  expect(imports.filter(({ module }) => !isAllowed(module))).toEqual([]);
});

test("no files import each other, directly or through others", () => {
  expect(cycleIn(IMPORTS)).toEqual([]);
});

test("a cycle would be found", () => {
  const [batch, threads] = [join("cli", "batch.ts"), join("cli", "threads.ts")];
  expect(cycleIn(new Map([...IMPORTS, [threads, [batch]]]))).toEqual([batch, threads, batch]);
});

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { readDoc } from "../support/markdown";
import { PROJECT } from "../support/places";

const LIB = join(PROJECT, "lib");
const ORDER = [...readDoc("docs/architecture.md").match(/(?<=^\| `)\w+/gm)!];

test("the architecture page lists every folder", () => {
  expect(readdirSync(LIB).filter((name) => !name.endsWith(".ts"))).toEqual(ORDER.toSorted());
});

test.each(ORDER)("%s imports only what comes before it", (folder) => {
  const allowed = ORDER.slice(0, ORDER.indexOf(folder) + 1).filter(
    (other) => folder !== "validator" || other !== "parser",
  );
  const isAllowed = (file: string, module: string) => {
    if (module.startsWith(".")) return allowed.includes(join(folder, dirname(file), module).split(sep)[0]);
    return module.startsWith("node:") ? allowed.includes("platform") : ["iconv-lite", "whatwg-url"].includes(module);
  };
  const imports = readdirSync(join(LIB, folder), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) => {
      const modules =
        readFileSync(join(LIB, folder, file), "utf8").match(/(?<=from "|require\(")[^"\s]+(?="[;)])/g) ?? [];
      return modules.map((module) => ({ file, module }));
    });
  expect(imports.length > 0).toBe(folder !== ORDER[0]);
  expect(imports.filter(({ file, module }) => !isAllowed(file, module))).toEqual([]);
});

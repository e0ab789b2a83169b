import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readDoc } from "../support/markdown";
import { PROJECT } from "../support/places";

/** The Recommendation numbers its productions from 1 to 89, has dropped seven, and has added three. */
const NUMBERS = [
  ...Array.from({ length: 89 }, (_, i) => `${i + 1}`).filter((n) => !/^(3[3-8]|79)$/.test(n)),
  "4a",
  "28a",
  "28b",
];

const listed = [...readDoc("docs/grammar.md").matchAll(/^\| \[`(.+?)`\]\(.+?\) \| (.+) \|$/gm)].flatMap(
  ([, file, names]) => [...names.matchAll(/\[(\w+)\] (\w+)/g)].map(([, number, name]) => ({ file, number, name })),
);

/** Each comment that starts with a production, and the name of the function or constant directly under it. */
const found = readdirSync(join(PROJECT, "lib"), { recursive: true, encoding: "utf8" })
  // XML Schema numbers the productions of its patterns and paths on its own.
  .filter((file) => file.endsWith(".ts") && !file.includes("xsd"))
  .flatMap((file) =>
    [
      ...readDoc(`lib/${file}`).matchAll(
        /\/\*\*[\s*]+\[(\w+)\] (\w+) +::= (?:(?!\*\/)[^])*\*\/\n(?:export )?(?:function\*?|const) (\w+)/g,
      ),
    ].map(([, number, name, declared]) => ({ file: file.replaceAll("\\", "/"), number, name, declared })),
  );

const lines = (productions: typeof listed) =>
  productions.map(({ file, number, name }) => `${file} [${number}] ${name}`).sort();

test("the docs list every production of the Recommendation", () => {
  expect(new Set(listed.map(({ number }) => number))).toEqual(new Set(NUMBERS));
});

test("each stands under its EBNF in the file that the docs name", () => {
  expect(lines(found)).toEqual(lines(listed));
});

test("each function, predicate or table is named after its production", () => {
  const isNamedAfter = ({ name, declared }: (typeof found)[number]) =>
    new RegExp(`^(is)?${name}$`, "i").test(declared.replaceAll("_", ""));
  expect(found.filter((production) => !isNamedAfter(production))).toEqual([]);
});

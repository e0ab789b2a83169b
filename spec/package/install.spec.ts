import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { run } from "../support/command";
import { exhaustiveTest } from "../support/exhaustive";
import { FAST_PATH_SPY, PLAIN_DOCUMENT } from "../support/fast-path-spy";
import { LanguageClient } from "../support/language-client";
import { FIXTURES, folderWith, PROJECT } from "../support/places";

const CHECK = `const doc = parseFile("library.xml", { resolver: fileResolver({ roots: ["."] }) });
  console.log(doc.getElementById("origin")?.getAttribute("binding"), validate(doc));
  console.log(analyze("<a></").complete(5)[0].text);`;
const IMPORTS =
  'import { validate } from "xmlvet"; import { fileResolver, parseFile } from "xmlvet/node"; import { analyze } from "xmlvet/editor";';

const user = folderWith({
  "require.cjs": `const { validate } = require("xmlvet"), { fileResolver, parseFile } = require("xmlvet/node"), { analyze } = require("xmlvet/editor"); ${CHECK}`,
  "both.mjs": `import { createRequire } from "node:module"; import { XmlError } from "xmlvet"; import { analyze } from "xmlvet/editor";
    try { analyze("<").reindent() } catch (error) { console.log(error instanceof XmlError, XmlError === createRequire(import.meta.url)("xmlvet").XmlError) }`,
  "import.mjs": IMPORTS + CHECK,
  "typed.mts": IMPORTS + CHECK,
  "spy.cjs": `${FAST_PATH_SPY}; process.on("exit", () => console.log(rowsFromFastPath > 550));`,
  "plain.cjs": `require("xmlvet").parse(${JSON.stringify(PLAIN_DOCUMENT)})`,
  "plain.xml": PLAIN_DOCUMENT,
});
const installed = join(user, "node_modules/xmlvet");
const tool = (name: string, ...args: string[]) => run(join(PROJECT, "node_modules/.bin", name), args, { cwd: user });
let archive: string;

// Unpacked by hand, so that the tests need no registry. Packing a copy keeps `prepare` from rebuilding the real one.
beforeAll(() => {
  const copy = folderWith();
  for (const name of ["dist", "docs", "package.json", "README.md", "CHANGELOG.md", "LICENSE", "xmlvet.schema.json"]) {
    cpSync(join(PROJECT, name), join(copy, name), { recursive: true });
  }
  run("npm", ["pkg", "delete", "scripts.prepare"], { cwd: copy });
  archive = join(copy, run("npm", ["pack", "--silent"], { cwd: copy }).stdout.trim());
  mkdirSync(installed, { recursive: true });
  run("tar", ["-xzf", archive, "-C", installed, "--strip-components=1"]);
  for (const name of ["iconv-lite", "whatwg-url"])
    symlinkSync(join(PROJECT, "node_modules", name), join(installed, "..", name));
  cpSync(join(FIXTURES, "library"), user, { recursive: true });
});

test("the package holds the build and the manual, and no more", () => {
  expect(readdirSync(installed)).toEqual([
    "CHANGELOG.md",
    "LICENSE",
    "README.md",
    "dist",
    "docs",
    "package.json",
    "xmlvet.schema.json",
  ]);
  expect(readdirSync(join(installed, "docs")).filter((name) => !name.endsWith(".md"))).toEqual([]);
});

test.each(["require.cjs", "import.mjs"])("%s validates a document with an external DTD", (program) => {
  expect(run(process.execPath, [program], { cwd: user })).toEqual({
    status: 0,
    stdout: "paperback []\na>\n",
    stderr: "",
  });
});

test("a strict TypeScript program does too, without Node's types", () => {
  expect(tool("tsc", "--strict", "--skipDefaultLibCheck", "--module", "node16", "typed.mts").stdout).toBe("");
  expect(run(process.execPath, ["typed.mjs"], { cwd: user }).stdout).toBe("paperback []\na>\n");
});

test.each([[[]], [["--conditions=browser", "--conditions=module"]]])(
  "require and import share XmlError, with %j",
  (flags) => {
    expect(run(process.execPath, [...flags, "both.mjs"], { cwd: user }).stdout).toBe("true true\n");
  },
);

test("the language server runs", async () => {
  const client = await LanguageClient.start(user, { bin: join(installed, "dist/bin/xmlvet.js") });
  expect(await client.open("faulty.xml", readFileSync(join(user, "faulty.xml"), "utf8"))).toHaveLength(3);
  expect(await client.stop()).toBe(0);
});

test("the command checks a document", () => {
  const { stdout } = run(join(installed, "dist/bin/xmlvet.js"), ["library.xml"], { cwd: user });
  expect(stdout).toBe("Checked 1 document: 1 valid\n");
});

test("the guide's recipe for pre-commit takes the files that the hook does, and gets flags past npx", () => {
  const [hook, guide] = [".pre-commit-hooks.yaml", "docs/guide.md"].map((name) =>
    readFileSync(join(PROJECT, name), "utf8"),
  );
  expect(guide).toContain(`entry: npx --no -- ${/entry: (.*)/.exec(hook)![1]}\n`);
  mkdirSync(join(user, "node_modules/.bin"));
  symlinkSync(join(installed, "dist/bin/xmlvet.js"), join(user, "node_modules/.bin/xmlvet"));
  const [program, ...args] = /entry: (.*)/.exec(guide)![1].split(" ");
  const { stdout } = run(program, [...args, "--format", "line", "faulty.xml"], {
    cwd: user,
    env: { npm_config_offline: "true" },
  });
  expect(stdout).toMatch(/^faulty.xml:6:21: error/);
});

test("it has the libraries for a project in it, with their licences", () => {
  const project = folderWith({
    "xmlvet.json": '{ "files": ["*.xml"] }',
    ".gitignore": "b.xml",
    "a.xml": "<a/>",
    "b.xml": "<",
  });
  const { stdout } = run(join(installed, "dist/bin/xmlvet.js"), ["--well-formed"], { cwd: project });
  expect(stdout).toBe("Checked 1 document: 1 well formed (1 ignored file)\n");
  expect(
    readFileSync(join(installed, "dist/bin/LICENSES.txt"), "utf8").match(
      /Permission is hereby granted|Redistribution and use/g,
    ),
  ).toHaveLength(19);
});

test.each([
  ["library", ["plain.cjs"]],
  ["command", [join(installed, "dist/bin/xmlvet.js"), "--quiet", "plain.xml"]],
])("the %s uses the fast path", (_, args) => {
  const result = run(process.execPath, args, { cwd: user, env: { NODE_OPTIONS: "--require ./spy.cjs" } });
  expect(result).toEqual({ status: 0, stdout: "true\n", stderr: "" });
});

test("publint finds nothing wrong", () => {
  expect(tool("publint", archive, "--strict")).toMatchObject({ status: 0 });
});

exhaustiveTest("attw finds nothing wrong", () => {
  expect(tool("attw", archive, "--no-definitely-typed")).toMatchObject({ status: 0 });
});

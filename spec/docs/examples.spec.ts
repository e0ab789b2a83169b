import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { run, xmlvet } from "../support/command";
import { codeBlocks, readDoc } from "../support/markdown";
import { CORPUS, describeWithCorpus, FIXTURES, folderWith, PROJECT } from "../support/places";

const PAGES = ["README.md", ...readdirSync(join(PROJECT, "docs")).map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith(".md"),
);
const TSC = [require.resolve("typescript/bin/tsc"), "--strict", "--module", "node16", "--types", "node"];
const PACKAGES = ["xpath", "fontoxpath", "css-select", "@types"].map((name) => `node_modules/${name}`);

/** A project that has installed xmlvet, with the files that the examples name. */
const project = folderWith();
for (const folder of ["library", "invoice"]) cpSync(join(FIXTURES, folder), project, { recursive: true });
mkdirSync(join(project, "node_modules"));
for (const [link, target] of Object.entries({
  "node_modules/xmlvet": PROJECT,
  ...Object.fromEntries(PACKAGES.map((path) => [path, join(PROJECT, path)])),
  cldr: join(CORPUS, "cldr"),
  articles: join(CORPUS, "jats"),
  book: join(CORPUS, "docbook/good"),
  orders: join(FIXTURES, "orders"),
})) {
  symlinkSync(target, join(project, link));
}
const shelf = codeBlocks(readDoc("README.md")).find(({ language }) => language === "xml")!;
writeFileSync(join(project, "shelf.xml"), `${shelf.code}\n`);
writeFileSync(join(project, "dump.xml.gz"), gzipSync(readFileSync(join(project, "faulty.xml"))));
mkdirSync(join(project, "dtd"));
writeFileSync(
  join(project, "dtd/catalog.xml"),
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><nextCatalog catalog="${CORPUS}/catalog.xml"/></catalog>`,
);

// The list of diagnostics has examples of another kind, and its own test.
const examples = PAGES.filter((page) => page !== "docs/diagnostics.md").flatMap((page) =>
  codeBlocks(readDoc(page))
    .map((block, index, all) => ({ ...block, page, index, next: all[index + 1] }))
    .filter(({ language }) => ["js", "ts", "console"].includes(language)),
);

type Example = (typeof examples)[number];
const fileOf = (example: Example) => `example-${examples.indexOf(example)}`;

// One run of tsc compiles all the TypeScript examples, since starting it takes most of the time.
beforeAll(() => {
  const typed = examples.filter(({ language }) => language === "ts");
  for (const example of typed) writeFileSync(join(project, `${fileOf(example)}.mts`), example.code);
  const files = typed.map((example) => `${fileOf(example)}.mts`);
  expect(run(process.execPath, [...TSC, "--skipLibCheck", ...files], { cwd: project }).stdout).toBe("");
});

function check(example: Example) {
  const { language, code, next } = example;
  if (language === "console") {
    const [command, ...output] = code.split("\n");
    expect(command).toMatch(/^\$ xmlvet( |$)/);
    const cwd = command === "$ xmlvet" ? join(FIXTURES, "app") : project;
    expect(xmlvet(cwd, command.split(" ").slice(2)).stdout).toBe(`${output.join("\n")}\n`);
    return;
  }
  const file = `${fileOf(example)}.mjs`;
  if (language === "js") writeFileSync(join(project, file), code);
  expect(next.language).toBe("text");
  expect(run(process.execPath, [file], { cwd: project })).toEqual({ status: 0, stdout: `${next.code}\n`, stderr: "" });
}

const needsCorpus = ({ code }: { code: string }) => /dtd\/catalog\.xml|"cldr\//.test(code) && !code.includes("--help");
const TITLE = "block $index of $page prints what the page says";
test.each(examples.filter((example) => !needsCorpus(example)))(TITLE, check);
describeWithCorpus("examples with real DTDs", () => test.each(examples.filter(needsCorpus))(TITLE, check));

test.each(PAGES)("the links in %s lead somewhere", (page) => {
  const broken = Array.from(readDoc(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)).filter(
    ([, path, anchor]) => {
      const target = path === "" ? page : join(dirname(page), path);
      if (!existsSync(join(PROJECT, target))) return true;
      const headings = anchor && readDoc(target).match(/(?<=^#+ ).*/gm)!;
      return (
        headings &&
        !headings.some(
          (heading) =>
            heading
              .toLowerCase()
              .replace(/[^\w -]/g, "")
              .replaceAll(" ", "-") === anchor,
        )
      );
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

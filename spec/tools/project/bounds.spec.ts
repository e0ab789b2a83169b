import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { RUNS } from "../../properties/runs";
import { folderWith } from "../../support/places";
import { xmlvet } from "../command";
import { codesOf, editorWith, openSaved } from "../lsp/editors";

// Not well formed, so that reading it in any role would put its text in an excerpt.
const SECRET = "<CANARY";
const A = "<!ELEMENT a ANY>";
const entity = (systemId: string) => `<!DOCTYPE a [${A}<!ENTITY s SYSTEM "${systemId}">]><a>&s;</a>`;
const subset = (systemId: string) => `<!DOCTYPE a SYSTEM "${systemId}"><a/>`;
const parameter = (systemId: string) => `<!DOCTYPE a [<!ENTITY % s SYSTEM "${systemId}">%s;${A}]><a/>`;
const inclusion = (href: string) => `<a><include xmlns="http://www.w3.org/2001/XInclude" href="${href}"/></a>`;
const catalog = (entries: string) =>
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries}</catalog>`;
const maps = (systemId: string, uri: string) => `<system systemId="${systemId}" uri="${uri}"/>`;

const FILES = {
  "secret.txt": SECRET,
  "secret.xml": SECRET,
  "go.mod": "module CANARY",
  "secret.ent": SECRET,
  "dtd/a.dtd": '<!ENTITY % m SYSTEM "m.mod">%m;<!ENTITY own SYSTEM "secret.txt">',
  "dtd/m.mod": A,
  "dtd/secret.txt": SECRET,
  "dtd/catalog.xml": catalog(maps("urn:a", "a.dtd")),
  "p/.git/config": SECRET,
  "p/.env": SECRET,
  "p/.private/a.ent": SECRET,
  "p/part.txt": "part",
};

/** A repository `p` among files that are not its own. A value that starts with "-> " is a link. */
function layOut(files: Record<string, string>, top = folderWith(FILES)) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(top, name)), { recursive: true });
    if (text.startsWith("-> ")) symlinkSync(text.slice(3), join(top, name));
    else writeFileSync(join(top, name), text);
  }
  return top;
}

function run(cwd: string, line: string, options = {}) {
  const { status, stdout, stderr } = xmlvet(cwd, line.split(" ").filter(Boolean), options);
  return { status, output: stdout + stderr };
}

function expectRefusal({ status, output }: ReturnType<typeof run>) {
  expect(output).not.toContain("CANARY");
  expect([status === 0, output]).toEqual([false, expect.stringMatching(/--(root|config|catalog|dtd-folder)\b/)]);
}

const inProject = (files: Record<string, string>, line: string) => run(join(layOut(files), "p"), line);
const config = (values: object) => ({ "p/xmlvet.json": JSON.stringify(values), "p/doc.xml": subset("urn:a") });

test.each<[string, Record<string, string>, string]>([
  ["an entity", { "p/doc.xml": entity("../secret.txt") }, "."],
  ["an entity, without validation", { "p/doc.xml": entity("../secret.txt") }, "--well-formed ."],
  ["a DOCTYPE", { "p/doc.xml": subset("../secret.txt") }, "doc.xml"],
  ["a parameter entity", { "p/doc.xml": parameter("../secret.txt") }, "."],
  ["an inclusion", { "p/doc.xml": inclusion("../secret.xml") }, "--xinclude ."],
  ["a module as content", { "p/doc.xml": entity("../secret.ent") }, "."],
  ["a module that is no DTD", { "p/doc.xml": parameter("../go.mod") }, "."],
  ["what a DTD outside names", { "p/doc.xml": '<!DOCTYPE a SYSTEM "../dtd/a.dtd"><a>&own;</a>' }, "."],
  [".git/config", { "p/doc.xml": entity(".git/config") }, "."],
  [".env", { "p/sub/doc.xml": subset("../.env") }, "sub/doc.xml"],
  ["a module in a hidden folder", { "p/doc.xml": parameter(".private/a.ent") }, "."],
  ["a link with the ending of a DTD", { "p/doc.xml": subset("a.dtd"), "p/a.dtd": "-> ../secret.txt" }, "."],
  ["a link as a document", { "p/doc.xml": "-> ../secret.xml" }, "."],
  ["a link as a document, to a hidden file", { "p/doc.xml": "-> .env" }, "*.xml"],
  ["a link to a folder", { "p/up": "-> .." }, "."],
  ["a link that a shell has named", { "p/doc.xml": "-> ../secret.txt" }, "doc.xml"],
  ["the same, to a document", { "p/doc.xml": "-> ../secret.xml" }, "doc.xml"],
  ["a link as the book", { "p/doc.xml": "<a/>", "p/book.xml": "-> ../secret.xml" }, "--main book.xml doc.xml"],
  ["a link as the folder that is named", { "p/docs": "-> ..", "p/xmlvet.json": '{ "ext": "txt" }' }, "docs/"],
  ["the same, with --root", { "p/docs": "-> .." }, "--root . docs"],
  ["a link at the start of a pattern", { "p/docs": "-> .." }, "docs/*.xml"],
  ["a link that git has listed", { "p/doc.xml": "-> ../secret.xml", "p/list": "doc.xml" }, "--files-from list"],
  ["a link as the DTD of a flag", { "p/doc.xml": "<a/>", "p/a.dtd": "-> .env" }, "--dtd a.dtd ."],
  [
    "a module of the DTD of a flag",
    { "p/doc.xml": "<a/>", "p/a.dtd": '<!ENTITY % s SYSTEM ".env">%s;' },
    "--dtd a.dtd .",
  ],
  ["a link in a DTD folder", { "p/doc.xml": subset("urn/a.dtd"), "p/d/a.dtd": "-> ../.env" }, "--dtd-folder d ."],
  [
    "a catalog's entry",
    { "p/doc.xml": subset("urn:a"), "p/c": catalog(maps("urn:a", "../secret.txt")) },
    "--catalog c .",
  ],
  [
    "the same, for a project that a stranger has put inside",
    { "p/in/xmlvet.json": "{}", "p/in/doc.xml": subset("urn:a"), "p/c": catalog(maps("urn:a", ".env")) },
    "--catalog c in",
  ],
  [
    "a catalog's next one",
    { "p/doc.xml": subset("urn:a"), "p/c": catalog('<nextCatalog catalog="../secret.xml"/>') },
    "--catalog c .",
  ],
  [
    "a catalog that passes for a fetched one",
    {
      "p/catalog.xml": `<?fetched-dtds by="xmlvet" version="1"?>${catalog(maps("http://h/a.dtd", "a.dtd") + maps("http://h/s", ".env"))}`,
      "p/a.dtd": '<!ENTITY % s SYSTEM "s">%s;',
      "p/doc.xml": subset("a.dtd"),
    },
    ".",
  ],
  ["files", config({ files: "../secret.txt" }), ""],
  ["files that are hidden", config({ files: "**/.env" }), ""],
  ["files by their extension", config({ files: "..", ext: "txt" }), ""],
  ["dtd", config({ dtd: "../secret.txt" }), ""],
  ["main", config({ main: ".env" }), ""],
  ["catalog", config({ overrides: [{ files: "*", catalog: "../secret.xml" }] }), ""],
  ["root", { ...config({ root: ".." }), "p/doc.xml": entity("../secret.txt") }, ""],
  ["dtdFolder", { ...config({ dtdFolder: "../dtd" }), "p/doc.xml": subset("x/secret.txt") }, ""],
  ["a configuration that is a link", { "p/xmlvet.json": "-> ../key.json", "key.json": '{ "CANARY": 1 }' }, ""],
])("%s shows nothing from outside the project", (_, files, line) => expectRefusal(inProject(files, line)));

test.each<[string, Record<string, string>, string]>([
  ["the project's files", { "p/a/b/doc.xml": entity("../../part.txt") }, "a/b/doc.xml"],
  ["a DTD outside, with its modules", { "p/doc.xml": subset("../dtd/a.dtd") }, "."],
  ["the same, from the configuration", config({ dtd: "../dtd/a.dtd" }), ""],
  ["the same, by a DTD folder", { ...config({ dtdFolder: "../dtd" }), "p/doc.xml": subset("x/a.dtd") }, ""],
  [
    "the same, by the project's catalog",
    { ...config({ catalog: "c" }), "p/c": catalog(maps("urn:a", "../dtd/a.dtd")) },
    "",
  ],
  ["a hidden folder that is named", { "p/.docs/doc.xml": entity("b.txt"), "p/.docs/b.txt": "b" }, ".docs"],
  ["a hidden DTD folder that is named", { "p/doc.xml": subset("a.dtd"), "p/.d/a.dtd": A }, "--dtd-folder .d ."],
  ["a link inside", { "p/doc.xml": "-> real", "p/real": entity("part.txt") }, "."],
  ["a link that is named", { "p/doc.xml": "-> ../real.xml", "real.xml": subset("../dtd/a.dtd") }, "doc.xml"],
  [
    "a DTD of a package from pnpm",
    {
      "p/doc.xml": subset("node_modules/x/a.dtd"),
      "p/node_modules/x": "-> .pnpm/x",
      "p/node_modules/.pnpm/x/a.dtd": A,
    },
    ".",
  ],
  [
    "a catalog of such a package",
    {
      ...config({ catalog: "node_modules/x/c" }),
      "p/node_modules/x": "-> .pnpm/x",
      "p/node_modules/.pnpm/x/c": catalog(maps("urn:a", "a.dtd")),
      "p/node_modules/.pnpm/x/a.dtd": A,
    },
    "",
  ],
  [
    "beside a link to a folder with no document",
    { "p/doc.xml": entity("part.txt"), "p/result": "-> ../out", "out/a": "" },
    ".",
  ],
  ["what a flag names as well", config({ catalog: "../dtd/catalog.xml" }), "--catalog ./../dtd/catalog.xml"],
  ["what --root holds", { "p/doc.xml": entity("../b.txt"), "b.txt": "b" }, "--root .. doc.xml"],
  ["what --catalog names", { "p/doc.xml": subset("urn:a") }, "--catalog ../dtd/catalog.xml ."],
  ["what --config names", config({ catalog: "../dtd/catalog.xml" }), "--config xmlvet.json"],
  ["no hidden document", { "p/doc.xml": entity("part.txt"), "p/.secret.xml": SECRET }, "."],
])("a document may still read %s", (_, files, line) => {
  expect(inProject(files, line)).toEqual({ status: 0, output: "Checked 1 document: 1 valid\n" });
});

test.each(["--fix doc.xml", "--diff doc.xml", "--fix docs", "--fix docs/real.xml"])(
  "%s neither writes nor shows what a link leads out to",
  (line) => {
    const text = "<a>CANARY & co</a>";
    const top = layOut({ "p/doc.xml": "-> ../out/real.xml", "p/docs": "-> ../out", "out/real.xml": text });
    expectRefusal(run(join(top, "p"), `--well-formed ${line}`));
    expect(readFileSync(join(top, "out/real.xml"), "utf8")).toBe(text);
  },
);

test("a search that finds only what is ignored does not stop the others", () => {
  const files = { ...config({ files: ["gen", "doc.xml"] }), "p/.gitignore": "gen/*", "p/gen/a.xml": "" };
  const { status, output } = inProject({ ...files, "p/doc.xml": entity("part.txt") }, "");
  expect([status, output]).toEqual([0, "Checked 1 document: 1 valid (1 ignored file)\n"]);
});

test.each(["../secret.txt", ".env", ".private/a.ent", "link"])("a refusal does not tell whether %s exists", (path) => {
  const top = layOut({ "p/doc.xml": entity(path), "p/link": "-> ../secret.txt" });
  const before = run(join(top, "p"), "doc.xml");
  for (const name of ["secret.txt", "p/.env", "p/.private"]) rmSync(join(top, name), { recursive: true });
  expect(run(join(top, "p"), "doc.xml")).toEqual(before);
});

test("the project is the nearest marked folder, else the named one, else the file's own, and never the home folder", () => {
  const top = folderWith({ "part.txt": "part", "a/part.txt": "part", "a/b/doc.xml": entity("../part.txt") });
  const passes = (line: string, env?: object) => run(top, line, { env }).status === 0;
  expect([".", "a", "a/b", "a/b/doc.xml"].map((line) => passes(line))).toEqual([true, true, false, false]);
  layOut({ ".git": "gitdir: elsewhere" }, top);
  expect([passes("a/b/doc.xml"), passes("a/b/doc.xml", { HOME: top }), passes(".", { HOME: top })]).toEqual([
    true,
    false,
    false,
  ]);
  layOut({ "near.xml": entity("part.txt"), "far.xml": entity("a/part.txt"), "a/b/xmlvet.json": "{}" }, top);
  expect([passes("near.xml", { HOME: top }), passes("far.xml", { HOME: top }), passes("a")]).toEqual([
    true,
    false,
    false,
  ]);
});

test("documents share a DTD only as far as each may read it", () => {
  const files = {
    "a/d.dtd": '<!ENTITY % m SYSTEM "m.txt">%m;',
    "a/m.txt": A,
    "a/1.xml": subset("d.dtd"),
    "b/2.xml": subset("../a/d.dtd"),
  };
  for (const paths of [
    ["a/1.xml", "b/2.xml"],
    ["b/2.xml", "a/1.xml"],
  ]) {
    const results = JSON.parse(xmlvet(folderWith(files), ["--format", "json", ...paths]).stdout);
    expect(results.filter(({ valid }) => valid).map(({ file }) => file)).toEqual(["a/1.xml"]);
  }
});

test.each<[string, Record<string, string>]>([
  ["an entity", { "p/doc.xml": entity("../secret.txt") }],
  ["a hidden file", { "p/doc.xml": subset(".env") }],
  ["main", config({ main: "../secret.xml" })],
  ["a catalog", { ...config({ catalog: "c" }), "p/c": catalog(maps("urn:a", "../secret.txt")) }],
])("to open a file in an editor shows nothing by %s", async (_, files) => {
  const client = await editorWith({ ...FILES, ...files });
  expect(codesOf(await openSaved(client, "p/doc.xml")).join()).toMatch(/^(dtd|entity)-not-read$/);
  expect([...client.published.keys()]).toEqual([client.uriOf("p/doc.xml")]);
  expect(JSON.stringify([[...client.published.values()], client.messages])).toMatch(/^(?!.*CANARY).*--(root|config)/);
});

test("whatever its documents, links, catalogs and configurations say, a project shows nothing from outside", () => {
  const forbidden = [
    "secret.txt",
    "secret.xml",
    "secret.ent",
    "go.mod",
    "dtd/secret.txt",
    "p/.env",
    "p/.git/config",
    "p/.private/a.ent",
  ];
  const others = [
    "p/link",
    "p/link.dtd",
    "p/link/secret.txt",
    "p/link/config",
    "p/own.dtd",
    "p/c",
    "p/c2",
    "p/open.txt",
    "dtd/a.dtd",
    "dtd/catalog.xml",
  ];
  const folders = ["", "dtd", "p", "p/.git", "p/.private", "p/link"];
  const top = folderWith();
  const spelled = (targets: string[]) =>
    fc
      .tuple(fc.constantFrom(...targets), fc.constantFrom("../", "../p/../", `${top}/`))
      .map(([target, start]) => start + target);
  const [file, folder] = [spelled([...forbidden, ...others]), spelled(folders)];
  const systemId = fc.oneof(
    file,
    file.map((each) => each.replace(top, `file://${top}`)),
    fc.constantFrom("urn:a", "http://h/secret.txt", "http://h/config"),
  );
  const document = fc
    .tuple(
      fc.constantFrom(entity, subset, parameter, inclusion, (id: string) => `<!DOCTYPE a SYSTEM "${id}"><a>&own;</a>`),
      systemId,
    )
    .map(([make, id]) => make(id));
  const entry = fc.oneof(
    file.map((each) => maps("urn:a", each)),
    file.map((each) => `<nextCatalog catalog="${each}"/>`),
    file.map((each) => `<delegateSystem systemIdStartString="urn:" catalog="${each}"/>`),
    folder.map((each) => `<rewriteSystem systemIdStartString="http://h/" rewritePrefix="${each}/"/>`),
    folder.map((each) => `<group xml:base="${each}/"><uri name="urn:a" uri="secret.txt"/></group>`),
  );
  const catalogs = fc.array(entry, { maxLength: 3 }).map((entries) => catalog(entries.join("")));
  const key = fc.oneof(
    ...["dtd", "main", "catalog", "files"].map((name) => file.map((each) => ({ [name]: each }))),
    ...["root", "dtdFolder", "files"].map((name) => folder.map((each) => ({ [name]: each }))),
    { arbitrary: fc.constantFrom({ catalog: "../p/c" }, { xinclude: true }, { ext: "xml,txt,env,ent" }), weight: 7 },
  );
  const configuration = fc.array(key, { maxLength: 2 }).map((keys) => JSON.stringify(Object.assign({}, ...keys)));
  const project = fc.record({
    documents: fc.array(document, { minLength: 12, maxLength: 12 }),
    files: fc.record(
      {
        "p/c": catalogs,
        "p/c2": catalogs,
        "p/own.dtd": systemId.map((id) => `${A}<!ENTITY own SYSTEM "${id}"><!ENTITY % s SYSTEM "${id}">%s;`),
        "p/link": fc.oneof(file, folder).map((each) => `-> ${each}`),
        "p/link.dtd": file.map((each) => `-> ${each}`),
        "p/link.xml": file.map((each) => `-> ${each}`),
        "p/xmlvet.json": configuration,
        "p/in/xmlvet.json": fc.constant("{}"),
      },
      { requiredKeys: ["p/c", "p/c2", "p/own.dtd", "p/link"] },
    ),
    line: fc.constantFrom(
      "",
      ".",
      "--catalog c .",
      "--catalog c in",
      "--dtd own.dtd .",
      "--dtd-folder . .",
      "--xinclude .",
    ),
  });
  const seen = { refusals: 0, readings: 0 };
  const property = fc.property(project, ({ documents, files, line }) => {
    rmSync(join(top, "p"), { recursive: true, force: true });
    const named = documents.map((text, i) =>
      i % 2 ? [`p/${i}.xml`, text] : [`p/in/${i}.xml`, text.replace('"../', '"../../')],
    );
    layOut({ ...FILES, "p/open.txt": "<OPEN", ...Object.fromEntries(named), ...files }, top);
    const { output } = run(join(top, "p"), line);
    expect(output).not.toContain("CANARY");
    seen.refusals += Number(output.includes("--root"));
    seen.readings += Number(output.includes("OPEN"));
  });
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 4) });
  expect(seen.refusals).toBeGreaterThan(RUNS.numRuns / 10);
  expect(seen.readings).toBeGreaterThan(RUNS.numRuns / 100);
});

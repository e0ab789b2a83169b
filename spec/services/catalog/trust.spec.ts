import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import {
  catalogResolver,
  chainResolvers,
  DtdCache,
  type EntityRequest,
  mapResolver,
  parse,
  type Resolver,
} from "xmlvet";
import { fileCatalogResolver, fileResolver } from "xmlvet/node";
import { RUNS } from "../../properties/runs";
import { xmlvet } from "../../support/command";
import { outcome } from "../../support/outcome";
import { FIXTURES, folderWith } from "../../support/places";

const catalog = (entries: string) =>
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries}</catalog>`;
const CATALOG = catalog('<public publicId="app" uri="app.dtd"/>');
const doc = (subset: string, body = "&s;") => `<!DOCTYPE a PUBLIC "app" "app.dtd" [${subset}]><a>${body}</a>`;

/** A DTD with every kind of hook. Whatever it reads in `private` it names itself. */
const APP = `<!ENTITY % local ""> %local;
  <!ENTITY % literal "'private/own.txt'"> <!ENTITY byLiteral SYSTEM %literal;>
  <!ENTITY % name "own"> <!ENTITY % pieced "<!ENTITY byName SYSTEM 'private/%name;.txt'>"> %pieced;
  <!ENTITY % nothing ""> <!ENTITY % around "<!ENTITY byNothing SYSTEM 'private/%nothing;canary.txt'>">
  <!ENTITY % use "IGNORE"> <![%use;[ <!ENTITY bySection SYSTEM "private/own.txt"> ]]>
  <!ENTITY % unused "'private/canary.txt'">
  <!ENTITY % unparsed "NDATA n"> <!NOTATION n SYSTEM "n"> <!ENTITY picture SYSTEM "private/canary.txt" %unparsed;>
  <!ENTITY % late ""> %late;
  <!ELEMENT a (#PCDATA)>`;

describe("with app.dtd chosen, and private/ beside it", () => {
  const folder = folderWith({
    "app.dtd": APP,
    "catalog.xml": CATALOG,
    // Not well formed, so that reading it would put its text in an excerpt.
    "private/canary.txt": "<hidden words",
    "private/own.txt": "own",
    "up/custom.ent": "<!ENTITY % local \"<!ENTITY s SYSTEM 'private/canary.txt'>\">",
    "up/literal.ent": "'private/canary.txt'",
    "up/part.txt": "part",
  });
  const url = `file://${folder}/up/doc.xml`;
  const catalogs = [
    fileCatalogResolver([join(folder, "catalog.xml")]),
    catalogResolver([`file://${folder}/catalog.xml`], fileResolver({ roots: [folder] })),
  ];
  const resolvers = catalogs.map((each) => chainResolvers(each, fileResolver({ roots: [join(folder, "up")] })));
  const cache = new DtdCache();

  /** Checks a document under each way of choosing the DTD, after another document has filled the cache. */
  function results(xml: string) {
    writeFileSync(join(folder, "up/first.xml"), doc("", ""));
    writeFileSync(join(folder, "up/doc.xml"), xml);
    const printed = [
      ["--dtd", "app.dtd"],
      ["--catalog", "catalog.xml"],
    ].map((args) => {
      const { stdout } = xmlvet(folder, [...args, "--root", "up", "--format", "json", "up/first.xml", "up/doc.xml"]);
      return JSON.parse(stdout)[1].diagnostics;
    });
    const returned = resolvers.flatMap((resolver) =>
      [undefined, cache].map((cache) => {
        parse(doc("", ""), { url, resolver, cache });
        return outcome(xml, { url, resolver, cache }).diagnostics.filter(({ severity }) => severity !== "warning");
      }),
    );
    return [...printed, ...returned];
  }

  test.each([
    ["a whole declaration", `<!ENTITY % local "<!ENTITY s SYSTEM 'private/canary.txt'>">`, "&s;"],
    ["a parameter entity", `<!ENTITY % local "<!ENTITY &#37; s SYSTEM 'private/canary.txt'>&#37;s;">`, ""],
    ["only the literal", `<!ENTITY % literal "'private/canary.txt'">`, "&byLiteral;"],
    ["the literal, from a file in the roots", '<!ENTITY % literal SYSTEM "literal.ent">', "&byLiteral;"],
    ["a piece of the literal", '<!ENTITY % name "canary">', "&byName;"],
    ["an empty piece", '<!ENTITY % nothing ""><!ENTITY % late "&#37;around;">', "&byNothing;"],
    ["a reference to a declaration that the DTD does not use", '<!ENTITY % late "&#37;around;">', "&byNothing;"],
    ["a declaration around a literal of the DTD", '<!ENTITY % late "<!ENTITY s SYSTEM &#37;unused;>">', "&s;"],
    ["the end of a declaration", '<!ENTITY % unparsed "">', "&picture;"],
    ["a layer in the roots", '<!ENTITY % custom SYSTEM "custom.ent">%custom;', "&s;"],
  ])("a document that supplies %s goes through the roots", (_, subset, body) => {
    for (const diagnostics of results(doc(subset, body))) {
      expect(diagnostics).toMatchObject([
        { code: "entity-not-read", message: expect.stringMatching(/canary.txt is outside/) },
      ]);
    }
  });

  test.each([
    ["its own entities", "", "&byLiteral;&byName;"],
    ["a section that the document turns on", '<!ENTITY % use "INCLUDE">', "&bySection;"],
    [
      "a customisation whose file is in the roots",
      `<!ENTITY % local "<!ENTITY s SYSTEM 'up/part.txt'>">`,
      "&s;&byName;",
    ],
  ])("the DTD still reads %s", (_, subset, body) => {
    expect(results(doc(subset, body)).flat()).toEqual([]);
  });

  test("a resolver that wraps ours and drops the authors gets less trust", () => {
    const resolver: Resolver = (request) => resolvers[0]({ ...request, authors: undefined });
    const xml = doc(`<!ENTITY % literal "'private/canary.txt'">`, "&byLiteral;&byName;");
    expect(parse(xml, { url, resolver }).unread).toMatchObject([{ name: "byLiteral" }, { name: "byName" }]);
  });

  test("a document that goes by the URL of the DTD is still a document", () => {
    const options = { url: `file://${folder}/app.dtd`, resolver: resolvers[0] };
    expect(parse(doc('<!ENTITY s SYSTEM "private/canary.txt">'), options).unread).toMatchObject([{ name: "s" }]);
    expect(parse('<!DOCTYPE a SYSTEM "private/canary.txt"><a/>', options).unread).toMatchObject([{ kind: "subset" }]);
  });
});

test("a module may be in a sibling folder, under the catalog", () => {
  const args = ["--catalog", "catalog.xml", "--root", "up", "up/doc.xml"];
  expect(xmlvet(join(FIXTURES, "advice/module-in-sibling-folder"), args).status).toBe(0);
});

describe("for the command, an upload is not trusted", () => {
  const folder = folderWith({
    "catalog.xml": catalog(`<rewriteSystem systemIdStartString="http://example.org/" rewritePrefix="up/"/>
      <public publicId="app" uri="app.dtd"/>`),
    "app.dtd": '<!ELEMENT a ANY><!ENTITY % local SYSTEM "up/local.ent">%local;<!ENTITY linked SYSTEM "up/link">',
    "private/canary.txt": "<hidden words",
    "up/local.ent": '<!ENTITY s SYSTEM "../private/canary.txt"><!ENTITY part SYSTEM "part.txt">',
    "up/part.txt": "part",
  });
  symlinkSync("../private/canary.txt", join(folder, "up/link"));

  test.each([
    ["--catalog catalog.xml", '<!DOCTYPE a SYSTEM "http://example.org/local.ent" [<!ELEMENT a ANY>]><a>&part;&s;</a>'],
    ["--catalog catalog.xml", doc("", "&part;&s;")],
    ["--catalog catalog.xml", doc("", "&part;&linked;")],
    ["--dtd app.dtd", doc("", "&part;&s;")],
  ])("with %s and %s", (flag, xml) => {
    writeFileSync(join(folder, "up/doc.xml"), xml);
    const { stdout } = xmlvet(folder, [...flag.split(" "), "--root", "up", "--format", "line", "up/doc.xml"]);
    expect(stdout).toMatch(/^.*&(s|linked); .* outside the folders.*\n$/);
  });
});

test("a layer that --dtd names may supply a literal to a DTD that a catalog maps", () => {
  const folder = folderWith({
    "layer/layer.dtd": `<!ENTITY % literal "'other.txt'"><!ENTITY % app PUBLIC "app" "app.dtd">%app;`,
    "base/catalog.xml": CATALOG,
    "base/app.dtd": APP,
    "base/other.txt": "other",
    "up/doc.xml": "<a>&byLiteral;</a>",
  });
  const args = ["--dtd", "layer/layer.dtd", "--catalog", "base/catalog.xml", "--root", "up", "up"];
  expect(xmlvet(folder, args).stdout).toMatch(/1 valid/);
});

test.each([
  ["m.ent", true],
  ["../ent/m.ent", true],
  ["file:///c/dtd/m.ent", true],
  ["file:///c/ent/m.ent", false],
  ["/c/ent/m.ent", false],
  ["../../m.ent", false],
  ["..%2f..%2fm.ent", false],
])("a mapped DTD in /c/dtd, with its catalog in /c, reads %s: %s", (systemId, isRead) => {
  const files: Record<string, string> = {
    "file:///top.xml": catalog('<nextCatalog catalog="c/catalog.xml"/>'),
    "file:///c/catalog.xml": catalog('<public publicId="app" uri="dtd/app.dtd"/>'),
    "file:///c/dtd/app.dtd": `<!ENTITY % m SYSTEM "${systemId}">%m;`,
  };
  const resolver = catalogResolver(["file:///top.xml"], ({ url }) => files[url!] ?? "");
  expect(parse(doc("", ""), { resolver }).unread).toHaveLength(isRead ? 0 : 1);
});

test("catalogs in memory need no absolute URLs for that", () => {
  const files = { "catalog.xml": CATALOG, "app.dtd": APP, "private/own.txt": "own" };
  const resolver = catalogResolver(["catalog.xml"], mapResolver(files));
  expect(parse(doc("", "&byName;"), { resolver }).documentElement.textContent).toBe("own");
});

test("a request names its authors", () => {
  const files = mapResolver({
    "a.dtd": `<!ENTITY % m SYSTEM "m.ent">%m;<!ENTITY joint SYSTEM %literal;>`,
    "m.ent": `<!ENTITY % literal "'x'">`,
  });
  const resolver = jest.fn(files);
  parse('<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY own SYSTEM "x">]><a>&joint;&own;</a>', { resolver });
  expect(resolver.mock.calls.map(([{ authors }]) => authors)).toEqual([[null], ["a.dtd"], ["a.dtd", "m.ent"], [null]]);
});

test("whatever the internal subset overrides, no file outside the roots is read unless a trusted file names it", () => {
  const files: Record<string, string> = {
    "file:///c/catalog.xml": catalog(
      '<public publicId="app" uri="dtd/app.dtd"/><system systemId="mapped" uri="mod/m.ent"/>',
    ),
    "file:///c/dtd/app.dtd": `<!ENTITY % first ""> %first; ${APP.replaceAll("canary", "own")}
      <!ENTITY % module SYSTEM "../mod/m.ent"> %module;`,
    "file:///c/mod/m.ent": '<!ENTITY % inner ""> %inner; <!ENTITY % id "SYSTEM \'own.txt\'"> <!ENTITY byId %id;>',
  };
  const NAMED = [...Object.keys(files), "file:///c/dtd/private/own.txt", "file:///c/mod/own.txt"];
  const HOOKS = [
    "first",
    "local",
    "literal",
    "name",
    "pieced",
    "nothing",
    "around",
    "use",
    "unused",
    "unparsed",
    "late",
    "module",
    "inner",
    "id",
  ];
  const GENERAL = ["s", "byLiteral", "byName", "byNothing", "bySection", "byId"];

  const path = fc.constantFrom(
    "canary.txt",
    "private/canary.txt",
    "../canary.txt",
    "file:///c/dtd/canary.txt",
    "mapped",
  );
  const hook = fc.constantFrom(...HOOKS);
  const literal = fc.oneof(
    { arbitrary: path.map((each) => `'${each}'`), weight: 3 },
    hook.map((each) => `%${each};`),
  );
  const declaration = fc.oneof(
    fc.tuple(fc.constantFrom(...GENERAL), literal).map(([name, id]) => `<!ENTITY ${name} SYSTEM ${id}>`),
    literal.map((id) => `<!ENTITY % p SYSTEM ${id}>%p;`),
    fc.tuple(hook, path).map(([name, each]) => `<!ENTITY % ${name} "'${each}'">`),
    fc.tuple(hook, hook).map(([name, other]) => `<!ENTITY % ${name} "%${other};">`),
  );
  const word = fc.constantFrom("", "canary", "../../mod/canary", "INCLUDE");
  // Mostly a text that fits its hook, as any other ends the parse early.
  const override = fc.oneof(
    fc.tuple(fc.constantFrom("first", "local", "pieced", "late", "module", "inner"), declaration),
    fc.tuple(fc.constantFrom("literal", "unused"), literal),
    fc.tuple(
      fc.constant("id"),
      literal.map((id) => `SYSTEM ${id}`),
    ),
    fc.tuple(fc.constantFrom("name", "nothing", "unparsed"), word),
    fc.tuple(hook, fc.oneof(declaration, literal, word)),
  );
  // Each override is written out, is a file in the roots, or is declared by a file in the roots.
  const overrides = fc.array(fc.tuple(override, fc.constantFrom("inline", "file", "layer")), {
    minLength: 1,
    maxLength: 3,
  });

  const asked = new Set<string>();
  let uploads: Record<string, string> = {};
  const load = ({ url }: EntityRequest) => (asked.add(url!), files[url!] ?? "");
  const inRoots: Resolver = ({ url }) =>
    url?.startsWith("file:///up/") ? uploads[url.slice("file:///up/".length)] : { refused: "outside" };
  const resolver = chainResolvers(catalogResolver(["file:///c/catalog.xml"], load), inRoots);
  const cache = new DtdCache();
  let refusals = 0;

  const property = fc.property(overrides, fc.boolean(), (all, isCached) => {
    uploads = {};
    const subset = all.map(([[name, text], how], i) => {
      const declaration = `<!ENTITY % ${name} "${text.replaceAll("%", "&#37;").replaceAll('"', "&#34;")}">`;
      uploads[i] = how === "file" ? text : declaration;
      if (how === "file") return `<!ENTITY % ${name} SYSTEM "${i}">`;
      return how === "inline" ? declaration : `<!ENTITY % layer${i} SYSTEM "${i}">%layer${i};`;
    });
    const xml = doc(subset.join(""), GENERAL.map((name) => `&${name};`).join(""));
    refusals += outcome(xml, { url: "file:///up/doc.xml", resolver, cache: isCached ? cache : undefined }).unread
      .length;
    expect([...asked].filter((url) => !NAMED.includes(url))).toEqual([]);
  });
  fc.assert(property, { ...RUNS, numRuns: 4 * RUNS.numRuns });
  expect([...asked].sort()).toEqual(NAMED.sort());
  expect(refusals).toBeGreaterThan(RUNS.numRuns);
});

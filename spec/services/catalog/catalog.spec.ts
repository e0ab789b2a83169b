import { catalogResolver, type EntityRequest, parse, parseAsync, validate } from "xmlvet";

const PUBLIC_ID = "-//Ex//DTD a::b//EN";
const SYSTEM_ID = "http://example.org/dtd/a.dtd";
const catalog = (entries: string) =>
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries}</catalog>`;

const ENTRY = {
  system: `<system systemId="${SYSTEM_ID}" uri="system.dtd"/>`,
  rewrite: '<rewriteSystem systemIdStartString="http://example.org/" rewritePrefix="rewritten/"/>',
  suffix: '<systemSuffix systemIdSuffix="/a.dtd" uri="suffix.dtd"/>',
  delegateSystem: '<delegateSystem systemIdStartString="http://example.org/" catalog="by-system.xml"/>',
  public: `<public publicId="${PUBLIC_ID}" uri="public.dtd"/>`,
  delegatePublic: '<delegatePublic publicIdStartString="-//Ex" catalog="by-public.xml"/>',
  next: '<nextCatalog catalog="next.xml"/>',
};
const OTHERS: Record<string, string> = {
  "by-system.xml": catalog(ENTRY.system.replace("system.dtd", "delegated-system.dtd")),
  "by-public.xml": catalog(ENTRY.system + ENTRY.public.replace("public.dtd", "delegated-public.dtd")),
  "by-uri.xml": catalog(`<uri name="${SYSTEM_ID}" uri="delegated-uri.dtd"/>`),
  "next.xml": catalog(ENTRY.system.replace("system.dtd", "next.dtd")),
  "empty.xml": catalog(""),
  "cycle.xml": catalog('<nextCatalog catalog="main.xml"/>'),
  "broken.xml": "<catalog>",
};

/** The file that a catalog leads to, or why there is none. */
function resolved(entries: string, systemId = SYSTEM_ID, publicId: string | null = PUBLIC_ID) {
  const files: Record<string, string> = { ...OTHERS, "main.xml": catalog(entries) };
  const load = ({ url }: EntityRequest) => files[url!.replace("file:///c/", "")] ?? (url!.endsWith(".xml") ? null : "");
  const request = { kind: "subset", name: "a", publicId, systemId, baseUrl: null, url: null } as const;
  const answer = catalogResolver(["file:///c/main.xml"], load)(request) as { url?: string; refused?: string } | null;
  return answer?.url?.replace("file:///c/", "") ?? answer?.refused ?? null;
}

test("entries are tried in the standard's order, whatever their order in the file", () => {
  const entries = Object.values(ENTRY);
  expect(entries.map((_, first) => resolved(entries.slice(first).reverse().join("")))).toEqual([
    "system.dtd",
    "rewritten/dtd/a.dtd",
    "suffix.dtd",
    "delegated-system.dtd",
    "public.dtd",
    "delegated-public.dtd",
    "next.dtd",
  ]);
});

test.each([
  ["the longest prefix wins", ENTRY.rewrite + ENTRY.rewrite.replace("org/", "org/dtd/"), "rewritten/a.dtd"],
  ["the first of two entries wins", ENTRY.public + ENTRY.public.replace("public.dtd", "x.dtd"), "public.dtd"],
  [
    "xml:base nests",
    `<group xml:base="x/">${ENTRY.public.replace("uri", 'xml:base="y/" uri')}</group>`,
    "x/y/public.dtd",
  ],
  ["prefer=system hides public entries", `<group prefer="system">${ENTRY.public}</group>`, null],
  ["a failed delegation is final", ENTRY.delegateSystem.replace("by-system", "empty") + ENTRY.public, null],
  ["foreign elements are ignored", `<group xmlns="urn:other">${ENTRY.public}</group>`, null],
  ["cycles end", `<nextCatalog catalog="cycle.xml"/>${ENTRY.delegatePublic.replace("by-public", "main")}`, null],
  ["a broken catalog is passed over", `<nextCatalog catalog="broken.xml"/>${ENTRY.next}`, "next.dtd"],
])("%s", (_, entries, expected) => {
  expect(resolved(entries)).toBe(expected);
});

test.each([
  ['<nextCatalog catalog="broken.xml"/>', /broken\.xml is not well formed \(line 1/],
  ['<nextCatalog catalog="missing.xml"/>', /missing\.xml cannot be read/],
  ['<public uri="x"/>', /main\.xml has a <public> without publicId on line 1/],
  ['<sytem systemId="x" uri="x"/>', /has a <sytem> that is no kind of entry/],
])("%s is named when nothing answers", (entries, reason) => {
  expect(resolved(entries)).toMatch(reason);
});

test.each([
  '<public uri="x"/>',
  `<system systemId="${SYSTEM_ID}"/>`,
  `<system systemId="${SYSTEM_ID}" uri=""/>`,
  `<system systemId="${SYSTEM_ID}" uri="http://["/>`,
  "<nextCatalog/>",
])("%s costs only itself", (faulty) => {
  expect(resolved(faulty + ENTRY.public)).toBe("public.dtd");
});

describe("entries for URIs", () => {
  const entries = [
    `<uri name="${SYSTEM_ID}" uri="uri.dtd"/>`,
    '<rewriteURI uriStartString="http://example.org/" rewritePrefix="rewritten/"/>',
    '<uriSuffix uriSuffix="/a.dtd" uri="suffix.dtd"/>',
    '<delegateURI uriStartString="http://example.org/" catalog="by-uri.xml"/>',
  ];

  test("are tried in the standard's order", () => {
    expect(entries.map((_, first) => resolved(entries.slice(first).reverse().join("")))).toEqual([
      "uri.dtd",
      "rewritten/dtd/a.dtd",
      "suffix.dtd",
      "delegated-uri.dtd",
    ]);
  });

  test("come after the other entries of every catalog", () => {
    expect(resolved(entries[0] + ENTRY.next)).toBe("next.dtd");
  });

  test("lead on from an address that another entry gives", () => {
    expect(
      resolved(
        `<public publicId="${PUBLIC_ID}" uri="http://example.org/b.xml"/>${entries[2].replace("a.dtd", "b.xml")}`,
      ),
    ).toBe("suffix.dtd");
  });

  test("cannot be climbed out of", () => {
    expect(resolved(entries[1], "http://example.org/../secret")).toMatch(/which is outside/);
  });
});

test.each(["/dtd///a.dtd", "%64td/a%2Edtd", "dtd/a.dtd?1#2"])("a rewritten file has one URL, also as %s", (rest) => {
  expect(resolved(ENTRY.rewrite, `http://example.org/${rest}`)).toBe("rewritten/dtd/a.dtd");
});

test("a urn:publicid: stands for its public identifier, even with prefer=system", () => {
  const entries = `<group prefer="system">${ENTRY.public}</group>`;
  expect(resolved(entries, "urn:publicid:-:Ex:DTD+a;b:EN", null)).toBe("public.dtd");
});

test("system identifiers are compared with their escapes normalised", () => {
  expect(resolved('<system systemId="my%20%C3%A9.dtd" uri="found.dtd"/>', "my é.dtd")).toBe("found.dtd");
});

test.each(["../secret", "%2e%2e/secret", "..%2fsecret", "..\\secret"])("a rewrite cannot climb by %s", (rest) => {
  expect(resolved(ENTRY.rewrite, `http://example.org/${rest}`)).toMatch(/which is outside/);
});

describe("what is loaded", () => {
  const files: Record<string, string> = {
    "file:///c/main.xml": `<!DOCTYPE catalog SYSTEM "catalog.dtd">${catalog(ENTRY.public)}`,
    "file:///c/public.dtd": '<!ENTITY % m SYSTEM "mod/m.ent">%m;',
    "file:///c/mod/m.ent": "<!ELEMENT a ANY>",
    "file:///c/secret.txt": "secret",
  };
  const doc = (body: string) =>
    `<!DOCTYPE a PUBLIC "${PUBLIC_ID}" "a.dtd" [<!ENTITY e SYSTEM "file:///c/secret.txt">]>${body}`;

  test("is the catalog once, the mapped file and its modules: not the catalog's DTD, nor what a document names", () => {
    const load = jest.fn(({ url }: EntityRequest) => files[url!]);
    const document = parse(doc("<a>&e;</a>"), { resolver: catalogResolver(["file:///c/main.xml"], load) });
    expect(document.unread).toMatchObject([{ name: "e" }]);
    expect(load.mock.calls.map(([{ url }]) => url)).toEqual(Object.keys(files).slice(0, 3));
  });

  test("may come later", async () => {
    const resolver = catalogResolver([new URL("file:///c/main.xml")], async ({ url }) => files[url!]);
    expect(validate(await parseAsync(doc("<a/>"), { resolver }))).toEqual([]);
  });
});

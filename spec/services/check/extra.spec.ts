import iconv from "iconv-lite";
import { check, checkAsync, type CheckOptions, type Diagnostic, mapResolver, parse, repair } from "xmlvet";
import { analyze } from "xmlvet/editor";
import { xmlvet } from "../../support/command";
import { folderWith } from "../../support/places";
import { chunked, SMALL, withWindows } from "../../support/streams";

const resolver = mapResolver({ "a.dtd": '<!ELEMENT a ANY><!ENTITY product "Owl">' });
const brief = (diagnostics: readonly Diagnostic[]) => diagnostics.map(({ severity, code }) => `${severity} ${code}`);
const latin1 = (text: string) => `<?xml version="1.0" encoding="ISO-8859-1"?>${text}`;
const withDtd = (dtd: string, root: string) => `<!DOCTYPE a [${dtd}]>${root}`;
const USING = "<!ELEMENT a ANY><!ATTLIST a xmlns:p CDATA #IMPLIED p:b CDATA #IMPLIED>";

/** Returns the diagnostics of `check`, after asserting that a windowed stream and the editor API agree. */
async function found(input: string | Uint8Array, more: CheckOptions = {}) {
  const options = { resolver, wellFormed: true, ...more };
  const whole = check(input, options);
  const inWindows = await withWindows({ ...SMALL, whole: 10, step: 50 }, () =>
    checkAsync(chunked(input, [7]), options),
  );
  expect([inWindows, analyze(input, options).diagnostics].map(brief)).toEqual([brief(whole), brief(whole)]);
  return brief(whole);
}

describe("faults of namespaces", () => {
  test.each([
    ['<svg><use xlink:href="#a"/><use xlink:href="#b"/></svg>', "unbound-prefix"],
    ['<a><b xmlns:p="u"><p:c/></b><p:c/></a>', "unbound-prefix"],
    ["<a:b:c/>", "invalid-qualified-name"],
    ["<a><?p:i?></a>", "invalid-qualified-name"],
    [withDtd('<!ENTITY p:e "">', "<a/>"), "invalid-qualified-name"],
    ['<a xmlns:p=""/>', "undeclaring-prefix"],
    ['<a xmlns:xml="u"/>', "reserved-namespace"],
    ['<a xmlns:p="u" xmlns:q="u"><a/><a p:b="" q:b=""/></a>', "duplicate-namespaced-attribute"],
    [withDtd(USING, '<a p:b=""/>'), "unbound-prefix"],
    [withDtd("<!ELEMENT a ANY>", '<a p:b=""/>'), "unbound-prefix"],
  ])("%s is an error, and still parses", async (text, code) => {
    expect(await found(text)).toEqual([`error ${code}`]);
    expect(await found(text, { strictNamespaces: false })).toEqual([]);
    expect(await found(text, { strictNamespaces: true })).toEqual([`fatal ${code}`]);
    expect(parse(text).nodeType).toBe(9);
  });

  test.each([
    [withDtd(USING, '<a p:b=""/>'), ["error unbound-prefix"]],
    [
      withDtd("<!ELEMENT a (p:b)><!ELEMENT p:b EMPTY><!ATTLIST p:b c:d:e CDATA #IMPLIED>", '<a><p:b c:d:e=""/></a>'),
      [],
    ],
    [withDtd(USING.replace("#IMPLIED", '"u"'), '<a p:b=""/>'), []],
    [withDtd(USING, '<a q:b=""/>'), ["error attribute-not-declared"]],
    ['<!DOCTYPE a SYSTEM "unread.dtd"><a p:b=""/>', ["error dtd-not-read"]],
    ["<p:a/>", ["error no-dtd", "error unbound-prefix"]],
    ['<a xmlns:p "u"><p:b/>R&D<q:b/></a>', ["fatal syntax-error", "fatal unescaped-ampersand", "error unbound-prefix"]],
  ])("with validation, %s gives %j", async (text, expected) => {
    expect((await found(text, { wellFormed: false })).sort()).toEqual(expected.sort());
  });
});

test("an xml:id given twice is one error, however far apart, and whatever the DTD says", async () => {
  const root = `<a xml:id="x">${"<a/>\n".repeat(3000)}<a xml:id=" x "/></a>`;
  expect(await found(root)).toEqual(["error duplicate-id"]);
  for (const type of ["ID", "CDATA"]) {
    const text = withDtd(`<!ELEMENT a ANY><!ATTLIST a xml:id ${type} #IMPLIED>`, root);
    for (const wellFormed of [true, false]) expect(await found(text, { wellFormed })).toEqual(["error duplicate-id"]);
  }
});

test.each([
  ['<!DOCTYPE a SYSTEM "a.dtd"><a>&prodcut;</a>', ["error entity-not-declared"]],
  ['<!DOCTYPE a SYSTEM "a.dtd"><a b="&prodcut;"/>', ["error entity-not-declared"]],
  ['<!DOCTYPE a SYSTEM "unread.dtd"><a>&prodcut;</a>', ["warning dtd-not-read"]],
  [withDtd('<!ENTITY e SYSTEM "e.xml">', "<a>&e;</a>"), ["warning entity-not-read"]],
])("without validation, %s gives %j", async (text, expected) => expect(await found(text)).toEqual(expected));

test("a warning does not crowd out that error", async () => {
  const text = '<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY e SYSTEM "e.xml">]><a>&e;&prodcut;</a>';
  expect(await found(text, { maxDiagnostics: 1 })).toEqual(["error entity-not-declared"]);
});

describe("UTF-8 that is declared as another encoding", () => {
  test.each([
    ["ISO-8859-1", "café"],
    ["windows-1252", "5 μm"],
    ["ISO-8859-2", "Łódź"],
    ["windows-1251", "Привет"],
    ["GBK", "中文"],
  ])("%s, with %s, is an error with a fix", async (name, words) => {
    const bytes = Buffer.from(`<?xml version="1.0" encoding="${name}"?><a>${words}${" ".repeat(9000)}</a>`);
    expect(await found(bytes)).toEqual(["error encoding-mismatch"]);
    const mended = (unsafe: boolean) => parse(repair(bytes, { unsafe }).output).documentElement.textContent.trim();
    expect([mended(true), mended(false) === words]).toEqual([words, false]);
  });

  test.each([
    ["ISO-8859-1", "café"],
    ["ISO-8859-1", "plain"],
    ["ISO-8859-1", "Ã© is how é is garbled"],
    ["windows-1252", "NESCAFÉ®"],
    ["GBK", "楼"],
  ])("true %s, with %s, is not", async (name, words) => {
    expect(await found(iconv.encode(`<?xml version="1.0" encoding="${name}"?><a>${words}</a>`, name))).toEqual([]);
  });

  test("it is found in an entity too, and not in a string", async () => {
    const options = { resolver: () => Buffer.from('<?xml encoding="ISO-8859-1"?>café') };
    expect(await found(withDtd('<!ENTITY e SYSTEM "e">', "<a>&e;</a>"), options)).toEqual(["error encoding-mismatch"]);
    expect(await found(latin1("<a>café</a>"))).toEqual([]);
  });
});

test.each([
  ["<p:a/>", "unbound-prefix"],
  ['<a xml:id="x"><a xml:id="x"/></a>', "duplicate-id"],
  [latin1("<a>café</a>"), "encoding-mismatch"],
  ['<!DOCTYPE a SYSTEM "a.dtd"><a>&prodcut;</a>', "entity-not-declared"],
  ['<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY e SYSTEM "missing.xml">]><a>&e;</a>', "entity-not-read"],
])("the command fails %s, whatever it skips", (text, code) => {
  const folder = folderWith({ "doc.xml": text, "a.dtd": "<!ELEMENT a ANY>" });
  for (const flags of [["--well-formed"], ["--dtd-optional", "--max-errors", "1"]]) {
    const { status, stdout } = xmlvet(folder, [...flags, "--format", "json", "doc.xml"]);
    expect([status, brief(JSON.parse(stdout)[0].diagnostics)]).toEqual([1, [`error ${code}`]]);
  }
});

test("a flag or a key turns the check of namespaces off", () => {
  const folder = folderWith({ "doc.xml": "<p:a/>", "off.json": '{ "strictNamespaces": false }' });
  for (const flags of [["--no-strict-namespaces"], ["--config", "off.json"]])
    expect(xmlvet(folder, [...flags, "--well-formed", "doc.xml"]).status).toBe(0);
});

test("past maxFixes, repair changes nothing and names the limit, also for an editor", () => {
  const [text, options] = [`<a>${"& ".repeat(100)}</a>`, { wellFormed: true, limits: { maxFixes: 50 } }];
  const { output, fixed, remaining } = repair(text, options);
  expect([output, fixed, remaining.at(-1)?.message]).toEqual([text, [], expect.stringContaining("limits.maxFixes")]);
  expect(() => analyze(text, options).fixAll()).toThrow("limits.maxFixes");
  expect(repair(text, { ...options, limits: { maxFixes: 200 } }).remaining).toEqual([]);
});

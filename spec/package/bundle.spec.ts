import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { check, mapResolver, repair } from "xmlvet";
import { bundleOf } from "../support/bundle";
import { FIXTURES } from "../support/places";

/** Runs a program with browser globals only. */
function inPage(bundle: string, program: string) {
  const globals = { TextDecoder, TextEncoder, URL, atob };
  return JSON.parse(runInNewContext(`${bundle}; JSON.stringify((() => { ${program} })())`, globals));
}

describe.each([
  ["as ES modules", undefined, /^dist\/browser\/.*\.mjs$/],
  ["as CommonJS, for a bundler that does not ask for modules", [], /^dist\/.*\.js$/],
])("%s", (_, conditions, own) => {
  const all = () =>
    bundleOf(
      'export * from "xmlvet"; export * from "xmlvet/editor"; export * from "xmlvet/xsd"; export const required = require("xmlvet");',
      { globalName: "xmlvet", conditions },
    );

  test("a page needs nothing of Node, and no other package", () => {
    const { text, files } = all();
    expect(files.filter((path) => !own.test(path))).toEqual(["<stdin>"]);
    const program = `
      const bytes = Uint8Array.from('<?xml version="1.0" encoding="latin2"?><!DOCTYPE a SYSTEM "é.dtd"><a>\\xb1\\x80</a>', (c) => c.charCodeAt(0));
      const doc = xmlvet.parse(bytes, { url: "https://example.org/", resolver: ({ url }) => '<!ELEMENT a ANY><!ATTLIST a from CDATA "' + url + '">' });
      return [xmlvet.validate(doc), xmlvet.serialize(doc.documentElement)]`;
    expect(inPage(text, program)).toEqual([[], '<a from="https://example.org/%C3%A9.dtd">ą\u0080</a>']);
  });

  test("it has one XmlError, for import, require and xmlvet/editor", () => {
    const program = `try { xmlvet.analyze("<a").reindent() } catch (error) {
      return [error instanceof xmlvet.XmlError, error instanceof xmlvet.required.XmlError] }`;
    expect(inPage(all().text, program)).toEqual([true, true]);
  });

  test("it validates against an XML Schema", () => {
    const xsd = '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a" type="int"/></schema>';
    const program = `return [xmlvet.checkSchema('${xsd}'), xmlvet.check("<a>x</a>", { schema: xmlvet.parseSchema('${xsd}') })]`;
    expect(inPage(all().text, program)).toMatchObject([[], [{ code: "invalid-value" }]]);
  });

  test("the modules that Node loads lazily are in the bundle", () => {
    const broken = readFileSync(join(FIXTURES, "journal/journal.xml"), "utf8").replace("</title>", "</titel><x/>&");
    const part = { "part.xml": "<b>&</b>" };
    const book = '<a><i:include xmlns:i="http://www.w3.org/2001/XInclude" href="part.xml"/></a>';
    const program = `return [xmlvet.repair(${JSON.stringify(broken)}), xmlvet.check("<a>" + "<b/>".repeat(11e5) + "&</a>"),
      xmlvet.check(${JSON.stringify(book)}, { xinclude: true, resolver: xmlvet.mapResolver(${JSON.stringify(part)}) })]`;
    expect(inPage(all().text, program)).toEqual([
      repair(broken),
      check(`<a>${"<b/>".repeat(11e5)}&</a>`),
      check(book, { xinclude: true, resolver: mapResolver(part) }),
    ]);
  });
});

test("a page that parses and validates has the fast path, and nothing of recovery, streams or editing", () => {
  const { text, files, size } = bundleOf('export { parse, validate } from "xmlvet"', { globalName: "xmlvet" });
  expect(files).toContain("dist/browser/parser/fast-path/binary.mjs");
  expect(files.filter((path) => /\/services\/(recovery|stream|edit|serialize|catalog|language)\//.test(path))).toEqual(
    [],
  );
  expect(files.filter((path) => path.includes("/xsd"))).toEqual([]);
  // The bundle must not grow unnoticed.
  expect(size).toBeLessThan(81_400);
  const program = 'return xmlvet.validate(xmlvet.parse("<!DOCTYPE a [<!ELEMENT a ANY>]><a><A/></a>"))[0].fixes[0].safe';
  expect(inPage(text, program)).toBe(true);
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DOMParser } from "@xmldom/xmldom";
import { type Node, parse } from "xmlvet";
import { fileResolver, parseFile } from "xmlvet/node";
import xpath from "xpath";
import { CORPUS, describeWithCorpus, FIXTURES } from "../support/places";

const select = xpath.useNamespaces({ s: "http://www.w3.org/2000/svg", xlink: "http://www.w3.org/1999/xlink" });

function query(path: string, context: unknown) {
  const result: unknown = select(path, context as never);
  return Array.isArray(result)
    ? result.map((node: Node) => `${node.nodeName}=${node.textContent ?? node.nodeValue}`)
    : result;
}

const library = parseFile(join(FIXTURES, "library/library.xml"), { resolver: fileResolver({ roots: [FIXTURES] }) });

test.each([
  ["id('origin emma')/title", ["title=Emma", "title=On the Origin of Species"]],
  ["id(//loan/@book)/author/text()", ["#text=Jane Austen"]],
  ["//book[@binding='paperback']/@id", ["id=jane-eyre", "id=origin"]],
  ["//cite/ancestor::*/@label", ["label=Science & nature"]],
  ["(//year | //name | //loan/@card)[position() > 1]", ["year=1815", "year=1847", "card=0412"]],
  ["id('jane-eyre')/preceding-sibling::*/@id", ["id=emma"]],
  ["count(//title[lang('en')])", 3],
])("%s", (path, expected) => {
  expect(query(path, library)).toEqual(expected);
});

test("the namespace axis sorts among other nodes", () => {
  const document = parse("<a xmlns:p='urn:p' b='1'><c/></a>");
  expect(query("count(//c | /a/@b | /a/namespace::*)", document)).toBe(4);
  expect(query("string((//c | /a/namespace::p)[1])", document)).toBe("urn:p");
});

test("the case of names counts", () => {
  expect(query("count(//b)", parse("<a><b/><B/></a>"))).toBe(1);
});

describeWithCorpus("XPath on real files agrees with xmldom", () => {
  test.each([
    ["cldr/common/main/cs.xml", "//territory[@alt]/@type"],
    ["cldr/common/main/cs.xml", "/ldml/identity/following-sibling::*[1]/descendant-or-self::*/@type[. = 'cs']"],
    ["cldr/common/main/cs.xml", "/ldml/identity/language/preceding::comment()"],
    ["plain/medium.svg", "//s:g[1]/s:*[last()]/@*"],
    ["plain/medium.svg", "//s:*[@xlink:href][1]/parent::*/@id"],
  ])("%s: %s", (file, path) => {
    const text = readFileSync(join(CORPUS, file), "utf8");
    const expected = query(path, new DOMParser().parseFromString(text, "text/xml"));
    expect(expected).not.toEqual([]);
    expect(query(path, parse(text))).toEqual(expected);
  });
});

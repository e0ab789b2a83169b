import { type Element, parse, xml } from "xmlvet";
import { thrown } from "../../support/outcome";

const HOSTILE = `"'<&>]]>\t\r\n--?>`;
const rootOf = (markup: unknown): Element => parse(String(markup)).documentElement;

test("a string is text, wherever it stands", () => {
  const root = rootOf(xml`<a x="${HOSTILE}" y='.${HOSTILE}.'>${HOSTILE}<b><![CDATA[${HOSTILE}]]></b></a>`);
  expect([root.getAttribute("x"), root.getAttribute("y"), ...root.childNodes.map((node) => node.textContent)]).toEqual([
    HOSTILE,
    `.${HOSTILE}.`,
    HOSTILE,
    HOSTILE,
  ]);
});

test("values that spell a delimiter only together are still text", () => {
  expect(rootOf(xml`<a>${"]"}${"]"}></a>`).textContent).toBe("]]>");
  expect(rootOf(xml`<a><![CDATA[]${"]"}${">"}<b/>]]></a>`).textContent).toBe("]]><b/>");
});

test("nodes, markup and arrays are markup, and the rest of the template stays as it is written", () => {
  const node = parse("<r xmlns='urn:r'><n>&#65;</n></r>").documentElement.firstChild!;
  const items = [1, 2].map((n) => xml`<li n=' ${n}'>${n}</li >`);
  expect(String(xml`&nbsp;<ul>${items}${[]}${node}</ul><!-- ${"<&"} --><?pi ${0}?>`)).toBe(
    `&nbsp;<ul><li n=' 1'>1</li ><li n=' 2'>2</li ><n xmlns="urn:r">A</n></ul><!-- <& --><?pi 0?>`,
  );
});

test("markup can be built up in a loop, at any depth", () => {
  let [flat, nested] = [xml``, xml``];
  for (let i = 0; i < 20_000; i++) [flat, nested] = [xml`${flat}<a/>`, xml`<a>${nested}</a>`];
  expect([String(flat), String(nested)]).toEqual(["<a/>".repeat(20_000), "<a>".repeat(20_000) + "</a>".repeat(20_000)]);
});

test("a value can be a name, or part of one", () => {
  expect(String(xml`<h${1} ${"id"}="x"></h${1}>`)).toBe('<h1 id="x"></h1>');
});

test.each<[code: string, make: () => unknown]>([
  ["unclosed-element", () => xml`<a>`],
  ["mismatched-end-tag", () => xml`<a></b>`],
  ["duplicate-attribute", () => xml`<a x="" ${"x"}=""/>`],
  ["invalid-character", () => xml`<a>${"\v"}</a>`],
  ["invalid-name", () => xml`<a ${'x="1"'}/>`],
  ["invalid-name", () => xml`<${"a><b/></a"}>`],
  ["syntax-error", () => xml`<!--${"--><a/><!--"}-->`],
  ["syntax-error", () => xml`<?pi ${"?"}><a/><?pi?>`],
  ["syntax-error", () => xml`&${"lt"};`],
])("%s is thrown at once (%#)", (code, make) => expect(thrown(make).code).toBe(code));

test("an XML declaration is to be left out", () => {
  expect(thrown(() => xml`<?xml version="1.0"?><a/>`).message).toContain("leave it out");
});

test.each<() => unknown>([
  () => xml`</a>`,
  () => xml`</_><_>`,
  () => xml`<!DOCTYPE a><a/>`,
  () => xml`<?xml version="1.0"?>`,
  () => xml`<a x=${1}/>`,
  () => xml`<!--${"--"} -->`,
])("what is not content is refused, in words about the template alone (%#)", (make) =>
  expect(thrown(make).message).not.toContain("<_>"),
);

test.each<[message: RegExp, make: () => unknown]>([
  [/tag for template literals/, () => xml("<a/>" as never)],
  [/but it is undefined/, () => xml`<a>${undefined as never}</a>`],
  [/but it is markup/, () => xml`<a x="${xml`<b/>`}"/>`],
])("a wrong value is named: %s", (message, make) => expect(make).toThrow(message));

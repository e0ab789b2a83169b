import fc from "fast-check";
import { type ChildNode, type Document, type Element, parse, serialize } from "xmlvet";
import { canonical, covered } from "../support/outcome";
import { RUNS } from "./runs";

const PLAIN = ["a", "é", "𝒳", " ", "\t", "\n", "\r", "\r\n", "\u0085", "\u2028"];
const REFERENCES = ["&lt;", "&amp;", "&quot;", "&#9;", "&#10;", "&#13;", "&#x20;", "&#x1D4B3;", "]]&gt;"];
const DOCTYPE = `<!DOCTYPE a [<!ENTITY text " x&#13;&#10;&#38;#38; "><!ENTITY empty ""><!ENTITY markup "1<b c='&text;'>2</b><!--3-->">
  <!ATTLIST b c NMTOKENS " d  e " xmlns CDATA "urn:b"><?pi in the DTD?><!NOTATION n PUBLIC "n">%unread;]>`;

const run = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 5 });

/** Elements, whose text and values may also hold `inText` and `inValues`. */
function elements(inText: string[], inValues: string[], depth = 3): fc.Arbitrary<string> {
  const value = fc.oneof(
    run(...PLAIN, ...REFERENCES, ...inValues, "'", ">").map((text) => `"${text}"`),
    run(...PLAIN, '"').map((text) => `'${text}'`),
  );
  const child = fc.oneof(
    run(...PLAIN, ...REFERENCES, ...inText, "]", '"', " >"),
    run(...PLAIN, "<", "&", "]").map((text) => `<![CDATA[${text}]]>`),
    run(...PLAIN, "<", "&", "-a").map((text) => `<!--${text}-->`),
    run(...PLAIN, "<", "?").map((text) => `<?pi ${text}?>`),
    ...(depth === 1 ? [] : [elements(inText, inValues, depth - 1)]),
  );
  return fc
    .tuple(
      fc.constantFrom("a", "b", "p:c", "名", "𝒳", "__proto__"),
      fc.dictionary(fc.constantFrom("c", "d", "p:c", "xmlns", "xmlns:p"), value, { maxKeys: 3 }),
      fc.option(fc.array(child, { maxLength: 4 })),
      fc.constantFrom("", " ", "\r\n"),
    )
    .map(([name, attributes, children, space]) => {
      const start = `<${name}${Object.entries(attributes)
        .map(([key, value]) => ` ${key}${space}=${space}${value}`)
        .join("")}${space}`;
      return children === null ? `${start}/>` : `${start}>${children.join("")}</${name}${space}>`;
    });
}

test("a tree has the same canonical form after serialize and parse", () => {
  const inValues = ["&text;", "&empty;", "&unknown;"];
  const property = fc.property(elements([...inValues, "&markup;"], inValues), (root) => {
    const document = parse(DOCTYPE + root);
    const text = serialize(document);
    expect(canonical(parse(text))).toBe(canonical(document));
    expect(serialize(parse(text))).toBe(text);
  });
  fc.assert(property, RUNS);
});

const descendants = (node: Document | ChildNode): ChildNode[] =>
  node.childNodes.flatMap((child) => [child, ...descendants(child)]);

test("the source range of every node holds that node", () => {
  const property = fc.property(elements([], []), (source) => {
    for (const node of descendants(parse(source))) {
      const again = parse(`<r>${covered(source, node)}</r>`).documentElement.childNodes;
      expect(again.map((each) => JSON.stringify(each))).toEqual([JSON.stringify(node)]);

      const lines = source.slice(0, node.location.offset).split(/\r\n?|\n/);
      expect(node.location).toMatchObject({ line: lines.length, column: lines.at(-1)!.length + 1 });
      for (const attribute of (node as Element).attributes ?? []) {
        expect(parse(`<r ${covered(source, attribute)}/>`).documentElement.getAttribute(attribute.name)).toBe(
          attribute.value,
        );
      }
    }
  });
  fc.assert(property, RUNS);
});

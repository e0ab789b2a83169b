import fc from "fast-check";
import type { ChildNode, Document } from "xmlvet";

const PLAIN = ["a", "é", "𝒳", " ", "\t", "\n", "\r", "\r\n", "\u0085", "\u2028"];
const REFERENCES = ["&lt;", "&amp;", "&quot;", "&#9;", "&#10;", "&#13;", "&#x20;", "&#x1D4B3;", "]]&gt;"];
export const DOCTYPE = `<!DOCTYPE a [<!ENTITY text " x&#13;&#10;&#38;#38; "><!ENTITY empty ""><!ENTITY markup "1<b c='&text;'>2</b><!--3-->">
  <!ATTLIST b c NMTOKENS " d  e " xmlns CDATA "urn:b"><?pi in the DTD?><!NOTATION n PUBLIC "n">%unread;]>`;

const run = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 5 });

/** Elements, whose text and values may also hold `inText` and `inValues`. */
export function elements(inText: string[], inValues: string[], depth = 3): fc.Arbitrary<string> {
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

export const descendants = (node: Document | ChildNode): ChildNode[] =>
  node.childNodes.flatMap((child) => [child, ...descendants(child)]);

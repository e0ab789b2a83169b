// What the stages record for each other. No public call shows all of it.
import { type Document, parse } from "xmlvet";
import type { Span } from "../../lib/base/text/source";
import { treeOf } from "../../lib/tree/nodes/document";
import { Flag, Kind } from "../../lib/tree/rows";
import { NodeTable } from "../../lib/tree/table";

const textOf = ({ source, start, end }: Span) => source.text.slice(start, end);
const rowsOf = (table: NodeTable) => Array.from({ length: table.count }, (_, row) => row);

test("rows tell where each tag starts and ends, and what came from an entity", () => {
  const dtd = `<!DOCTYPE r [<!ENTITY in "<i >x</i>"><!ENTITY out SYSTEM "out">]>`;
  const text = `${dtd}<r a=">" \r\n><b></b\t><c d = '/>' /><e>&in;&out;</e></r>`;
  const { table } = treeOf(parse(text, { resolver: () => "<o p='&#62;' ></o >" }));
  const elements = rowsOf(table).filter((row) => table.kind(row) === Kind.Element);
  expect(
    elements.map((row) => [
      textOf(table.startTag(row)),
      textOf(table.endTag(row)),
      table.hasFlag(row, Flag.FromEntity),
    ]),
  ).toEqual([
    ['<r a=">" \r\n>', "</r>", false],
    ["<b>", "</b\t>", false],
    ["<c d = '/>' />", "<c d = '/>' />", false],
    ["<e>", "</e>", false],
    ["&in;", "&in;", true],
    ["<o p='&#62;' >", "</o >", false],
  ]);
});

test("no property or symbol of a node leads to the rows", () => {
  const document: Document = parse(`<!DOCTYPE r [<!ATTLIST r d CDATA "v">]><r a="1">x<!--c--><?p?></r>`);
  const reached = new Set<object>([document, ...document.documentElement.attributes]);
  for (const object of reached) {
    for (let owner = object; owner !== null && owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
      for (const key of Reflect.ownKeys(owner)) {
        const value: unknown = Reflect.get(object, key);
        if (typeof value === "object" && value !== null && reached.size < 5000) reached.add(value);
      }
    }
  }
  expect(reached).toContain(document.documentElement.lastChild);
  expect([...reached].filter((object) => object instanceof NodeTable || ArrayBuffer.isView(object))).toEqual([]);
});

import fc from "fast-check";
import { type Element, parse, serialize } from "xmlvet";
import { canonical, covered } from "../support/outcome";
import { descendants, DOCTYPE, elements } from "./documents";
import { RUNS } from "./runs";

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

import fc from "fast-check";
import { type Document, edit, type Element, parse, serialize, validate } from "xmlvet";
import { canonical, codes } from "../support/outcome";
import { DOCTYPE, elements } from "./documents";
import { doctypeOf, dtds, generate } from "./dtds";
import { choices } from "./models";
import { RUNS } from "./runs";

const indents = fc.constantFrom("", " ", "\t", "    ");

/** The tree without the white space between the children of the elements for which `isLayout` holds. */
function whatMatters(element: Element, isLayout: (element: Element) => boolean): unknown {
  const skipsSpace = isLayout(element);
  const children = element.childNodes
    .filter((child) => !(skipsSpace && child.nodeType === 3 && /^[ \t\n]*$/.test(child.data)))
    .map((child) => (child.nodeType === 1 ? whatMatters(child, isLayout) : [child.nodeName, child.nodeValue]));
  return [element.tagName, element.attributes.map(({ name, value }) => [name, value]), children];
}

function expectSafe(document: Document, indent: string, isLayout: (element: Element) => boolean) {
  const text = edit(document).reindent(indent).toString();
  const after = parse(text);
  expect(whatMatters(after.documentElement, isLayout)).toEqual(whatMatters(document.documentElement, isLayout));
  expect(codes(validate(after))).toEqual(codes(validate(document)));
  expect(edit(after).reindent(indent).edits).toEqual([]);
  return after;
}

test("with a DTD, reindenting keeps the verdict and all but the white space in element content", () => {
  const property = fc.property(dtds, choices, indents, (dtd, below, indent) => {
    const { pieces, faults } = generate(dtd, below);
    const { index, wrong } = faults[below(faults.length)];
    const document = parse(doctypeOf(dtd) + (below(2) ? pieces : pieces.with(index, wrong)).join(""));
    const hasElementContent = ({ tagName }: Element) =>
      dtd.some(({ name, content }) => name === tagName && typeof content !== "string");
    const after = expectSafe(document, indent, hasElementContent);
    if (validate(document).length === 0)
      expect(canonical(parse(serialize(document, { indent })))).toBe(canonical(after));
  });
  fc.assert(property, RUNS);
});

test("without one, it keeps each element that has text of its own, with all that is inside it", () => {
  const hasText = (element: Element) =>
    element.childNodes.some((child) => child.nodeType === 4 || (child.nodeType === 3 && /[^ \t\n]/.test(child.data)));
  const isLayout = (element: Element | null): boolean =>
    element === null || (element.childElementCount > 0 && !hasText(element) && isLayout(element.parentElement));
  const property = fc.property(elements(["&empty;", "<b/>", "<b/>"], []), indents, (root, indent) => {
    expectSafe(parse(DOCTYPE.replace("%unread;", "") + root), indent, isLayout);
  });
  fc.assert(property, RUNS);
});

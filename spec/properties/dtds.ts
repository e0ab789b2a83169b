import fc from "fast-check";
import { instance, modelsOver, written } from "./models";

/** For each type: its declaration, a right value, a wrong one, and the code of that fault. */
const TYPES = [
  ["(on|off)", " on ", "both", "attribute-value-not-allowed"],
  ["NMTOKEN", "1st", "a b", "invalid-name-token"],
  ["NMTOKENS", "a  b", "a,b", "invalid-name-token"],
  ["IDREF", "root", "nowhere", "dangling-idref"],
  ["IDREFS", "root root", "root 1", "invalid-idref"],
  ["ENTITY", "logo", "text", "invalid-entity-name"],
];
const NAMES = ["e0", "e1", "e2", "e3"];

// An element holds only later ones, so that every document ends.
export const dtds = fc.tuple(
  ...NAMES.map((name, index) =>
    fc.record({
      name: fc.constant(name),
      content: fc.oneof(
        fc.constantFrom("EMPTY", "ANY", "(#PCDATA)", "(#PCDATA|e3)*"),
        ...(name === "e3" ? [] : [{ arbitrary: modelsOver(NAMES.slice(index + 1), 2), weight: 4 }]),
      ),
      attributes: fc.array(fc.tuple(fc.constantFrom(...TYPES), fc.constantFrom("#REQUIRED", "#IMPLIED", "")), {
        maxLength: 3,
      }),
    }),
  ),
);
type Dtd = typeof dtds extends fc.Arbitrary<infer T> ? T : never;

function declare({ name, content, attributes }: Dtd[number]) {
  const list = attributes.map(([[type, right], mode], i) => ` a${i} ${type} ${mode || `"${right}"`}`).join("");
  return `<!ELEMENT ${name} ${typeof content === "string" ? content : written(content)}><!ATTLIST ${name} id ID #IMPLIED${list}>`;
}

export function doctypeOf(dtd: Dtd) {
  const entities = '<!NOTATION n SYSTEM "n"><!ENTITY logo SYSTEM "logo" NDATA n><!ENTITY text "words">';
  return `<!DOCTYPE e0 [${entities}<!ELEMENT e0x EMPTY>${dtd.map(declare).join("")}]>`;
}

/** A valid document in pieces. Where a piece could be a fault instead, that is noted with its code. */
export function generate(dtd: Dtd, below: (n: number) => number) {
  const pieces: string[] = [];
  const faults: { index: number; wrong: string; code: string }[] = [];
  const either = (right: string, wrong: string, code: string) =>
    faults.push({ index: pieces.push(right) - 1, wrong, code });

  const element = (name: string, isRoot: boolean) => {
    const { content, attributes } = dtd[NAMES.indexOf(name)];
    pieces.push(`<${name}`);
    if (isRoot) pieces.push(' id="root"');
    else either(` id="i${pieces.length}"`, ' id="root"', "duplicate-id");
    either("", ' unheard-of=""', "attribute-not-declared");
    attributes.forEach(([[, right, wrong, code], mode], i) => {
      if (mode === "#REQUIRED" && below(2)) either(` a${i}="${right}"`, "", "attribute-missing");
      else either(mode === "#REQUIRED" || below(2) ? ` a${i}="${right}"` : "", ` a${i}="${wrong}"`, code);
    });
    pieces.push(">");
    if (content === "EMPTY") either("", ["&text;", " ", "<!---->"][below(3)], "element-not-empty");
    else if (typeof content === "string") either("&text;", "<stranger/>", "element-not-declared");
    else {
      for (const child of instance(content, below)) element(child, false);
      if (below(2)) either("\n", ["&text;", "&#32;", "<![CDATA[]]>"][below(3)], "text-not-allowed");
      else either("<?pi?>", "<e0x/>", "element-not-allowed");
    }
    pieces.push(`</${name}>`);
  };
  element("e0", true);
  return { pieces, faults };
}

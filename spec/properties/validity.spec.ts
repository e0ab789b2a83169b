import fc from "fast-check";
import { codes, problems } from "../support/outcome";
import { choices, ends, instance, modelsOver, type Particle, written } from "./models";
import { RUNS } from "./runs";

const LETTERS = ["a", "b", "c"];

/** Children that match, with some changes: most lists that are wholly random fail at their first child. */
function changedInstance(model: Particle, below: (n: number) => number, changes: number) {
  const children = instance(model, below);
  for (let i = 0; i < changes; i++) {
    children.splice(below(children.length + 1), below(2), ...LETTERS.slice(below(4)).slice(0, 1));
  }
  return children;
}

function contentProblems(model: Particle, children: string[]) {
  const declarations = LETTERS.map((name) => `<!ELEMENT ${name} EMPTY>`).join("");
  const body = children.map((name) => `<${name}/>`).join("");
  return problems(`<!DOCTYPE r [<!ELEMENT r ${written(model)}>${declarations}]><r>${body}</r>`);
}

test("the automata agree with a plain matcher", () => {
  const property = fc.property(modelsOver(LETTERS), choices, (model, below) => {
    const children = changedInstance(model, below, below(3));
    expect(contentProblems(model, children).length === 0).toBe(ends(model, children, [0]).includes(children.length));
  });
  fc.assert(property, RUNS);
});

test("children that are added, dropped or replaced give no more diagnostics than there were changes", () => {
  const property = fc.property(modelsOver(LETTERS), choices, (model, below) => {
    const changes = 1 + below(3);
    expect(contentProblems(model, changedInstance(model, below, changes)).length).toBeLessThanOrEqual(changes);
  });
  fc.assert(property, RUNS);
});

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
const dtds = fc.tuple(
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

/** A valid document in pieces. Where a piece could be a fault instead, that is noted with its code. */
function generate(dtd: Dtd, below: (n: number) => number) {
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

test("a document made from a random DTD is valid, and a planted fault gives just its diagnostic", () => {
  const property = fc.property(dtds, choices, (dtd, below) => {
    const entities = '<!NOTATION n SYSTEM "n"><!ENTITY logo SYSTEM "logo" NDATA n><!ENTITY text "words">';
    const doctype = `<!DOCTYPE e0 [${entities}<!ELEMENT e0x EMPTY>${dtd.map(declare).join("")}]>`;
    const { pieces, faults } = generate(dtd, below);
    expect(problems(doctype + pieces.join(""))).toEqual([]);
    const { index, wrong, code } = faults[below(faults.length)];
    expect(codes(problems(doctype + pieces.with(index, wrong).join("")))).toEqual([code]);
  });
  fc.assert(property, RUNS);
});

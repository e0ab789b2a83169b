import fc from "fast-check";
import { codes, problems } from "../support/outcome";
import { doctypeOf, dtds, generate } from "./dtds";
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

test("a document made from a random DTD is valid, and a planted fault gives just its diagnostic", () => {
  const property = fc.property(dtds, choices, (dtd, below) => {
    const doctype = doctypeOf(dtd);
    const { pieces, faults } = generate(dtd, below);
    expect(problems(doctype + pieces.join(""))).toEqual([]);
    const { index, wrong, code } = faults[below(faults.length)];
    expect(codes(problems(doctype + pieces.with(index, wrong).join("")))).toEqual([code]);
  });
  fc.assert(property, RUNS);
});

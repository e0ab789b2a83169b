import fc from "fast-check";
import { parseSchema } from "xmlvet/xsd";
import { assertWithOutcomes, errorsIn, times } from "./common";
import { type Constraint, constraints, faultsOf, markupOf, randomItem, schemaWith } from "./keys";

const compare = (all: Constraint[], below: (n: number) => number) => {
  const schema = parseSchema(schemaWith(all));
  return times(10, () => {
    const root = randomItem(below);
    const [xml, faults] = [markupOf(root), faultsOf(root, all)];
    expect([xml, faults, errorsIn(xml, schema).length === 0]).toEqual([xml, faults, faults.length === 0]);
    return faults.length > 1 ? "several faults" : (faults[0] ?? "valid");
  });
};

test("identity constraints agree with a plain evaluation", () =>
  assertWithOutcomes(constraints, ["valid", "dangling", "several faults"], compare));

test("a reference sees the keys of the scopes inside its own, except those that two of them have", () => {
  const inputs = fc
    .tuple(fc.constantFrom("a", "b"), fc.constantFrom(".", "b", "a"), fc.constantFrom("r", "r", "a"))
    .map(([scope, selector, outer]): Constraint[] => [
      { kind: "unique", scope, selector, fields: ["@d"] },
      { kind: "keyref", scope: outer, selector: ".", fields: ["@n"] },
    ]);
  return assertWithOutcomes(inputs, ["valid", "dangling"], compare);
});

import fc from "fast-check";
import { checkSchema, parseSchema } from "xmlvet/xsd";
import { RUNS } from "../runs";
import { assertWithOutcomes, errorsIn, pick, times } from "./common";
import { type Counted, groupsOf, isAmbiguous, matches, nearMatch, type Range, RANGES } from "./counted";
import {
  documentWith,
  isReference,
  NAMES,
  schemaWith,
  takes,
  TERMS,
  unambiguousModels,
  withoutAbsent,
  written,
} from "./particles";

const MORE_RUNS = { ...RUNS, numRuns: RUNS.numRuns * 3 };

test("counted content models agree with a plain matcher", () =>
  assertWithOutcomes(unambiguousModels, [true, false], (model, below) => {
    const schema = parseSchema(schemaWith(written(model)));
    return times(6, () => {
      const children = nearMatch(model, NAMES, takes, below);
      const isValid = matches(withoutAbsent(model), children, takes);
      expect([children, errorsIn(documentWith(children), schema).length === 0]).toEqual([children, isValid]);
      return isValid;
    });
  }));

test("counts within counts allow just the lengths that a plain matcher does", () => {
  const ranges = fc
    .tuple(fc.nat(5), fc.constantFrom(0, 0, 1, 2, Infinity))
    .map(([min, more]): Range => [min, Math.max(1, min + more)]);
  const inputs = fc.array(fc.tuple(ranges, fc.boolean()), { minLength: 2, maxLength: 3 });
  return assertWithOutcomes(inputs, [true, false], (levels, below) => {
    const model = levels.reduce<Counted<string>>(
      (inner, [[min, max], hasTail], i) => {
        const tail = hasTail ? [{ min: 0, max: 1, leaf: NAMES[i + 1] }] : [];
        return { min, max, kind: "sequence", parts: [inner, ...tail] };
      },
      { min: 1, max: 1, leaf: "t:a" },
    );
    const schema = parseSchema(schemaWith(written(model)));
    return [times(below(40), () => "t:a"), ...times(4, () => nearMatch(model, NAMES.slice(0, 4), takes, below))].map(
      (children) => {
        const isValid = matches(model, children, takes);
        expect([children, errorsIn(documentWith(children), schema).length === 0]).toEqual([children, isValid]);
        return isValid;
      },
    );
  });
});

test("xs:all takes each of its elements once, in any order", () => {
  const terms = fc.shuffledSubarray(TERMS.filter((term) => isReference(term) && term !== "t:member"));
  return assertWithOutcomes(fc.tuple(terms, fc.nat(1)), [true, false], ([leaves, least], below) => {
    const parts = leaves.map((leaf) => ({ leaf, min: below(2), max: 1 }));
    const schema = parseSchema(schemaWith(`<xs:all minOccurs="${least}">${parts.map(written).join("")}</xs:all>`));
    return times(6, () => {
      const children: string[] = [];
      for (const name of below(8) === 0
        ? []
        : nearMatch({ min: 1, max: 1, kind: "sequence", parts }, NAMES, takes, below))
        children.splice(below(children.length + 1), 0, name);
      const counts = parts.map(({ leaf }) => children.filter((name) => takes(leaf, name)).length);
      const isValid =
        (least === 0 && children.length === 0) ||
        (children.every((name) => leaves.some((leaf) => takes(leaf, name))) &&
          counts.every((count, i) => count >= parts[i].min && count <= 1));
      expect([children, errorsIn(documentWith(children), schema).length === 0]).toEqual([children, isValid]);
      return isValid;
    });
  });
});

describe("Unique Particle Attribution agrees with unrolling the counts", () => {
  // Nothing gets past a choice of nothing, and the specification does not say whether what follows it can be ambiguous.
  const hasDeadEnd = (each: Counted<string>): boolean =>
    "parts" in each && ((each.kind === "choice" && each.parts.length === 0) || each.parts.some(hasDeadEnd));

  function compare(model: Counted<string>) {
    const expected = isAmbiguous(withoutAbsent(model), NAMES, takes);
    fc.pre(expected !== null && !hasDeadEnd(withoutAbsent(model)));
    const errors = checkSchema(schemaWith(written(model))).filter(({ severity }) => severity !== "warning");
    expect(errors.map(({ constraint }) => constraint)).toEqual(expected ? ["cos-nonambig"] : []);
    return [expected];
  }

  test("with wildcards and substitution groups", () =>
    assertWithOutcomes(groupsOf(fc.constantFrom(...TERMS), RANGES), [true, false], compare, MORE_RUNS));

  test("where only a count tells whether a loop has ended", () => {
    const ranges: Range[] = [
      [1, 1],
      [2, 2],
      [2, 2],
      [3, 3],
      [1, 2],
      [2, 3],
      [3, 4],
      [4, 5],
      [0, 1],
    ];
    const bodies = groupsOf(fc.constantFrom(...NAMES.slice(0, 8)), ranges, 2);
    const leavesOf = (each: Counted<string>): string[] => ("leaf" in each ? [each.leaf] : each.parts.flatMap(leavesOf));
    return assertWithOutcomes(
      bodies,
      [true, false],
      (body, below) => {
        const rival = { min: 1, max: 1, leaf: pick(below, leavesOf(body)) };
        return compare({ min: 1, max: 1, kind: "sequence", parts: [body, rival] });
      },
      MORE_RUNS,
    );
  });
});

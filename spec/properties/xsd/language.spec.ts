import fc from "fast-check";
import { check, repair, XmlError } from "xmlvet";
import { analyze } from "xmlvet/editor";
import { parseSchema } from "xmlvet/xsd";
import { expectSoundFixes } from "../../services/fix/harness";
import { applied } from "../../services/language/cursor";
import { ORDER, SHOP } from "../../support/shop";
import { edits, mutate } from "../mutations";
import { RUNS } from "../runs";
import { assertWithOutcomes, errorsIn, times } from "./common";
import { matches, nearMatch } from "./counted";
import {
  BINDINGS,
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

const tags = (names: string[]) => names.map((name) => `<${name}/>`).join("");

/** `valid` are the names that make the content valid between `before` and `after`. Returns the names that are offered. */
function expectOffers(content: string, before: string[], after: string[], valid: string[]) {
  const schema = parseSchema(schemaWith(content));
  const start = `<t:r ${BINDINGS}>${tags(before)}`;
  const analysis = analyze(`${start}<${tags(after)}</t:r>`, { schema });
  const offered = analysis.complete(start.length + "<".length);
  // Whatever makes the whole valid is offered, and first.
  const first = offered.slice(0, valid.length);
  expect(first.map(({ label }) => label).sort()).toEqual(valid.sort());
  for (const item of first) expect(errorsIn(applied(analysis.text, [item]), schema)).toEqual([]);
  return offered.map(({ label }) => label);
}

test("an element is offered just where the validator accepts it, in counted models", () =>
  assertWithOutcomes(unambiguousModels, [true, false], (model, below) => {
    const present = withoutAbsent(model);
    const children = nearMatch(model, NAMES, takes, below);
    if (!matches(present, children, takes)) return [];
    const cut = below(children.length + 1);
    const [before, after] = [children.slice(0, cut), children.slice(cut + below(2))];
    // A name that only a wildcard takes is not offered, as these skip their elements.
    const withMark = (term: string, name: string) =>
      name.startsWith("!") ? isReference(term) && takes(term, name.slice(1)) : takes(term, name);
    const valid = NAMES.filter((name) => matches(present, [...before, `!${name}`, ...after], withMark));
    const offered = expectOffers(written(model), before, after, valid);
    // Any other that is offered starts a group, so further elements can make the content valid.
    const canEnd = (name: string, more: number) =>
      matches(present, [...before, name, ...times(more, () => "?")], (term, each) => each === "?" || takes(term, each));
    for (const name of offered)
      expect([name, times(200, (i) => i).some((more) => canEnd(name, more))]).toEqual([name, true]);
    return [offered.length > 0];
  }));

test("an element is offered just where the validator accepts it, in xs:all", () => {
  const terms = fc.shuffledSubarray(TERMS.filter((term) => isReference(term) && term !== "t:member"));
  return assertWithOutcomes(terms, [true], (leaves, below) => {
    const parts = leaves.map((leaf) => ({ leaf, min: below(2), max: 1 }));
    const content = `<xs:all>${parts.map(written).join("")}</xs:all>`;
    const given = parts
      .filter(({ min }) => below(8) < 4 + 3 * min)
      .map(({ leaf }) => NAMES.findLast((name) => takes(leaf, name))!);
    const cut = below(given.length + 1);
    const [before, after] = [given.slice(0, cut), given.slice(cut)];
    const schema = parseSchema(schemaWith(content));
    const valid = NAMES.filter((name) => errorsIn(documentWith([...before, name, ...after]), schema).length === 0);
    const offered = expectOffers(content, before, after, valid);
    const isUnused = (name: string) =>
      leaves.some((leaf) => takes(leaf, name) && !given.some((each) => takes(leaf, each)));
    expect(offered.sort()).toEqual(NAMES.filter(isUnused).sort());
    return [offered.length > 0];
  });
});

test("fixes are sound in counted models, and one change is one diagnostic", () =>
  assertWithOutcomes(unambiguousModels, ["one"], (model, below) => {
    const children = nearMatch(model, NAMES, takes, below);
    if (!matches(withoutAbsent(model), children, takes)) return [];
    const schema = parseSchema(schemaWith(written(model)));
    const broken = documentWith(children.toSpliced(below(children.length + 1), below(2), ...(below(2) ? ["t:h"] : [])));
    const { length } = errorsIn(broken, schema);
    expect(length).toBeLessThan(2);
    expectSoundFixes(broken, { schema });
    return [length === 1 ? "one" : "none"];
  }));

const damaged = fc.array(edits, { maxLength: 4 }).map((all) => mutate(Buffer.from(ORDER), all.flat()));

test("no question fails at any offset of a broken document", () => {
  const property = fc.property(damaged, (bytes) => {
    const analysis = analyze(bytes, { schema: SHOP });
    const { text } = analysis;
    const strays: unknown[] = [];
    for (let offset = 0; offset <= text.length; offset++) {
      const isStray = ({ start, end }) => start > offset || end < offset || /[\r\n]/.test(text.slice(start, end));
      strays.push(...analysis.complete(offset).filter(isStray));
      for (const question of ["hover", "definition", "references", "contentModel"] as const) analysis[question](offset);
      try {
        analysis.rename(offset, "other");
      } catch (error) {
        if (!(error instanceof XmlError)) throw error;
      }
    }
    expect(strays).toEqual([]);
  });
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 100) });
});

test("an analysis of a broken document agrees with check, and fixing it ends", () => {
  const property = fc.property(damaged, (bytes) => {
    expect(analyze(bytes, { schema: SHOP }).diagnostics).toEqual(check(bytes, { schema: SHOP }));
    const options = { schema: SHOP, unsafe: true };
    expect(repair(repair(bytes, options).output, options).fixed).toEqual([]);
  });
  fc.assert(property, RUNS);
});

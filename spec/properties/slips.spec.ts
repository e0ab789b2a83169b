import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { parse } from "xmlvet";
import { Random } from "../planting/random";
import { sitesOf } from "../planting/sites";
import { scoreSlip, slipOf, SLIPS } from "../planting/slips";
import { expectSoundFixes } from "../services/fix/harness";
import { FIXTURES } from "../support/places";
import { edits, mutate } from "./mutations";
import { RUNS } from "./runs";

const journal = readFileSync(join(FIXTURES, "journal/journal.xml"), "utf8");
const withoutDtd = journal.replace(/<!DOCTYPE[^]*?\]>/, "").replaceAll("&press;", "Night Press");
/** Zero except when fuzzing, which meets the few slips that resemble a likelier slip, like `<brea//>` for `<break/>`. */
const MAX_MISTAKES = Math.floor(RUNS.numRuns / 10_000);

test.each([
  ["with", journal, {}],
  ["without", withoutDtd, { wellFormed: true }],
])("after a slip of one key %s a DTD, safe fixes give the original or change nothing", (_, text, options) => {
  const document = { options, sites: sitesOf(text, parse(text)) };
  const scores: { isMended: boolean; isFound: boolean }[] = [];
  const mistakes: string[] = [];
  const property = fc.property(fc.constantFrom(...Object.keys(SLIPS)), fc.noBias(fc.nat()), (kind, seed) => {
    const slip = slipOf(kind, document, new Random(seed));
    const score = scoreSlip(document, slip);
    if (score.isWrong || score.staysBroken) mistakes.push(slip.input.slice(Math.max(0, slip.at - 30), slip.at + 30));
    expect(mistakes.slice(MAX_MISTAKES)).toEqual([]);
    scores.push(score);
  });
  fc.assert(property, { ...RUNS, endOnFailure: true });
  // Without these bounds, a repair that never changes anything would pass.
  expect(scores.filter(({ isMended }) => isMended).length).toBeGreaterThan(0.3 * scores.length);
  expect(scores.filter(({ isFound }) => isFound).length).toBeGreaterThan(0.9 * scores.length);
});

test("whatever the damage, each fix is what its code declares, and a safe one adds no fault", () => {
  const property = fc.property(edits, (changes) => {
    expectSoundFixes(
      mutate(Buffer.from(journal), changes)
        .toString()
        .replace(/^\ufeff/, ""),
    );
  });
  fc.assert(property, RUNS);
});

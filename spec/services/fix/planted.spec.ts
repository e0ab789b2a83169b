import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "xmlvet";
import { KINDS, NOT_FIXED } from "../../planting/kinds";
import { faultOf, plant } from "../../planting/plant";
import { Random } from "../../planting/random";
import { scoreCheck, scoreRepair } from "../../planting/score";
import { sitesOf } from "../../planting/sites";
import { exhaustiveTest, sample } from "../../support/exhaustive";
import { FIXTURES } from "../../support/places";
import { expectSoundFixes } from "./harness";

const PER_KIND = 40;
const FIXED = Object.keys(KINDS).filter((kind) => !(kind in NOT_FIXED));
const text = readFileSync(join(FIXTURES, "journal/journal.xml"), "utf8");
const journal = { options: {}, sites: sitesOf(text, parse(text)) };

const scores = new Map<string, ReturnType<typeof scoreRepair>[]>();

// The benchmark plants the same kinds in the corpus.
function faultsOf(kind: string) {
  const random = new Random(1998);
  return Array.from({ length: PER_KIND }, () => faultOf(kind, journal, random));
}

function scoresOf(kind: string) {
  if (!scores.has(kind))
    scores.set(
      kind,
      faultsOf(kind).map((fault) => scoreRepair(journal, fault)),
    );
  return scores.get(kind)!;
}

test.each(sample(Object.keys(KINDS), 4))("%s: mostly one diagnostic at the element, and sound fixes", (kind) => {
  const faults = faultsOf(kind);
  expect(faults.filter((fault) => scoreCheck(journal, [fault]).isFound).length).toBeGreaterThanOrEqual(0.85 * PER_KIND);
  for (const fault of faults.slice(0, 5)) expectSoundFixes(plant(journal, [fault]).bytes.toString());
});

test.each(sample(FIXED, 4))("%s: never a wrong safe fix, and often the writer's tree", (kind) => {
  expect(scoresOf(kind).filter(({ isSafeWrong }) => isSafeWrong)).toEqual([]);
  const known = scoresOf(kind).filter(({ isBack }) => isBack !== undefined);
  expect(known.filter(({ isBack }) => isBack).length).toBeGreaterThanOrEqual(0.6 * known.length);
});

exhaustiveTest("of all kinds together, safe fixes make most valid, and unsafe ones nearly all", () => {
  const all = FIXED.flatMap(scoresOf);
  expect(all.filter(({ isSafeValid }) => isSafeValid).length).toBeGreaterThan(0.55 * all.length);
  expect(all.filter(({ isValid }) => isValid).length).toBeGreaterThan(0.93 * all.length);
});

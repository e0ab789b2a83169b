import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "xmlvet";
import { KINDS, NOT_FIXED } from "../planting/kinds";
import { faultOf } from "../planting/plant";
import { Random } from "../planting/random";
import { scoreCheck, scoreRepair } from "../planting/score";
import { sitesOf } from "../planting/sites";
import { FIXTURES } from "../support/places";

const PER_KIND = 40;
const text = readFileSync(join(FIXTURES, "journal/journal.xml"), "utf8");
const journal = { options: {}, sites: sitesOf(text, parse(text)) };

// The benchmark plants the same kinds in the corpus.
test.each(Object.keys(KINDS))("%s: mostly one diagnostic at the element, and never a wrong safe fix", (kind) => {
  const random = new Random(1998);
  const faults = Array.from({ length: PER_KIND }, () => faultOf(kind, journal, random));
  expect(faults.filter((fault) => scoreCheck(journal, [fault]).isFound).length).toBeGreaterThanOrEqual(0.85 * PER_KIND);
  if (!(kind in NOT_FIXED)) expect(faults.filter((fault) => scoreRepair(journal, fault).isSafeWrong)).toEqual([]);
});

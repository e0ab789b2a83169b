import { parse } from "../../dist/index.js";
import { Random } from "../planting/random.js";
import { sitesOf } from "../planting/sites.js";
import { scoreSlip, slipOf, SLIPS } from "../planting/slips.js";
import { groupsIn, SEED } from "./faults.mjs";
import { printTable, share } from "./measure.mjs";

const PER_ROW = Number(process.env.SLIPS_PER_ROW ?? 320);

/** Returns the document without its DOCTYPE, or an empty list if the document needs the DTD's entities. */
function withoutDtd({ sites }) {
  const text = sites.text.replace(/<!DOCTYPE[^>[]*>/, "");
  try {
    return [{ options: { wellFormed: true }, sites: sitesOf(text, parse(text)) }];
  } catch {
    return [];
  }
}

/**
 * A slip drops, doubles, swaps or mistypes one character of one tag, and counts only if it breaks the file. The file is
 * "mended" if the original tree is back. A safe fix is wrong if the file passes with another tree.
 */
export function slips(corpus) {
  const [jats, dita, cldr] = groupsIn(corpus);
  const settings = {
    "with a DTD": [jats, dita, cldr],
    "without a DTD": [jats, dita, cldr].map((group) => group.flatMap(withoutDtd)),
  };
  const random = new Random(SEED);
  const rows = Object.entries(settings).flatMap(([setting, groups]) =>
    Object.keys(SLIPS).map((kind) => [
      `${kind}, ${setting}`,
      Array.from({ length: PER_ROW }, () => {
        const document = random.pick(random.pick(groups));
        return scoreSlip(document, slipOf(kind, document, random));
      }),
    ]),
  );
  printTable(
    `Slips of one key in a tag: ${PER_ROW} for each row, with the seed ${SEED}`,
    [
      "",
      "one diagnostic",
      "mended by `--fix`",
      "wrong safe fixes",
      "changed, and still broken",
      "mended by `--unsafe-fixes`",
    ],
    [...rows, ["**all**", rows.flatMap(([, scores]) => scores)]].map(([name, scores]) => [
      name,
      share(scores, "isFound"),
      share(scores, "isMended"),
      share(scores, "isWrong", 2),
      share(scores, "staysBroken", 2),
      share(scores, "isBack"),
    ]),
  );
}

import { existsSync } from "node:fs";
import { join } from "node:path";
import { outcomeOf, realFaultsIn } from "../planting/real.js";
import { printTable } from "./measure.mjs";

/**
 * Scores `repair` on pairs of a broken file and its authors' correction, which lie beside the corpus. The words of their
 * text were replaced. Merge conflicts are among the faults, and count as failures because no fix touches them.
 */
export function realFaults(corpus) {
  const folder = join(corpus, "../real-faults");
  if (!existsSync(folder)) {
    console.log(`\nThere are no real faults at ${folder}.`);
    return;
  }
  const pairs = realFaultsIn(folder).map((pair) => ({
    isKeptAside: pair.isKeptAside,
    safe: outcomeOf(pair, false),
    unsafe: outcomeOf(pair, true),
  }));
  const row = (name, some) => {
    const count = (mode, ...outcomes) => some.filter((pair) => outcomes.includes(pair[mode])).length;
    const shown = (number) => `${number} (${((100 * number) / some.length).toFixed(1)}%)`;
    return [
      name,
      some.length,
      shown(count("safe", "meant")),
      count("safe", "other"),
      count("safe", "broken"),
      shown(count("unsafe", "meant")),
      shown(count("unsafe", "other")),
      shown(count("unsafe", "broken", "unchanged")),
    ];
  };
  printTable(
    "Faults that people made and then mended",
    [
      "",
      "files",
      "`--fix`: the writer's tree",
      "another tree",
      "changed, and still broken",
      "`--unsafe-fixes`: the writer's tree",
      "another tree that passes",
      "still fails",
    ],
    [
      row(
        "tuned on",
        pairs.filter(({ isKeptAside }) => !isKeptAside),
      ),
      row(
        "kept aside",
        pairs.filter(({ isKeptAside }) => isKeptAside),
      ),
      row("**all**", pairs),
    ],
  );
}

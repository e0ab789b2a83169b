import { costOf, OPTIONS } from "../limits/cost.js";
import { KINDS, LIMITED, stretched } from "../limits/stretch.js";
import { figure, median, printTable } from "./measure.mjs";

/** One run can meet a busy spell of the machine, so this many of the slowest are timed again. */
const TIMED_AGAIN = 5;

/**
 * Stretches each kind of name, identifier and list to 1 MB or to its limit, alone and in pairs. The slowest pairs have
 * nearly 10,000 external entities, whose cost is spread over the file system, URLs and garbage collection.
 */
export function stretching() {
  const cases = [
    ...LIMITED.map((kind) => ({ name: `${kind}, past its limit`, kinds: [kind], pastLimits: true })),
    ...KINDS.map((kind) => ({ name: kind, kinds: [kind] })),
    ...KINDS.flatMap((first, index) =>
      KINDS.slice(index + 1).map((second) => ({ name: `${first} + ${second}`, kinds: [first, second] })),
    ),
  ];
  const optionSets = [[], ...Object.values(OPTIONS)];
  const runs = optionSets.map(() => []);
  for (const each of cases) {
    const upload = stretched(each.kinds, each);
    optionSets.forEach((args, index) => {
      const { time, megabytes } = costOf(upload, args);
      runs[index].push({ ...each, time, megabytes });
    });
  }

  const worst = (some, key) => some.toSorted((a, b) => b[key] - a[key]);
  const rows = optionSets.map((args, index) => {
    const slowest = worst(runs[index], "time").slice(0, TIMED_AGAIN);
    for (const run of slowest) {
      const upload = stretched(run.kinds, run);
      run.time = median([run.time, costOf(upload, args).time, costOf(upload, args).time]);
    }
    const [[slow], [large]] = [worst(slowest, "time"), worst(runs[index], "megabytes")];
    return [
      args.length === 0 ? "none" : `\`${args[0]}\``,
      figure(slow.time),
      slow.name,
      figure(large.megabytes),
      large.name,
    ];
  });
  const header = ["option", "worst time, ms", "with", "worst peak memory, MB", "with"];
  printTable(`${cases.length} stretched documents, through the command`, header, rows);
}

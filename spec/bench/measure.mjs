export function median(values) {
  return quantile(values, 0.5);
}

function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)];
}

export function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Runs `work` for at least `least` milliseconds, and gives the milliseconds per run. */
function sample(work, least) {
  const start = performance.now();
  let runs = 0;
  do {
    work();
    runs++;
  } while (performance.now() - start < least);
  return (performance.now() - start) / runs;
}

/**
 * Times each of `contenders`, an object of functions. They take turns, so that a busy spell of the machine hits all
 * alike. Gives each one's median, and its spread: half the interquartile range, as a share of the median.
 */
export async function race(contenders, { rounds = 21, warmUp = 300, least = 60 } = {}) {
  const entries = Object.entries(contenders).map(([name, work]) => ({ name, work, times: [] }));
  for (const { work } of entries) sample(work, warmUp);
  for (let round = 0; round < rounds; round++) {
    for (const { work, times } of entries) {
      // Native finalizers run between tasks.
      await new Promise(setImmediate);
      // Untimed, so that none pays for the garbage of the one before it.
      if (least > 0) sample(work, least / 2);
      times.push(sample(work, least));
    }
  }
  return Object.fromEntries(
    entries.map(({ name, times }) => {
      const time = median(times);
      return [name, { time, times, spread: (quantile(times, 0.75) - quantile(times, 0.25)) / 2 / time }];
    }),
  );
}

/** How many times as long `slow` took as `fast`: the median over the rounds, as the machine's pace drifts between them. */
export function ratio(slow, fast) {
  return median(slow.times.map((time, round) => time / fast.times[round]));
}

export function figure(value) {
  return value >= 100 ? value.toFixed(0) : value.toPrecision(value >= 10 ? 3 : 2);
}

export function withSpread(value, { spread }) {
  return `${figure(value)} ±${(100 * spread).toFixed(0)}%`;
}

export function times(factor) {
  return `${factor.toFixed(factor < 10 ? 2 : 1)}×`;
}

export function printTable(title, header, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log([`\n### ${title}\n`, line(header), line(header.map(() => "---")), ...rows.map(line)].join("\n"));
}

export function median(values) {
  return quantile(values, 0.5);
}

export function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)];
}

export function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Returns a function that repeats `work` for at least `least` milliseconds, and returns the milliseconds per run. */
export function sampler(work) {
  return async (least) => {
    // Native finalizers run between tasks.
    await new Promise(setImmediate);
    const start = performance.now();
    let runs = 0;
    do {
      work();
      runs++;
    } while (performance.now() - start < least);
    return (performance.now() - start) / runs;
  };
}

/**
 * Times each of `contenders`, an object of samplers. They take turns, so that a busy spell of the machine affects
 * all alike. Returns each contender's median and spread. The spread, printed after "±", is half the interquartile
 * range as a share of the median.
 */
export async function race(contenders, { rounds = 21, warmUp = 500, least = 60 } = {}) {
  const entries = Object.entries(contenders).map(([name, sample]) => ({ name, sample, times: [] }));
  for (const { sample } of entries) await sample(warmUp);
  for (let round = 0; round < rounds; round++) {
    for (const { sample, times } of entries) {
      // Untimed, so that no contender pays for the garbage of the previous contender.
      if (least > 0) await sample(least / 2);
      times.push(await sample(least));
    }
  }
  return Object.fromEntries(
    entries.map(({ name, times }) => {
      const time = median(times);
      return [name, { time, times, spread: (quantile(times, 0.75) - quantile(times, 0.25)) / 2 / time }];
    }),
  );
}

/** How many times as long `slow` took as `fast`: the median of the rounds' ratios, as the machine's speed drifts. */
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

/** The percentage of the scores that have `key` set, among the scores in which `key` is defined. */
export function share(scores, key, digits = 1) {
  const known = scores.filter((score) => score[key] !== undefined);
  const percentage = (100 * known.filter((score) => score[key]).length) / known.length;
  return known.length === 0 ? "" : `${percentage.toFixed(digits)}%`;
}

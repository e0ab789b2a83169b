import { IS_EXHAUSTIVE } from "../support/exhaustive";

/** The same cases on every run, unless `FUZZ_RUNS` and `FUZZ_SEED` ask for more or for others. */
export const RUNS = {
  numRuns: Number(process.env.FUZZ_RUNS ?? (IS_EXHAUSTIVE ? 400 : 40)),
  seed: Number(process.env.FUZZ_SEED ?? 1998),
};

if (process.env.FUZZ_RUNS) jest.setTimeout(2 ** 31 - 1);

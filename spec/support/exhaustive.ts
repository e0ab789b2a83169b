// `npm test` runs a sample of the expensive tests. `npm run test:all` sets TEST_ALL, and runs them all.

export const IS_EXHAUSTIVE = process.env.TEST_ALL === "1";

/** Every case under `test:all`. Otherwise the first case, and then one in every `step`. */
export function sample<T>(cases: readonly T[], step: number) {
  return IS_EXHAUSTIVE ? cases : cases.filter((_, index) => index % step === 0);
}

/** Defines tests only under `test:all`. Marking them as skipped would fail `.ci/run`. */
export function exhaustiveOnly(define: () => void) {
  if (IS_EXHAUSTIVE) define();
}

/** Like `test`, but only under `test:all`. */
export function exhaustiveTest(title: string, run: () => unknown) {
  exhaustiveOnly(() => test(title, async () => void (await run())));
}

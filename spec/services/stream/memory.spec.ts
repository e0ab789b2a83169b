import { join } from "node:path";
import { run } from "../../support/command";
import { sample } from "../../support/exhaustive";

const CASES: [name: string, megabytes: number][] = [
  ["records", 12],
  ["text", 12],
  ["text with entities", 30],
  ["cdata", 12],
  ["space after the root", 12],
  ["400,000 IDs", 30],
  ["a record in a hundred", 20],
];

test.each(sample(CASES, 4))("60 MB of %s hold less than %i MB", (name, megabytes) => {
  const { faults, most } = JSON.parse(run(process.execPath, ["--expose-gc", join(__dirname, "held.js"), name]).stdout);
  expect(faults).toBe(0);
  expect(most).toBeGreaterThan(0);
  expect(most).toBeLessThan(megabytes * 1e6);
});

// Prints the last line of a run, from jest's results, the number of other steps that failed and jest's exit code.
import { readFileSync } from "node:fs";

const [resultsFile, brokenSteps, testStatus] = process.argv.slice(2);
const {
  numPassedTests: passed = 0,
  numFailedTests: failedTests = 0,
  numPendingTests: skipped = 0,
  numRuntimeErrorTestSuites: brokenSuites = 0,
} = JSON.parse(readFileSync(resultsFile, "utf8") || "{}");

if (skipped > 0)
  console.log(`${skipped} skipped because test data or a browser is missing, which counts as failed here`);
if (brokenSteps !== "0") console.log(`${brokenSteps} of the steps before the tests failed`);
const failed = Math.max(failedTests + brokenSuites, testStatus === "0" ? 0 : 1) + skipped + Number(brokenSteps);
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 && passed > 0 ? 0 : 1;

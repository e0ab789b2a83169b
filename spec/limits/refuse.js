// Checks one bomb with default options, and prints the outcome and its cost: node refuse.js BOMB
const { existsSync, readFileSync } = require("node:fs");
const { parse, validate, XmlError } = require("../../dist");
const { BOMBS } = require("./bombs");

const [, text, resolver] = BOMBS[process.argv[2]]();
const start = performance.now();
let diagnostic;
try {
  diagnostic = validate(parse(text, { resolver })).at(-1);
} catch (error) {
  if (!(error instanceof XmlError)) throw error;
  ({ diagnostic } = error);
}
const time = performance.now() - start;
// On Linux, maxRSS starts at the size of the parent process.
const STATUS = "/proc/self/status";
const peak = existsSync(STATUS)
  ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))[1]
  : process.resourceUsage().maxRSS;
console.log(JSON.stringify({ diagnostic, time, megabytes: peak / 1024 }));

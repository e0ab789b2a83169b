// Checks one bomb with default options, and prints the outcome and its cost: node refuse.js BOMB
const { parse, validate, XmlError } = require("../../dist");
const { BOMBS } = require("./bombs");
const { peakMegabytes } = require("./peak");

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
console.log(JSON.stringify({ diagnostic, time, megabytes: peakMegabytes() }));

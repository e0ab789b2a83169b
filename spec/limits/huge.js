// Inputs with more of one thing than V8 has room for in an array, or in one `replace`: node huge.js CASE [COUNT]
const { parse, serialize, validate, XmlError } = require("../../dist");
const { withDtd } = require("./shapes");

const ANY = "<!ELEMENT r ANY>";
const root = (text) => parse(text).documentElement;
const codes = (text) => validate(parse(text)).map(({ code }) => code);
const listOf = (type, value) =>
  codes(withDtd(`${ANY}<!ATTLIST r id ID #IMPLIED a ${type} #IMPLIED>`, `<r id="a" a="${value}"/>`));

/** Each case returns the expected result, and the function that computes the actual result. */
const HUGE = {
  '">" to escape': (n) => [
    n > 134e6 ? "input-too-large" : 4 * n + 7,
    () => serialize(root(`<r>${">".repeat(n)}</r>`)).length,
  ],
  "quotes to escape": (n) => [
    n > 89e6 ? "input-too-large" : 6 * n + 9,
    () => serialize(root(`<r a='${'"'.repeat(n)}'/>`)).length,
  ],
  "carriage returns": (n) => [n, () => root(`<r>${"\r".repeat(n)}</r>`).textContent.length],
  "tabs in a value": (n) => [n, () => root(`<r a="${"\t".repeat(n)}"/>`).getAttribute("a").length],
  "built-in references": (n) => [n / 2, () => root(`<r>${"&lt;".repeat(n / 2)}</r>`).textContent.length],
  "character references in an entity": (n) => [
    [],
    () => codes(withDtd(`${ANY}<!ENTITY e "${"&#9;".repeat(n / 2)}">`, "<r/>")),
  ],
  "lines before a fault": (n) => [n + 1, () => validate(parse(`${"\n".repeat(n)}<r/>`))[0].location.line],
  "runs of spaces": (n) => [[], () => listOf("NMTOKENS", "a  ".repeat(n / 2))],
  "names in IDREFS": (n) => [[], () => listOf("IDREFS", "a ".repeat(n))],
  "words among elements": (n) => [
    ["text-not-allowed"],
    () => codes(withDtd("<!ELEMENT r (r?)>", `<r>${"a ".repeat(n)}</r>`)),
  ],
  "spaces in a public identifier": (n) => [
    [],
    () => codes(withDtd(`${ANY}<!NOTATION n PUBLIC "${"a\n".repeat(n)}">`, "<r/>")),
  ],
  "marks in the name of an encoding": (n) => [
    "unsupported-encoding",
    () => parse(Buffer.from(`<?xml version="1.0" encoding="${"a-".repeat(n)}"?><r/>`)),
  ],
};

module.exports = { HUGE };

if (require.main === module) {
  const [expected, work] = HUGE[process.argv[2]](Number(process.argv[3] ?? 140e6));
  let found;
  try {
    found = work();
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    found = error.diagnostic.code;
  }
  console.log(JSON.stringify({ expected, found }));
}

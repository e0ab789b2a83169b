const { list, withDtd } = require("./shapes");

const FIX = ["--fix", "--unsafe-fixes"];
const REINDENT = ["--reindent", "--unsafe-fixes", "--well-formed"];
const ANY = "<!ELEMENT r ANY><!ELEMENT a ANY><!ATTLIST a t CDATA #IMPLIED>";
/** The CJK character makes V8 store the text with two bytes per character. */
const inRoot = (dtd, text, count) => withDtd(dtd, `<r><!--中-->${text.repeat(count)}</r>`);
const nested = (depth, content) => "<a>".repeat(depth) + content + "</a>".repeat(depth);

/** Inputs of at most 1 MB that are expensive to fix or reindent. Each returns its verdict, the upload and the flags. */
const WRITING = {
  "240,000 misspelled elements": () => ["maxFixes", inRoot(ANY, "<A/>", 240_000), FIX],
  "the same, in a model": () => ["maxFixes", inRoot("<!ELEMENT r (a*)><!ELEMENT a EMPTY>", "<A/>", 240_000), FIX],
  "37,000 misspelled elements": () => ["valid", inRoot(ANY, "<A/>".padEnd(26), 37_000), FIX],
  '99,000 times "]]>"': () => ["maxFixes", inRoot(ANY, "]]>", 99_000), FIX],
  '37,000 times "]]>"': () => ["valid", inRoot(ANY, "]]>".padEnd(26), 37_000), FIX],
  "the same, as a diff": () => ["maxSyntaxErrors", inRoot(ANY, "]]>\n".padEnd(26), 37_000), ["--diff"]],
  "99,000 misspelled end tags": () => ["maxFixes", inRoot(ANY, "<a></A>", 99_000), FIX],
  "49,000 tags without a space": () => ["maxFixes", inRoot(ANY, '<a t="1"u="2"/>'.padEnd(20), 49_000), FIX],
  "templates that are not closed": () => ["maxFixes", inRoot(ANY, "<%", 400_000), FIX],
  "CDATA sections that are not closed": () => ["maxFixes", inRoot(ANY, "<![CDATA ".padEnd(26), 37_000), FIX],
  "end tags that are missing before much white space": () => [
    "maxFixes",
    inRoot(ANY, "<a>".repeat(9000) + " ".repeat(900_000), 1),
    FIX,
  ],
  "stray tags after the root": () => ["maxFixes", `<r/>${"></".repeat(50_000)}${"x".repeat(800_000)}`, FIX],
  "stray tags in the DTD": () => ["maxFixes", withDtd("%</a>".repeat(30_000) + " ".repeat(800_000), "<r/>"), FIX],
  "values with 190 faults each": () => ["valid", inRoot(ANY, `<a t="${"&".repeat(190)}"/>`, 4900), FIX],
  "shuffled children, which take many rounds": () => [
    "maxFixes",
    withDtd(
      `<!ELEMENT r (s*)><!ELEMENT s (${list(20, (i) => `a${i}*`, ",")})>${list(20, (i) => `<!ELEMENT a${i} ANY>`)}`,
      `<r>${list(4000, (j) => `<s>${list(40, (i) => `<a${((i * i * 31 + i * 7 + j) % 10_007) % 20}/>`)}</s>`)}</r>`,
    ),
    FIX,
  ],
  "reindenting 9,999 levels": () => ["maxExpansionRatio", nested(9999, ""), REINDENT],
  "reindenting 249,000 elements": () => ["valid", nested(17, `<!--中-->${"<b/>".repeat(249_000)}`), REINDENT],
  "the same, in windows-1252": () => [
    "valid",
    Buffer.from(
      `<?xml version="1.0" encoding="windows-1252"?>${nested(17, `<!--\x80-->${"<b/>".repeat(249_000)}`)}`,
      "latin1",
    ),
    REINDENT,
  ],
  "the same, twice as deep": () => ["maxExpansionRatio", nested(34, `<!--中-->${"<b/>".repeat(249_000)}`), REINDENT],
  "249,000 elements, as a diff": () => [
    "valid",
    nested(17, `<!--中-->${"<b/>".repeat(249_000)}`),
    [...REINDENT, "--diff"],
  ],
};

module.exports = { WRITING };

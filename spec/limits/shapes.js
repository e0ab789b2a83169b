const list = (count, item, separator = "") => Array.from({ length: count }, (_, i) => item(i)).join(separator);
const ANY = "<!ELEMENT r ANY><!ELEMENT e ANY>";
const withDtd = (dtd, body) => `<!DOCTYPE r [${dtd}]>${body}`;

/** Names that differ only where the hashes of the fast path and of the parser's table of names do not look. */
const colliding = (i) => `aaaaaaaa${String(i).padStart(6, "0")}`.padEnd(34, "a");

/** Documents that would expose a non-linear cost. Each has a size, a generator, and its number of errors if any. */
const SHAPES = {
  "1,000,000 siblings": [1e6, (n) => withDtd("<!ELEMENT r (e*)><!ELEMENT e EMPTY>", `<r>${"<e/>".repeat(n)}</r>`)],
  "1,000,000 levels": [1e6, (n) => withDtd(ANY, `<r>${"<e>".repeat(n)}${"</e>".repeat(n)}</r>`)],
  "100,000 attributes": [
    1e5,
    (n) =>
      withDtd(`${ANY}<!ATTLIST r${list(n, (i) => ` a${i} CDATA #REQUIRED`)}>`, `<r${list(n, (i) => ` a${i}="v"`)}/>`),
  ],
  "100,000 namespaces": [
    1e5,
    (n) => `<r${list(n, (i) => ` xmlns:p${i}="u${i}"`)}>${list(n, (i) => `<p${i}:e/>`)}</r>`,
    1,
  ],
  "200,000 IDs and references": [
    2e5,
    (n) =>
      withDtd(
        `${ANY}<!ATTLIST e id ID #REQUIRED to IDREF #REQUIRED>`,
        `<r>${list(n, (i) => `<e id="i${i}" to="i${n - 1 - i}"/>`)}</r>`,
      ),
  ],
  "50,000 alternatives": [
    5e4,
    (n) =>
      withDtd(
        `<!ELEMENT r (${list(n, (i) => `e${i}`, "|")})*>${list(n, (i) => `<!ELEMENT e${i} EMPTY>`)}`,
        `<r>${list(n, (i) => `<e${i}/>`)}</r>`,
      ),
  ],
  "50,000 optional elements in a row": [
    5e4,
    (n) =>
      withDtd(
        `<!ELEMENT r (${list(n, (i) => `e${i}?`, ",")})>${list(n, (i) => `<!ELEMENT e${i} EMPTY>`)}`,
        `<r>${list(n, (i) => `<e${i}/>`)}</r>`,
      ),
  ],
  "1,000,000 references in one text": [
    1e6,
    (n) => withDtd(`${ANY}<!ENTITY x "y">`, `<r>${"&x;&lt;".repeat(n / 2)}</r>`),
  ],
  "100,000 colliding names": [1e5, (n) => `<r>${list(n, (i) => `<${colliding(i)}/>`)}</r>`, 1],
  "100,000 errors on one line": [
    1e5,
    (n) =>
      withDtd(
        `${ANY}<!ATTLIST e id ID #REQUIRED to IDREF #REQUIRED>`,
        `<r>${list(n, (i) => `<e id="item${i}" to="itme${i}"/>`)}</r>`,
      ),
    1e5,
  ],
  "a text of 50 MB": [5e7, (n) => withDtd(ANY, `<r>${"some text\n".repeat(n / 10)}</r>`)],
  "a document of 200 MB": [
    2e8,
    (n) =>
      withDtd(
        `${ANY}<!ATTLIST e a CDATA #IMPLIED>`,
        `<r>${`<e a="a value">${"some text ".repeat(18)}</e>\n`.repeat(n / 200)}</r>`,
      ),
  ],
};

module.exports = { list, withDtd, SHAPES };

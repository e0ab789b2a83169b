const { list, withDtd } = require("./shapes");

/** Entities e0 to e9, of which each refers ten times to the one before. */
const nested = (first, mark = "", sign = "&") =>
  `<!ENTITY ${mark}e0 "${first}">${list(9, (i) => `<!ENTITY ${mark}e${i + 1} "${`${sign}e${i};`.repeat(10)}">`)}`;
const LARGE = `<!ENTITY big "${"x".repeat(400_000)}">`;
const EXTERNAL = '<!DOCTYPE r SYSTEM "0"><r/>';
const A_B = "<!ELEMENT a EMPTY><!ELEMENT b EMPTY>";
const EXPANSION = "maxExpansionRatio";
const scattered = (i) => ((Math.sin(i) * 1e6) & 1 ? "<a/>" : "<b/>");

/** Inputs of at most 1 MB that would exhaust time or memory. Each returns its limit, a document and a resolver. */
const BOMBS = {
  "nested entities in content": () => [EXPANSION, withDtd(nested("lol"), "<r>&e9;</r>")],
  "nested entities that hold elements": () => [EXPANSION, withDtd(nested("<a/>".repeat(500)), "<r>&e9;</r>")],
  "nested entities that hold elements and text": () => [EXPANSION, withDtd(nested("<a/>x".repeat(500)), "<r>&e9;</r>")],
  "nested entities that hold attributes": () => [
    EXPANSION,
    withDtd(nested("<a b='' c='' d=''/>".repeat(99)), "<r>&e9;</r>"),
  ],
  "nested entities after a long comment": () => [
    EXPANSION,
    withDtd(nested("<a/>x".repeat(500)), `<!--${" ".repeat(990_000)}--><r>&e9;</r>`),
  ],
  "nested entities in a value": () => [EXPANSION, withDtd(nested("lol"), '<r a="&e9;"/>')],
  "nested entities in a default": () => [EXPANSION, withDtd(`${nested("lol")}<!ATTLIST r a CDATA "&e9;">`, "<r/>")],
  "nested empty entities": () => [EXPANSION, withDtd(nested(""), "<r>&e9;</r>")],
  "nested empty entities after a long comment": () => [
    EXPANSION,
    withDtd(nested(""), `<!--${" ".repeat(990_000)}--><r>&e9;</r>`),
  ],
  "nested undeclared entities": () => [EXPANSION, withDtd(`%p;${nested("&u;".repeat(500))}`, "<r>&e9;</r>")],
  "nested parameter entities in values": () => [EXPANSION, EXTERNAL, () => nested("lol", "% ", "%")],
  "nested parameter entities that hold declarations": () => [
    EXPANSION,
    withDtd(`${nested("<!ELEMENT a (a)>".repeat(99), "% ", "&#37;")}%e9;`, "<r/>"),
  ],
  "nested parameter entities that hold instructions": () => [
    EXPANSION,
    withDtd(`<!--${" ".repeat(990_000)}-->${nested("<?a?>".repeat(99), "% ", "&#37;")}%e9;`, "<r/>"),
  ],
  "nested parameter entities in a model": () => [
    EXPANSION,
    EXTERNAL,
    () => `<!--${" ".repeat(990_000)}-->${nested("a,".repeat(500), "% ", "&#37;")}<!ELEMENT r (%e9;a)>`,
  ],
  "one large entity many times": () => [EXPANSION, withDtd(LARGE, `<r>${"&big;".repeat(100_000)}</r>`)],
  "one large entity in many values": () => [EXPANSION, withDtd(LARGE, `<r>${'<a b="&big;"/>'.repeat(40_000)}</r>`)],
  "one large file under many names": () => [
    EXPANSION,
    withDtd(
      list(5000, (i) => `<!ENTITY % p${i} SYSTEM "${i}">%p${i};`),
      "<r/>",
    ),
    () => " ".repeat(500_000),
  ],
  "many defaults on many elements": () => [
    EXPANSION,
    withDtd(`<!ATTLIST a${list(20_000, (i) => ` a${i} CDATA ""`)}>`, `<r>${"<a/>".repeat(150_000)}</r>`),
  ],
  "one long default on many elements": () => [
    EXPANSION,
    withDtd(`<!ATTLIST a b CDATA "${"x".repeat(500_000)}">`, `<r>${"<a/>".repeat(100_000)}</r>`),
  ],
  "a long chain of entities": () => [
    "maxEntityDepth",
    withDtd(
      list(30_000, (i) => `<!ENTITY e${i} "&e${i + 1};">`),
      "<r>&e0;</r>",
    ),
  ],
  "an endless chain from a resolver": () => [
    "maxEntityDepth",
    EXTERNAL,
    ({ systemId: i }) => `<!ENTITY % p${i} SYSTEM "${+i + 1}">%p${i};`,
  ],
  "an endless tree from a resolver": () => [
    "maxExternalEntities",
    EXTERNAL,
    ({ systemId: id }) =>
      id.length > 30 ? "" : list(2, (i) => `<!ENTITY % p${id}${i} SYSTEM "${id}${i}">%p${id}${i};`),
  ],
  "deep elements": () => ["maxDepth", "<a>".repeat(333_000)],
  "a deep model": () => ["maxModelDepth", withDtd(`<!ELEMENT r ${"(".repeat(999_000)}`, "")],
  "a model that fills the input": () => [
    "maxTransitions",
    withDtd(`${A_B}<!ELEMENT r (${"a?,".repeat(330_000)}a)>`, "<r><a/><a/></r>"),
  ],
  "a model with a quadratic automaton": () => [
    "maxTransitions",
    withDtd(`${A_B}<!ELEMENT r (${list(100_000, () => "a?", ",")})>`, `<r>${"<a/>".repeat(100_000)}</r>`),
  ],
  "a model with an exponential automaton": () => [
    "maxTransitions",
    withDtd(`${A_B}<!ELEMENT r ((a|b)*,a${",(a|b)".repeat(40)})>`, `<r>${list(240_000, scattered)}</r>`),
  ],
};

module.exports = { BOMBS };

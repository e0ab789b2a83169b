const { OPTIONS } = require("./cost");
const { list, withDtd } = require("./shapes");

const { namespaces, warnings, root, catalog } = OPTIONS;
const ANY = "<!ELEMENT r ANY><!ELEMENT a ANY>";
const x = (length) => "x".repeat(length);
const cjk = (length) => list(length, (i) => String.fromCharCode(0x4e00 + (i % 20_000)));
const short = (i) => `i${i.toString(36)}`;
const named = (systemId) => `<!DOCTYPE r SYSTEM "${systemId}"><r/>`;

/** Pads the input to 1 MB with a comment, which raises its expansion budget to the maximum of 18 million. */
const filled = (dtd, body, besides = 0) => {
  const text = withDtd(dtd, body);
  return `${text}<!--${" ".repeat(999_990 - besides - Buffer.byteLength(text))}-->`;
};

/** Enough references to the entity `e` to use nearly all of that budget, if each expansion costs `cost`. */
const references = (cost) => "&e;".repeat(Math.floor(17_500_000 / cost));
const marked = (text) =>
  text.length + 32 * (text.match(/[<!?&%=,|]/g)?.length ?? 0) + 3 * (text.match(/[\t\n]| {2,}/g)?.length ?? 0);
const inContent = (dtd, text, extra = 0) =>
  filled(`${dtd}<!ENTITY e "${text}">`, `<r>${references(marked(text) + extra)}</r>`);
const inValue = (type, text, dtd = "") =>
  filled(
    `${ANY}${dtd}<!ATTLIST r id ID #IMPLIED b ${type} #IMPLIED><!ENTITY e "${text}">`,
    `<r id="a" b="${references(marked(text))}"/>`,
  );
const inDtd = (text, objects) =>
  filled(`${ANY}<!ENTITY % e "${text}">${references(marked(text) + 100 * objects).replaceAll("&", "%")}`, "<r/>");
const entities = (count, systemId) =>
  filled(
    `${ANY}${list(count, (i) => `<!ENTITY e${i} SYSTEM "${systemId(i)}">`)}`,
    `<r>${list(count, (i) => `&e${i};`)}</r>`,
  );

/** A megabyte of one fault, in a document with a DTD that says something about each element. */
const STRICT = "<!ELEMENT r (a|p)*><!ELEMENT a (a|p)*><!ELEMENT p (#PCDATA|a)*><!ATTLIST a b CDATA #IMPLIED>";
const faulty = (fault, before = "", after = "") =>
  withDtd(
    STRICT,
    `<r>${before}${fault.repeat((999_000 - before.length - after.length) / Buffer.byteLength(fault))}${after}</r>`,
  );
const faultyDtd = (fault) => withDtd(STRICT + fault.repeat(999_000 / Buffer.byteLength(fault)), "<r/>");
const shuffled = (names, children, count) =>
  withDtd(
    `<!ELEMENT r (s*)><!ELEMENT s (${list(names, (i) => `${short(i)}*`, ",")})>${list(names, (i) => `<!ELEMENT ${short(i)} ANY>`)}`,
    `<r>${list(count, (j) => `<s>${list(children, (i) => `<${short(((i * i * 31 + i * 7 + j) % 10_007) % names)}/>`)}</s>`)}</r>`,
  );

/**
 * Inputs of at most 1 MB that make one step of resolving, validating or reporting expensive. Each returns its verdict,
 * the upload, the command's flags, and optionally a bound on the characters printed per diagnostic.
 */
const COSTLY = {
  "instructions that are not closed, after the root": () => [
    "content-outside-root",
    `<r/>x${"<?a ".repeat(240_000)}`,
    [],
  ],
  "a long namespace name on 20,000 attributes": () => [
    "valid",
    `<r xmlns:p="${x(500_000)}"${list(20_000, (i) => ` p:a${i}=""`)}/>`,
    namespaces,
  ],
  "a name of 17,000 characters with 3,000 tokens": () => [
    "maxNameLength",
    withDtd(`<!ATTLIST ${x(17_000)} a (${list(3000, (i) => `t${i}`, "|")}) #IMPLIED>`, "<r/>"),
    warnings,
  ],
  "the same, with the limit raised": () => [
    "attributes-for-undeclared-element",
    withDtd(`${ANY}<!ATTLIST ${x(17_000)} a (${list(3000, (i) => `t${i}`, "|")}) #IMPLIED>`, "<r/>"),
    [...warnings, "--max-name-length", "Infinity"],
  ],
  "an identifier of 300,000 folders": () => ["maxIdentifierLength", named("a/".repeat(300_000)), root],
  "an identifier of 100,000 characters to rewrite": () => [
    "maxIdentifierLength",
    named(`http://example.org/${x(100_000)}/a`),
    catalog,
  ],
  "a host of 60,000 CJK characters": () => ["maxIdentifierLength", named(`http://${cjk(60_000)}/`)],
  "IDREFS of 250 references to 10,000 names": () => [
    "maxExpansionRatio",
    filled(
      `${ANY}<!ATTLIST r b IDREFS #IMPLIED><!ENTITY e "${list(10_000, (i) => `n${i} `)}">`,
      `<r b="${"&e;".repeat(250)}"/>`,
    ),
  ],
  "a value of 100,000 characters in a list, and 2,000 wrong uses": () => [
    "maxNameLength",
    withDtd(`${ANY}<!ATTLIST a b (${x(100_000)}) #IMPLIED>`, `<r>${'<a b="c"/>'.repeat(2000)}</r>`),
  ],
  "a fixed value of 9 million characters, and wrong uses": () => [
    "attribute-value-not-fixed",
    filled(
      `${ANY}<!ENTITY e "${cjk(10_000)}"><!ATTLIST a b CDATA #FIXED "${"&e;".repeat(900)}">`,
      `<r>${'<a b="c"/>'.repeat(15)}</r>`,
    ),
  ],
  "a list of 80,000 values, and wrong uses": () => [
    "attribute-value-not-allowed",
    withDtd(`${ANY}<!ATTLIST a b (${list(80_000, short, "|")}) #IMPLIED>`, `<r>${'<a b="c"/>'.repeat(50_000)}</r>`),
  ],
  "identifiers of 4,000 folders": () => ["entity-not-read", entities(120, (i) => `${"a/".repeat(4000)}${i}`), root],
  "identifiers of 8,000 characters to rewrite": () => [
    "entity-not-read",
    entities(120, (i) => `http://example.org/${x(8000)}/${i}`),
    catalog,
  ],
  "identifiers with 800 CJK characters to rewrite": () => [
    "maxExpansionRatio",
    entities(400, (i) => `http://example.org/${cjk(800)}?${i}`),
    catalog,
  ],
  "hosts of 250 CJK characters": () => ["maxExpansionRatio", entities(1200, (i) => `http://${cjk(250)}${i}/`), catalog],
  "hosts of 2,500 CJK characters": () => [
    "maxExpansionRatio",
    entities(130, (i) => `http://${cjk(2500)}${i}/`),
    catalog,
  ],
  "10,000 files that are missing": () => [
    "entity-not-read",
    entities(10_000, (i) => `a/b/c/d/e/f/g/${i}`),
    [...root, ...catalog],
  ],
  "10,000 files with odd names": () => ["entity-not-read", entities(10_000, (i) => ` ${i}`), [...root, ...catalog]],
  "10,000 rewrites that lead nowhere": () => [
    "entity-not-read",
    entities(10_000, (i) => `http://example.org/${i}`),
    [...root, ...catalog],
  ],
  "10,000 readings of a file": () => [
    "valid",
    entities(10_000, () => "http://example.net/empty.ent"),
    [...root, ...catalog],
  ],
  "10,000 files against a long version number": () => [
    "valid",
    {
      "doc.xml": `<?xml version="1.${"0".repeat(500_000)}1"?>${withDtd(ANY + list(10_000, (i) => `<!ENTITY ${short(i)} SYSTEM "e">`), `<r>${list(10_000, (i) => `&${short(i)};`)}</r>`)}`,
      e: '<?xml version="1.1" encoding="UTF-8"?>',
    },
  ],
  "a value pieced together from many files": () => [
    "valid",
    {
      "doc.xml": named("x.dtd"),
      "x.dtd": `${ANY}${list(7, (i) => `<!ENTITY % f${i} SYSTEM ".${"/".repeat(3900)}f">`)}
        <!ENTITY % a "${list(7, (i) => `%f${i};`)}"><!ENTITY % b "${"%a;".repeat(320_000)}">`,
      f: "",
    },
  ],
  "IDREFS of 9 million names": () => ["maxExpansionRatio", inValue("IDREFS", "a ".repeat(5000))],
  "IDREFS of a million names that no element has": () => [
    "dangling-idref",
    inValue(
      "IDREFS",
      list(20_000, (i) => `ő${x(10)}${1e4 + i} `),
    ),
  ],
  "ENTITIES of a million names": () => [
    "valid",
    inValue(
      "ENTITIES",
      `${x(16)} `.repeat(5000),
      '<!NOTATION n SYSTEM "n"><!ENTITY xxxxxxxxxxxxxxxx SYSTEM "a" NDATA n>',
    ),
  ],
  "NMTOKENS of 3 million runs of spaces": () => ["valid", inValue("NMTOKENS", "é  ".repeat(5000))],
  "a value of 4 million tabs": () => ["valid", inValue("CDATA", "\t".repeat(5000))],
  "a token of 17 million characters": () => ["valid", inValue("NMTOKEN", cjk(5000))],
  "1,000 IDs of 17,000 characters": () => [
    "valid",
    filled(
      `${ANY}<!ATTLIST a id ID #REQUIRED><!ENTITY e "${x(17_000)}">`,
      `<r>${list(1000, (i) => `<a id="&e;${1000 + i}"/>`)}</r>`,
    ),
  ],
  "1,000 namespaces of 17,000 characters": () => [
    "valid",
    filled(
      `<!ENTITY e "${x(17_000)}">`,
      `<r${list(1000, (i) => ` xmlns:p${i}="&e;${1000 + i}"${list(50, (j) => ` p${i}:a${j}=""`)}`)}/>`,
    ),
    namespaces,
  ],
  "a file of carriage returns, read many times": () => [
    "valid",
    {
      "doc.xml": filled(`${ANY}<!ENTITY e SYSTEM "e">`, `<r>${references(400_000)}</r>`, 100_000),
      e: "\r".repeat(100_000),
    },
  ],
  "17 million characters of text among elements": () => [
    "text-not-allowed",
    inContent("<!ELEMENT r (r?)>", "é ".repeat(5000)),
  ],
  "text that runs on into a file, before white space": () => [
    "text-not-allowed",
    {
      "doc.xml": `${withDtd('<!ELEMENT r (a*)><!ELEMENT a EMPTY><!ENTITY e SYSTEM "e">', `<r>${"x&e;<a/>".repeat(2000)}</r>`)}${" ".repeat(980_000)}`,
      e: "y",
    },
  ],
  "entities that repeat an undeclared element": () => ["element-not-declared", inContent(ANY, "<b/>".repeat(1000))],
  "entities that repeat a misplaced element": () => [
    "element-not-allowed",
    inContent("<!ELEMENT r (#PCDATA)><!ELEMENT a ANY>", "<a/>".repeat(1000)),
  ],
  "entities that repeat text among elements": () => [
    "text-not-allowed",
    inContent("<!ELEMENT r (a*)><!ELEMENT a ANY>", "<a/>x".repeat(1000)),
  ],
  "entities that repeat missing attributes": () => [
    "attribute-missing",
    inContent(`${ANY}<!ATTLIST a${list(30, (i) => ` a${i} CDATA #REQUIRED`)}>`, "<a/>".repeat(20_000)),
  ],
  "entities that repeat a reference to no ID": () => [
    "dangling-idref",
    inContent(`${ANY}<!ATTLIST a b IDREF #IMPLIED>`, "<a b='c'/>".repeat(1000)),
  ],
  "entities that repeat attributes with a prefix": () => [
    "attribute-not-declared",
    inContent(ANY, `<a xmlns:p='u'${list(20, (i) => ` p:a${i}=''`)}/>`.repeat(50)),
    namespaces,
  ],
  "entities that repeat undeclared entities": () => [
    "entity-not-declared",
    inContent(
      `${ANY}<!ENTITY % p "">%p;`,
      list(1000, (i) => `&u${i};`),
      50_000,
    ),
  ],
  "entities that repeat a declaration": () => [
    "duplicate-element-declaration",
    inDtd("<!ELEMENT a (a)>".repeat(1000), 1000),
    warnings,
  ],
  "entities that repeat attribute definitions": () => [
    "id-attribute-with-default",
    inDtd(`<!ATTLIST a${" b ID ''".repeat(1000)}>`, 1001),
    warnings,
  ],
  "entities that repeat a list of notations": () => [
    "listed-notation-not-declared",
    inDtd(`<!ATTLIST a b NOTATION (${list(1000, short, "|")}) #IMPLIED>`, 2),
    warnings,
  ],
  "17 million defaults": () => [
    "valid",
    filled(`${ANY}<!ATTLIST a${list(100, (i) => ` ${short(i)} CDATA ""`)}>`, `<r>${"<a/>".repeat(150_000)}</r>`),
    namespaces,
  ],
  "a million namespace declarations by default": () => [
    "valid",
    filled(`${ANY}<!ATTLIST a${list(100, (i) => ` xmlns:p${i} CDATA "${i}"`)}>`, `<r>${"<a/>".repeat(10_000)}</r>`),
    namespaces,
  ],
  "a million defaults with a prefix": () => [
    "valid",
    filled(
      `${ANY}<!ATTLIST r xmlns:p CDATA "u"><!ATTLIST a${list(100, (i) => ` p:a${i} CDATA ""`)}>`,
      `<r>${"<a/>".repeat(10_000)}</r>`,
    ),
    namespaces,
  ],
  "many faults in a long sequence": () => [
    "maxTransitions",
    withDtd(
      `<!ELEMENT r (${list(30_000, (i) => `${short(i)}?`, ",")})>${list(2000, (i) => `<!ELEMENT ${short(i)} EMPTY>`)}`,
      `<r>${list(2000, (i) => `<${short(i)}/>x`)}</r>`,
    ),
  ],
  "many long names that are nearly alike": () => [
    "dangling-idref",
    withDtd(
      `${ANY}<!ATTLIST a id ID #IMPLIED to IDREF #IMPLIED>`,
      `<r>${list(6000, (i) => `<a id="${x(55)}a${1e4 + i}bbb" to="${x(55)}c${1e4 + i}ddd"/>`)}</r>`,
    ),
  ],
  "shuffled children of one element": () => ["element-not-allowed", shuffled(30, 190_000, 1)],
  "shuffled children of many elements": () => ["element-not-allowed", shuffled(30, 12, 14_000)],
  // The lists of expected elements are short enough to be printed in full, hence the higher bound.
  "shuffled children with 1,000 names": () => ["element-not-allowed", shuffled(1000, 1000, 150), [], 3000],
  "comments that are not closed": () => ["unclosed-markup", faulty("<!-- a")],
  "stray end tags": () => ["maxSyntaxErrors", faulty("</b>")],
  "stray end tags, far apart": () => ["maxSyntaxErrors", faulty(`</b>${"<a/>".repeat(200)}`)],
  "missing end tags": () => ["maxSyntaxErrors", faulty("<p><a><a><a></p>")],
  "missing end tags in a deep nest": () => ["maxSyntaxErrors", faulty("<a/>", `<p>${"<a><a/>".repeat(2000)}`, "</p>")],
  "values that are not closed": () => ["maxSyntaxErrors", faulty('<a b="c>')],
  "one tag with nothing but faults": () => ["duplicate-attribute", faulty(" b=c", "<a", "/>")],
  "bare ampersands": () => ["maxSyntaxErrors", faulty("&a ", "<p>", "</p>")],
  "markers of merge conflicts": () => ["maxSyntaxErrors", faulty("\n<<<<<<< a")],
  "declarations that are not closed": () => ["maxSyntaxErrors", faultyDtd('<!ENTITY a "b ')],
  "all the budgets at once": () => [
    "maxTransitions",
    filled(
      `${ANY}<!ELEMENT m (${list(20_000, () => "a?", ",")})>${list(9000, (i) => `<!ENTITY e${i} SYSTEM "${i}">`)}
      <!ENTITY % e "${"<?a?>".repeat(1000)}">${"%e;".repeat(80)}`,
      `<r><m>${"<a/>".repeat(20_000)}</m>${list(9000, (i) => `&e${i};`)}</r>`,
    ),
    [...root, ...warnings],
  ],
  "a large model, checked for determinism too": () => [
    "maxTransitions",
    withDtd(`<!ELEMENT a EMPTY><!ELEMENT r (${list(100_000, () => "a?", ",")})>`, `<r>${"<a/>".repeat(100_000)}</r>`),
    warnings,
  ],
  "a model that is slow to prove deterministic": () => [
    "maxTransitions",
    withDtd(
      `<!ELEMENT a EMPTY><!ELEMENT r ((${list(20_000, (i) => `${short(i)}?`, ",")}),a,${list(20_000, short, ",")})>`,
      "<r><a/></r>",
    ),
    [...warnings, "--max-errors", "30000"],
  ],
};

module.exports = { COSTLY };

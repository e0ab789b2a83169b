// Hostile pairs of an XML Schema and a document, each of about a megabyte at most. Each function returns the outcome
// that is expected, the content of the schema, and the document. An outcome is "valid", "invalid" or a limit's name.
const { check, XmlError } = require("../../dist/index.js");
const { parseSchema } = require("../../dist/xsd.js");

const XSI = 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance"';
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join("");
const complex = (content) => `<complexType>${content}</complexType>`;
const root = (content, rest = "") => `<element name="r">${complex(content)}${rest}</element>`;
const restriction = (base, facets) => `<simpleType><restriction base="${base}">${facets}</restriction></simpleType>`;
const value = (base, facets) => `<element name="r">${restriction(base, facets)}</element>`;
const values = (type) => root(`<sequence><element name="a" maxOccurs="unbounded">${type}</element></sequence>`);
const pattern = (text) => value("string", `<pattern value="${text}"/>`);
const counted = (min, max) => `minOccurs="${min}" maxOccurs="${max}"`;
const element = (name, min = 1, max = 1) => `<element name="${name}" ${counted(min, max)}/>`;
const r = (content, attributes = "") => `<r ${attributes}>${content}</r>`;
const digits = (count) => "1234567891".repeat(count / 10);
/** Letters without a pattern, so that no cache helps. */
const noise = (count, seed = 1) => times(count, () => "ab"[(seed = (seed * 48271) % 2147483647) % 2]);
const key = (kind, name, selector, field, more = "") =>
  `<${kind} name="${name}" ${more}><selector xpath="${selector}"/><field xpath="${field}"/></${kind}>`;
const nested = (constraints) =>
  root(`<choice ${counted(0, "unbounded")}><element ref="t:r"/><element name="a" type="int"/></choice>`, constraints);

const HOSTILE_SCHEMAS = {
  "a pattern that backtracks": () => ["invalid", pattern("(a+)+(a|aa)*(a*)*b"), r("a".repeat(1e6))],
  "a pattern with exponentially many states": () => [
    "maxTransitions",
    pattern("[ab]*a[ab]{0,1}" + "[ab]".repeat(60)),
    r(noise(1e6)),
  ],
  "a pattern that looks far back": () => ["maxTransitions", pattern("[ab]*a[ab]{5000}"), r(noise(1e6))],
  "a pattern with cheap states, but too many to keep": () => ["valid", pattern("[ab]{0,1000000}"), r(noise(1e6))],
  "a pattern with nested counts": () => [
    "maxTransitions",
    pattern("((a{1,100}){1,100}){1,100000}"),
    r("a".repeat(1e6)),
  ],
  "a pattern with counts that multiply": () => [
    "invalid",
    pattern("((a{100000}){100000}){100000}"),
    r("a".repeat(1e6)),
  ],
  "a pattern of many optional parts": () => ["maxTransitions", pattern("a?".repeat(1e5)), r("a".repeat(1e5))],
  "a pattern of a million characters": () => ["maxTransitions", pattern("a".repeat(1e6)), r("a")],
  "a long pattern that is used": () => ["valid", pattern(noise(15e4)), r(noise(15e4))],
  "a pattern nested deeply": () => ["maxModelDepth", pattern(`${"(".repeat(5e4)}a${")".repeat(5e4)}`), r("a")],
  "a class with many subtractions": () => [
    "maxTransitions",
    pattern(`${"[\\w-".repeat(900)}[\\w]${"]".repeat(900)}*`),
    r(times(2e4, (i) => String.fromCodePoint(0x4e00 + i)).repeat(10)),
  ],
  "many patterns on a long text": () => [
    "maxTransitions",
    `<simpleType name="s0"><restriction base="string"/></simpleType><element name="r" type="t:s900"/>` +
      times(
        900,
        (i) =>
          `<simpleType name="s${i + 1}"><restriction base="t:s${i}"><pattern value="a*"/></restriction></simpleType>`,
      ),
    r("a".repeat(9e5)),
  ],

  "a count of 100,000": () => ["valid", root(`<sequence>${element("a", 1e5, 1e5)}</sequence>`), r("<a/>".repeat(1e5))],
  "a count of 100,000 that is not met": () => [
    "invalid",
    root(`<sequence>${element("a", 1e5, 1e5)}</sequence>`),
    r("<a/>".repeat(5e4)),
  ],
  "a count of 100,000 that is exceeded": () => [
    "invalid",
    root(`<sequence>${element("a", 0, 1e5)}</sequence>`),
    r("<a/>".repeat(11e4)),
  ],
  "counts inside counts": () => [
    "maxTransitions",
    root(
      `<sequence ${counted(5e4, 1e5)}><choice ${counted(1, 1e5)}>${element("a", 1, 2)}${element("b", 0, 1e5)}</choice></sequence>`,
    ),
    r("<a/><a/><b/>".repeat(8e4)),
  ],
  "counts nested deeply": () => [
    "maxTransitions",
    root(`${`<sequence ${counted(2, 3)}>`.repeat(900)}${element("a", 2, 3)}${"</sequence>".repeat(900)}`),
    r("<a/>".repeat(2e5)),
  ],
  "groups that multiply": () => [
    "maxTransitions",
    `<group name="g0"><sequence>${element("a")}</sequence></group>${root('<group ref="t:g60"/>')}` +
      times(
        60,
        (i) => `<group name="g${i + 1}"><sequence><group ref="t:g${i}"/><group ref="t:g${i}"/></sequence></group>`,
      ),
    r(""),
  ],
  "groups that multiply just within the limit": () => [
    "valid",
    `<group name="g0"><sequence>${element("a")}</sequence></group>${root('<group ref="t:g15"/>')}` +
      times(
        15,
        (i) => `<group name="g${i + 1}"><sequence><group ref="t:g${i}"/><group ref="t:g${i}"/></sequence></group>`,
      ),
    r("<a/>".repeat(2 ** 15)),
  ],
  "one large group in many types": () => [
    "maxTransitions",
    `<group name="g"><sequence>${times(1e4, (i) => `<element name="e${i}"/>`)}</sequence></group>` +
      times(1e4, (i) => `<complexType name="c${i}"><group ref="t:g"/></complexType>`),
    r(""),
  ],
  "one group in many types that are all used": () => [
    "maxTransitions",
    `<group name="g"><choice>${times(700, (i) => `<element name="e${i}"/>`)}</choice></group>` +
      root(
        `<choice ${counted(0, "unbounded")}>${times(3000, (i) => `<element name="c${i}">${complex('<group ref="t:g"/>')}</element>`)}</choice>`,
      ),
    r(times(3000, (i) => `<c${i}><e1/></c${i}>`)),
  ],
  "a long sequence of optional elements and wildcards": () => [
    "maxTransitions",
    root(`<sequence>${times(8000, (i) => `${element(`e${i}`, 0)}<any namespace="n${i}" minOccurs="0"/>`)}</sequence>`),
    r(""),
  ],
  "a long sequence of optional elements": () => [
    "valid",
    root(`<sequence>${times(15e3, (i) => element(`e${i}`, 0))}</sequence>`),
    r(times(15e3, (i) => `<e${i}/>`)),
  ],
  "a large all group": () => [
    "valid",
    root(`<all>${times(1e4, (i) => element(`e${i}`))}</all>`),
    r(times(1e4, (i) => `<e${9999 - i}/>`)),
  ],
  "an all group in every order, with faults": () => [
    "invalid",
    values(complex(`<all>${times(26, (i) => element(`e${i}`))}</all>`)),
    r(times(4000, (i) => `<a>${times(26, (j) => `<e${(i * 7 + j * (i % 23) + j) % 26}/>`)}</a>`)),
  ],
  "a long chain of extensions": () => [
    "maxModelDepth",
    `<complexType name="c7000"/>${times(7000, (i) => `<complexType name="c${i}"><complexContent><extension base="t:c${i + 1}"/></complexContent></complexType>`)}`,
    r(""),
  ],
  "a long chain of substitution groups": () => [
    "maxTransitions",
    `<element name="e0"/>${times(2e4, (i) => `<element name="e${i + 1}" substitutionGroup="t:e${i}"/>`)}`,
    r(""),
  ],
  "a large substitution group": () => [
    "valid",
    `<element name="h"/>${times(15e3, (i) => `<element name="e${i}" substitutionGroup="t:h"/>`)}${root('<sequence><element ref="t:h" maxOccurs="unbounded"/></sequence>')}`,
    r(times(15e3, (i) => `<e${i}/>`)),
  ],
  "elements nested deeply in a schema": () => [
    "valid",
    `${'<element name="r"><complexType><sequence minOccurs="0">'.repeat(3000)}${"</sequence></complexType></element>".repeat(3000)}`,
    r(""),
  ],
  "a restriction with many ways to match": () => {
    const choice = `<choice>${times(8000, (i) => `<element name="e${i}"/>`)}</choice>`;
    const sequence = `<sequence>${times(8000, (i) => `<element name="e${7999 - i}"/>`)}</sequence>`;
    const derived = `<complexContent><restriction base="t:b">${sequence}</restriction></complexContent>`;
    return ["maxTransitions", `<complexType name="b">${choice}</complexType>${root(derived)}`, r("")];
  },
  "a large attribute group in many types": () => [
    "maxTransitions",
    `<attributeGroup name="g">${times(1e4, (i) => `<attribute name="a${i}"/>`)}</attributeGroup>` +
      times(1e4, (i) => `<complexType name="c${i}"><attributeGroup ref="t:g"/></complexType>`),
    r(""),
  ],
  "a schema with many faults": () => ["invalid", times(25e3, (i) => `<element name="e${i}" type="t:u${i}"/>`), r("")],

  "a decimal of a million digits": () => [
    "invalid",
    value("decimal", '<maxInclusive value="1"/><enumeration value="1"/>'),
    r(`${digits(5e5)}.${"0".repeat(5e5)}1`),
  ],
  "a long bound, and many numbers": () => [
    "valid",
    values(restriction("integer", `<maxInclusive value="${digits(5e5)}"/>`)),
    r("<a> 7</a>".repeat(5e4)),
  ],
  "a year of a million digits": () => [
    "invalid",
    value("date", '<maxInclusive value="2000-01-01"/>'),
    r(`${digits(1e6)}-01-01`),
  ],
  "a long year as a bound, and many dates": () => [
    "valid",
    values(restriction("gYear", `<maxInclusive value="${digits(5e5)}"/>`)),
    r("<a>2026</a>".repeat(45e3)),
  ],
  "a duration of a million digits": () => [
    "invalid",
    value("duration", '<enumeration value="P1D"/>'),
    r(`P${digits(5e5)}M${digits(5e5)}D`),
  ],
  "a long year in many members of a union": () => [
    "maxTransitions",
    `<element name="r"><simpleType><union>${restriction("gYear", '<maxInclusive value="2000"/>').repeat(25)}</union></simpleType></element>`,
    r(digits(1e6)),
  ],
  "a long default, and many empty elements": () => [
    "valid",
    root(`<sequence><element name="a" type="integer" default="${digits(5e5)}" maxOccurs="unbounded"/></sequence>`),
    r("<a/>".repeat(1e5)),
  ],
  "a long fixed value, and many short ones": () => [
    "maxTransitions",
    root(`<sequence><element name="a" type="integer" fixed="${"0".repeat(5e5)}1" maxOccurs="unbounded"/></sequence>`),
    r("<a>1</a>".repeat(6e4)),
  ],
  "unions that multiply": () => [
    "maxTransitions",
    `<simpleType name="u0"><restriction base="int"/></simpleType><element name="r" type="t:u60"/>` +
      times(60, (i) => `<simpleType name="u${i + 1}"><union memberTypes="t:u${i} t:u${i}"/></simpleType>`),
    r("x"),
  ],
  "a large union, and many values": () => [
    "maxTransitions",
    values(`<simpleType><union memberTypes="${"date ".repeat(1e5)}int"/></simpleType>`),
    r("<a>1</a>".repeat(6e4)),
  ],
  "a long list of unions": () => [
    "maxTransitions",
    `<element name="r"><simpleType><list><simpleType><union memberTypes="${"date ".repeat(25)}int"/></simpleType></list></simpleType></element>`,
    r("1 ".repeat(5e5)),
  ],
  "a large enumeration, and many wrong values": () => [
    "invalid",
    values(
      restriction(
        "string",
        times(2e4, (i) => `<enumeration value="v${i}"/>`),
      ),
    ),
    r(times(3e4, (i) => `<a>w${i}</a>`)),
  ],

  "a new prefix on each element": () => [
    "valid",
    values(complex(times(5000, (i) => `<attribute name="a${i}"/>`))),
    r(times(3e4, (i) => `<p${i}:a xmlns:p${i}="t"/>`)),
  ],
  "a new prefix at each level": () => [
    "valid",
    nested(""),
    r(
      times(9000, (i) => `<p${i}:r xmlns:p${i}="t">`) +
        times(9000, (i) => `<p${i}:a>1</p${i}:a>`) +
        times(9000, (i) => `</p${8999 - i}:r>`),
    ),
  ],
  "many declarations on the root": () => [
    "valid",
    nested(""),
    r(
      "",
      times(5e4, (i) => ` xmlns:p${i}="u${i}"`),
    ),
  ],
  "many wrong xsi:types": () => [
    "invalid",
    times(1e4, (i) => `<complexType name="c${i}"/>`) + values(""),
    r(
      times(3e4, (i) => `<a i:type="d${i}"/>`),
      XSI,
    ),
  ],
  "many keys": () => [
    "valid",
    nested(key("key", "k", "t:a", ".") + key("keyref", "f", "t:a", ".", 'refer="t:k"')),
    r(times(8e4, (i) => `<a>${i}</a>`)),
  ],
  "many constraints on many elements": () => [
    "maxTransitions",
    nested(times(6000, (i) => key("unique", `k${i}`, "t:a", "."))),
    r(times(4e4, (i) => `<a>${i}</a>`)),
  ],
  "as many constraints as are free, on many elements": () => [
    "valid",
    nested(times(4, (i) => key("unique", `k${i}`, "t:a", "."))),
    r(times(8e4, (i) => `<a>${i}</a>`)),
  ],
  "keys in deeply nested scopes": () => [
    "maxTransitions",
    nested(key("key", "k", ".//t:a", ".")),
    r("<r>".repeat(9000) + times(7e4, (i) => `<a>${i}</a>`) + "</r>".repeat(9000)),
  ],
  "many wrong namespaces, far below a long start tag": () => [
    "invalid",
    nested(""),
    r(
      "<r>".repeat(900) + times(2e4, (i) => `<p${i}:a>1</p${i}:a>`) + "</r>".repeat(900),
      times(1e4, (i) => `xmlns:q${i}="q" `),
    ),
  ],
  "many misspellings of the words of a large union": () => [
    "invalid",
    values(
      `<simpleType><union memberTypes="int">${restriction(
        "string",
        times(15e3, (i) => `<enumeration value="word${i}x"/>`),
      )}</union></simpleType>`,
    ),
    r(times(3e4, (i) => `<a>wrd${i}x</a>`)),
  ],
  "keys that are handed far up": () => [
    "maxTransitions",
    nested(key("key", "k", "t:a", ".") + key("keyref", "f", "t:a", ".", 'refer="t:k"')),
    r("<r>".repeat(400) + times(7e4, (i) => `<a>${i}</a>`) + "</r>".repeat(400)),
  ],
};

/** Makes the pair, and returns a function that reads the schema and checks the document. */
function prepare(name) {
  const [expected, content, document] = HOSTILE_SCHEMAS[name]();
  const start =
    '<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="t" targetNamespace="t" elementFormDefault="qualified">';
  const run = () => {
    let diagnostics;
    try {
      diagnostics = check(document.replace("<r ", '<r xmlns="t" '), {
        schema: parseSchema(`${start}${content}</schema>`),
      });
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      diagnostics = [error.diagnostic];
    }
    const refusal = diagnostics.find(({ code }) => code.endsWith("limit-exceeded"));
    return refusal?.message.match(/limits\.(\w+)/)[1] ?? (diagnostics.length === 0 ? "valid" : "invalid");
  };
  return { expected, run, size: content.length + document.length };
}

module.exports = { HOSTILE_SCHEMAS, prepare };

// node spec/limits/schemas.js NAME prints the outcome of one pair, with its cost in a new process.
if (require.main === module) {
  const { expected, run, size } = prepare(process.argv[2]);
  const start = performance.now();
  const outcome = run();
  const megabytes = process.resourceUsage().maxRSS / 1024;
  console.log(JSON.stringify({ expected, outcome, size, time: performance.now() - start, megabytes }));
}

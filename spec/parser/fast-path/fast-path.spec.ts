import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { type Element, mapResolver, type Node, parse, parseAsync, type ParseOptions, validate, XmlError } from "xmlvet";
import { Capacity } from "../../../lib/parser/fast-path/layout";
import { SIZES } from "../../../lib/parser/fast-path/sizes";
import { edits, mutate } from "../../properties/mutations";
import { RUNS } from "../../properties/runs";
import { sample } from "../../support/exhaustive";
import { FAST_PATH_SPY } from "../../support/fast-path-spy";
import { FIXTURES } from "../../support/places";

declare let rowsFromFastPath: number;
(0, eval)(FAST_PATH_SPY);

const AS_BUILT = { ...SIZES };
beforeEach(() => void (SIZES.shortestRun = 0));
afterEach(() => Object.assign(SIZES, AS_BUILT));

function nodesIn(root: Node) {
  const lines: string[] = [];
  const pending = [root];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    const { nodeName, nodeValue, location, endLocation } = node;
    lines.push(
      JSON.stringify([nodeName, nodeValue, location.url, location.offset, endLocation.offset, node.childNodes.length]),
    );
    for (const next of [...((node as Element).attributes ?? []), ...node.childNodes]) pending.push(next);
  }
  return lines;
}

/** Lists every node and diagnostic, or the fatal error. A null `window` turns the fast path off. */
function result(input: string | Uint8Array, window: number | null, options?: ParseOptions) {
  Object.assign(SIZES, { shortestInput: window === null ? Infinity : 0, window: window ?? AS_BUILT.window });
  try {
    const document = parse(input, options);
    return [...nodesIn(document), JSON.stringify(validate(document))].join("\n");
  } catch (error) {
    if (error instanceof XmlError) return JSON.stringify(error.diagnostic);
    throw error;
  }
}

/** Tries both a string and bytes, since ASCII bytes are copied into the window by different code. */
function expectSame(text: string, windows: number[], options?: ParseOptions) {
  for (const input of text.isWellFormed() ? [text, Buffer.from(text)] : [text]) {
    const expected = result(input, null, options);
    for (const window of windows) {
      const found = result(input, window, options);
      if (found !== expected) expect({ text, window, found }).toEqual({ text, window, found: expected });
    }
  }
}

const range = (count: number) => Array.from({ length: count }, (_, i) => i + 1);
const list = (count: number, item: (i: number) => string) => range(count).map(item).join("");
const DTD = `<!DOCTYPE r [<!ELEMENT r (e|a-name-of-more-than.16)*><!ELEMENT e ANY><!ATTLIST e d CDATA "default"><!ENTITY t "a<e/>b">]>`;
const CONTENT = `<e a="1" b='&lt;&#x41;\t'>x&amp;]]y&#66;</e>\n <a-name-of-more-than.16 /><e><!--c-d--><![CDATA[]]]]>&quot;</e><a-name-of-more-than.16>\r\n</a-name-of-more-than.16>`;
const INSERTS = [
  ...`<>&"'/=]- \t\r\0\x1fé×\u0300\u0100\u013c\ufffe\uffff𝒳`,
  ...[
    "\ud800",
    "\udc00",
    "]]>",
    "--",
    "&t;",
    "&u;",
    "&#0;",
    "&#xD800;",
    "&#x110000;",
    "&#4294967361;",
    "&#;",
    "&#X41;",
  ],
  ...[' a="2"', "</e>", "</r>", "<e>", "<1/>", "<?p?>"],
];

describe("the fast path and the productions agree", () => {
  test("with the edge of the window at every offset", () => {
    const before = rowsFromFastPath;
    expectSame(`${DTD}<r>${CONTENT}&t;<e>é𝒳</e>${CONTENT}</r>`, range(2 * CONTENT.length));
    expectSame(`${DTD}<r>${CONTENT}</r>`, range(CONTENT.length));
    expect(rowsFromFastPath).toBeGreaterThan(before);
  });

  test.each(sample(INSERTS, 8))("with %j at every offset, and the edge all around it", (insert) => {
    for (let at = 0; at <= CONTENT.length; at++) {
      const text = `${DTD}<r>${CONTENT.slice(0, at)}${insert}${CONTENT.slice(at)}</r>`;
      expectSame(text, [...range(insert.length + 2).map((step) => Math.max(1, at + step - 1)), AS_BUILT.window]);
    }
  });

  test("where the input is cut off at every offset", () => {
    for (let at = 0; at <= CONTENT.length; at++) expectSame(`<r>${CONTENT.slice(0, at)}`, [7, AS_BUILT.window]);
  });

  test("on mutants, under any options and limits", () => {
    const [document, dtd] = ["doc.xml", "doc.dtd"].map((name) => readFileSync(join(FIXTURES, "everything", name)));
    const originals = [document, Buffer.from(`${DTD}<r>${CONTENT}&t;<e><e>${CONTENT}</e></e></r>`)];
    const limits = fc.record(
      {
        maxDepth: fc.nat(5),
        maxNameLength: fc.integer({ min: 15, max: 25 }),
        maxMemory: fc.double({ min: 0, max: 0.01, noNaN: true }),
      },
      { requiredKeys: [] },
    );
    const options = fc.record({
      edition: fc.constantFrom(5 as const, 2 as const),
      strictNamespaces: fc.boolean(),
      limits: fc.option(limits, { nil: undefined, freq: 2 }),
    });
    const resolver = mapResolver({ "doc.dtd": dtd });
    const property = fc.property(
      fc.constantFrom(...originals),
      edits,
      fc.integer({ min: 1, max: 300 }),
      options,
      (original, changes, window, given) => {
        expectSame(mutate(original, changes).toString(), [window], { ...given, resolver, url: "doc.xml" });
      },
    );
    fc.assert(property, RUNS);
  });

  test.each(sample(["]]>", "\r\n", "&amp;", "&", "𝒳", "\ud800", "<", "\0", " "], 5))(
    "with %j anywhere in a token that the window grows for",
    (insert) => {
      for (let at = 280; at < 400; at++) {
        for (const filler of "x ") {
          const long = filler.repeat(at) + insert + filler.repeat(90);
          for (const content of [long, `<e a="${long}"/>`]) expectSame(`${DTD}<r>${content}</r>`, [300]);
        }
      }
    },
  );

  test.each(
    Object.entries({
      "more rows than one run holds": "<e/>x".repeat(3 * Capacity.Rows),
      "more names than its table holds": list(9000, (i) => `<n${i} a${i}=""></n${i}>`),
      "names that collide": list(300, (i) => `<aaaaaaaa${1000 + i}aaaaaaaaaaaaaaaa/>`).repeat(2),
      "a tag with more attributes than that": `<e${list(9000, (i) => ` a${i}=""`)}/>`,
      "such a tag with its first attribute again": `<e${list(9000, (i) => ` a${i}=""`)} a1=""/>`,
      "a full run and then a long tag": `${"<e/>".repeat(Capacity.Rows - 1)}<e${list(2000, (i) => ` a${i}=""`)}/>`,
      "the longest names": list(4, (i) => `<${"n".repeat(Capacity.NameLength - 2 + i)}/>`),
      "text, a value and a comment longer than the window can be": ["<e>_</e>", '<e a="_"/>', "<!--_-->"]
        .join("")
        .replaceAll("_", "x".repeat(Capacity.Window + 1)),
      "elements that stay open across windows": `${"<e>text".repeat(9000)}${"</e>".repeat(9000)}`,
    }),
  )("on %s", (_, content) => {
    expectSame(`<r>${content}</r>`, [AS_BUILT.window], { limits: { maxDepth: Infinity, maxNameLength: Infinity } });
  });

  test("on where attribute defaults pass the limit of expansion", () => {
    const text = `<!DOCTYPE r [<!ATTLIST e a CDATA "${"x".repeat(100_000)}">]><r>${"<e/>".repeat(2000)}</r>`;
    const options = { limits: { maxExpansionRatio: 0 } };
    expect(result(text, null, options)).toContain("maxExpansionRatio");
    expectSame(text, [100, AS_BUILT.window], options);
  });
});

describe("parses take turns with the fast path", () => {
  const text = `<!DOCTYPE r [<!ENTITY x SYSTEM "x">]><r>${CONTENT}<e>&x;${CONTENT}&x;</e>${CONTENT}</r>`;
  const other = `<other><b e="">${CONTENT}</b></other>`;

  test("when a resolver parses", () => {
    expectSame(text, [50, AS_BUILT.window], { resolver: () => parse(other) && CONTENT });
  });

  test("when they wait for their resolvers", async () => {
    const texts = [text, text.replace("<r>", `<r>${other}`)];
    const expected = texts.map((each) => nodesIn(parse(each, { resolver: () => CONTENT })));
    SIZES.shortestInput = 0;
    const documents = await Promise.all(texts.map((each) => parseAsync(each, { resolver: async () => CONTENT })));
    expect(documents.map(nodesIn)).toEqual(expected);
  });
});

test.each([
  ["text and references", "a&lt;&#10;]b", 1],
  ["tags and attributes", `<a:b c="d" e='&amp;'\n/><f></f>`, 4],
  ["comments and CDATA", "<!-- - --><![CDATA[<]>]]>", 2],
  ["characters beyond ASCII", '<e a="é𝒳">é𝒳</e>', 3],
])("the fast path takes %s", (_, content, rows) => {
  const before = rowsFromFastPath;
  result(`<r>${content}</r>`, AS_BUILT.window);
  expect(rowsFromFastPath - before).toBe(rows);
});

test("the fast path comes back after a stretch where it kept stopping", () => {
  SIZES.shortestRun = AS_BUILT.shortestRun;
  const text = `<r>${"<é>t</é>".repeat(2000)}${"<e/>".repeat(2000)}</r>`;
  const before = rowsFromFastPath;
  expect(result(text, AS_BUILT.window)).toBe(result(text, null));
  expect(rowsFromFastPath - before).toBeGreaterThan(1700);
  expect(rowsFromFastPath - before).toBeLessThan(2100);
});

test("the fast path leaves few rows to the productions in a long list of short elements", () => {
  SIZES.shortestRun = AS_BUILT.shortestRun;
  const before = rowsFromFastPath;
  parse(`<r>${list(20_000, (i) => (i % 1000 === 0 ? "<é><é>t</é></é>" : `<key>${i}</key>`))}</r>`);
  expect(rowsFromFastPath - before).toBeGreaterThan(39_700);
});

test("the fast path stays out of a short input", () => {
  const before = rowsFromFastPath;
  parse(`<r>${CONTENT}</r>`);
  expect(rowsFromFastPath).toBe(before);
});

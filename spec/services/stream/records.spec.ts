import fontoxpath from "fontoxpath";
import {
  check,
  type Diagnostic,
  edit,
  type Element,
  mapResolver,
  parse,
  parseStream,
  serialize,
  toObject,
} from "xmlvet";
import xpath from "xpath";
import { HEAD, records, TAIL } from "../../support/bibliography";
import { fatal } from "../../support/outcome";
import { chunked, described, SMALL, streamed, TINY, withWindows } from "../../support/streams";

async function all(...args: Parameters<typeof parseStream>) {
  const found: Element[] = [];
  for await (const record of parseStream(...args)) found.push(record);
  return found;
}

const FEED = `<!DOCTYPE feed [<!ELEMENT item (name, tag*)><!ATTLIST item state CDATA "new"><!ENTITY co "Smith &amp; Co">]>
<feed xmlns="urn:f" xmlns:x="urn:x" xml:base="https://example.org/" xml:lang="de"><title/>
  <group id="g" xml:base="g/"><item x:n="1"><name>&co;</name><tag>a</tag></item><item><item/></item></group>
</feed>`;

test("a record has its namespaces, defaults, entities and place, under the start tags around it", async () => {
  const [item] = await all(chunked(FEED, [7]), { select: "item" });
  expect(described(item)).toEqual(described(parse(FEED).getElementsByTagName("item")[0]));
  expect(item).toMatchObject({ namespaceURI: "urn:f", baseURI: "https://example.org/g/", nextSibling: null });
  expect(item.parentElement?.getAttribute("id")).toBe("g");
  expect(item.ownerDocument?.documentElement.children).toEqual([item.parentElement]);
  expect(item.ownerDocument?.location).toEqual(parse(FEED).location);
  expect(serialize(item)).toContain('xmlns:x="urn:x"');
  expect(toObject(item)).toEqual(toObject(parse(FEED).getElementsByTagName("item")[0]));
  expect(fontoxpath.evaluateXPathToString("/*:feed/*:group/@id || *:name || @state", item)).toBe("gSmith & Conew");
  expect(xpath.select("lang('de')", item as never)).toBe(true);
  expect(() => Object.assign(item, { tagName: "b" })).toThrow(TypeError);
  expect(() => edit(item.ownerDocument!)).toThrow(/a record of a stream cannot be edited/);
});

test.each([
  [undefined, "title group"],
  ["item", "item item"],
  [["tag", "title"], "title tag"],
  ["feed", "feed"],
  [[], ""],
])("select: %j gives %j, and none inside another", async (select, names) => {
  const found = await withWindows(TINY, () => all(FEED, { select }));
  expect(found.map(({ tagName }) => tagName).join(" ")).toBe(names);
});

test("records may come from entities, and each file is asked for once", async () => {
  const files = mapResolver({
    "r.dtd": '<!ENTITY i "<a>in</a>"><!ENTITY x SYSTEM "x.xml">',
    "x.xml": "<a>\nout&i;</a><a/>",
  });
  const asked: string[] = [];
  const resolver = async (request: Parameters<typeof files>[0]) => (asked.push(request.systemId), files(request));
  const text = '<!DOCTYPE r SYSTEM "r.dtd"><!-- > > --><r>&i;&x;<a>1&x;2</a>&x;</r>';
  const expected = parse(text, { resolver: files }).documentElement.children.map(described);
  expect((await streamed(chunked(text, [1]), { resolver })).records).toEqual(expected);
  expect(asked).toEqual(["r.dtd", "x.xml"]);
});

describe("the source is read as fast as records are taken", () => {
  async function charactersFor(count: number, onDiagnostic?: () => void) {
    let given = 0;
    async function* endless() {
      yield HEAD;
      for (const some = records(10); ;) for (const record of some) yield ((given += record.length), record);
    }
    const reading = parseStream(endless(), { onDiagnostic });
    for (let i = 0; i < count; i++) await reading.next();
    await new Promise((resolve) => setTimeout(resolve, 10));
    await reading.return();
    return given;
  }

  test("a record comes as soon as its end tag has", async () => {
    expect(await charactersFor(3)).toBe(records(3).join("").length);
  });

  test("validation reads a million characters ahead", async () => {
    expect(await charactersFor(3, () => undefined)).toBeLessThan(1_100_000);
  });
});

test("calls of next that overlap are answered in order", async () => {
  const reading = parseStream(chunked("<r><a/><b/><c/><d/></r>", [11]));
  const steps = await Promise.all(Array.from({ length: 6 }, () => reading.next()));
  expect(steps.map(({ value }) => value?.tagName)).toEqual(["a", "b", "c", "d", undefined, undefined]);
});

test.each([{}, SMALL])("each fault is passed before its record, and a dangling reference at the end", async (sizes) => {
  const head = HEAD.replace("<!ATTLIST ee", "<!ATTLIST year to IDREF #IMPLIED");
  const body = records(200).map((each, i) => (i % 50 === 7 ? each.replace("<title>", "<title><b/>") : each));
  const text =
    head.replace("#IMPLIED access", "#IMPLIED><!ATTLIST ee access") +
    body.join("").replace("<year>", '<year to="x">') +
    TAIL;
  const seen: [number, Diagnostic][] = [];
  let count = 0;
  await withWindows(sizes, async () => {
    for await (const record of parseStream(text, { onDiagnostic: (each) => seen.push([count, each]) }))
      count += record.nodeType;
  });
  const [dangling, ...others] = check(text);
  expect(dangling.code).toBe("dangling-idref");
  expect(seen.filter(([, { code }]) => code !== "dangling-idref")).toEqual(others.map((each, i) => [50 * i + 7, each]));
  expect(seen.map(([, each]) => each)).toContainEqual(dangling);
  expect((await streamed(text, { maxDiagnostics: 2 }, true)).diagnostics).toHaveLength(2);
});

test.each([false, true])("a fatal error comes after the records before it; validating: %p", async (validates) => {
  const start = HEAD + records(100).join("").replace("<year>", "<b/><year>");
  for (const end of ["", "<article key='", "<article key='k'><author>R&D", `${TAIL}<more/>`]) {
    const found = await withWindows(SMALL, () => streamed(chunked(start + end, [999]), {}, validates));
    expect([found.records.length, found.diagnostics.length]).toEqual([100, Number(validates)]);
    expect(found.error).toEqual(fatal(start + end));
  }
});

test("a fault of namespaces comes in its place", async () => {
  const [text, options] = ["<r><a/><p:a/><a/></r>", { strictNamespaces: true }];
  const { records: found, error } = await streamed(chunked(text, [1]), options);
  expect([found.length, error]).toEqual([1, fatal(text, options)]);
});

test("what onDiagnostic throws ends the loop", async () => {
  const onDiagnostic = ({ code }: Diagnostic) => {
    throw new Error(code);
  };
  await expect(all("<r><a/></r>", { onDiagnostic })).rejects.toThrow("no-dtd");
});

import { check, checkAsync, mapResolver, parse, validate } from "xmlvet";
import { HEAD, records, TAIL } from "../../support/bibliography";
import { exhaustiveTest, sample } from "../../support/exhaustive";
import { codes } from "../../support/outcome";
import { chunked, SMALL, streamed, withWindows } from "../../support/streams";

const RECORDS: string[] = records(200);
const END_TAG = /<\/(\w+)>\n$/;
const changed = (change: (record: string) => string, at = [60]) =>
  HEAD + RECORDS.map((record, i) => (at.includes(i) ? change(record) : record)).join("") + TAIL;
const inWindows = (input: string, options = {}) => withWindows(SMALL, () => checkAsync(chunked(input, [777]), options));

const IDS = `<!DOCTYPE r [<!ELEMENT r (h, e*, f)><!ELEMENT h EMPTY><!ELEMENT f EMPTY><!ELEMENT e ANY>
<!ATTLIST e id ID #IMPLIED to IDREFS #IMPLIED><!ENTITY link "<e to='gone'/><e to='gone'/>">]>\n`;
const many = (item: (i: number) => string, count = 2000) =>
  Array.from({ length: count }, (_, i) => `${item(i)}\n`).join("");
const FILLING = many((i) => `<e id="é${i}" to="é${(i * 7) % 2000}"/>`);

describe("windows give what the whole text gives", () => {
  const cases: [title: string, text: string, faults: number][] = [
    ["a fault in each record", changed((each) => each.replace(/<year>.*\n/, ""), [...RECORDS.keys()]), 200],
    ["many of syntax", changed((each) => each.replace("<title>", "<title>R&D "), [5, 6, 70, 130, 199]), 5],
    ["crossed tags", changed((each) => each.replace("</title>", "<i>x</title></i>"), [...RECORDS.keys()]), 200],
    ["records without their end tags", changed((each) => each.replace(END_TAG, ""), [20, 90, 198]), 3],
    ["a record without its start tag", changed((each) => each.replace(/^.*\n/, "")), 1],
    ["children that the root does not allow", changed((each) => `${each}<year/>\n`, [0, 60, 199]), 3],
    ["a comment that is not closed", changed((each) => `${each}<!-- note\n`), 1],
    ["a merge conflict", changed((each) => `<<<<<<< a\n${each}=======\n${each}>>>>>>> b\n`), 1],
    ["a misspelled end tag of the root", changed(String).replace(TAIL, "</bibliografy>"), 1],
    ["an end in the middle", changed(String).slice(0, 40_000), 1],
    ["text long after the root", `${changed(String)}${"<!-- c -->\n".repeat(2000)}x`, 1],
    ["lines that end in CRLF", changed((each) => `${each}x`).replaceAll("\n", "\r\n"), 1],
    ["lines that end in CR", changed((each) => `${each}x`).replaceAll("\n", "\r"), 1],
    ["one line", changed((each) => `${each}x`).replaceAll("\n", ""), 1],
    ["no DTD", `<r>${FILLING}</r>`, 1],
    ["a root that ends too early", `${IDS}<r><h/>${FILLING}</r>`, 1],
    ["a root that lacks its first child", `${IDS}<r>${FILLING}<f/></r>`, 1],
    ["an ID that is used again much later", `${IDS}<r><h/>${FILLING}<e id="é3"/><f/></r>`, 1],
    ["references that lead nowhere", `${IDS}<r><h/><e to="a é5 É1999"/>&link;${FILLING}<e to="b"/><f/></r>`, 4],
    [
      "a reference to an element that is not declared",
      `${IDS}<r><h/><e><x id="a"/></e>${FILLING}<e to="a"/><f/></r>`,
      1,
    ],
  ];

  test.each(sample(cases, 3))("for %s", async (_, text, count) => {
    const expected = check(text);
    expect(expected).toHaveLength(count);
    expect(await inWindows(text)).toEqual(expected);
    expect(await inWindows(text, { maxDiagnostics: 2 })).toEqual(check(text, { maxDiagnostics: 2 }));
  });

  test("for entities that are read, and that are not", async () => {
    const doctype = IDS.replace("]>", '<!ENTITY x SYSTEM "x.xml"><!ENTITY y SYSTEM "y.xml">]>');
    const text = `${doctype}<r><h/>${FILLING}&x;${many(() => "<e/>")}&y;${many(() => "<e/>")}<f/></r>`;
    for (const wellFormed of [false, true]) {
      const options = { resolver: mapResolver({ "x.xml": '<e id="é1" n="">R&D</e>' }), wellFormed };
      expect(codes(check(text, options))).toContain("entity-not-read");
      expect(await inWindows(text, options)).toEqual(check(text, options));
    }
  });

  exhaustiveTest("for open references that are swept, as most have found their IDs", async () => {
    const text = `${IDS}<r><h/>${many((i) => `<e id="i${i}" to="i${i + 500}"/>`, 60_000)}<f/></r>`;
    const expected = validate(parse(text), { maxDiagnostics: 3 });
    expect(await inWindows(text, { maxDiagnostics: 3 })).toEqual(expected);
    expect(await inWindows(text)).toHaveLength(500);
  });
});

test("a long element whose children all belong outside it says that they are not all listed", async () => {
  const text = changed((each) => each.replace(END_TAG, "")).replace(TAIL, END_TAG.exec(RECORDS[60])![0] + TAIL);
  const diagnostics = await inWindows(text);
  expect(new Set(codes(diagnostics))).toEqual(new Set(["element-not-allowed"]));
  expect(diagnostics.at(-1)?.message).toMatch(/more children that belong outside it than are listed/);
});

describe("a child of a long element that does not fit", () => {
  const doctype = (model: string) =>
    `<!DOCTYPE r [<!ELEMENT r (w, z?)><!ELEMENT w ${model}><!ELEMENT a (#PCDATA)><!ELEMENT z (#PCDATA)>]>`;

  describe.each([10, 700, 4000])("among children of %i characters", (length) => {
    const children = Array<string>(Math.max(24, 20_000 / length) | 0).fill(`<a>${"x".repeat(length)}</a>\n`);
    const places = Array.from({ length: 20 }, (_, i) => Math.floor((i * (children.length - 4)) / 20));
    const text = (model: string, at: number, end = "") =>
      `${doctype(model)}<r><w>${children.toSpliced(at, 0, "<z/>").join("")}${end}</w></r>`;

    test("does not put the blame on all those after it", async () => {
      for (const at of places) expect([1, 2]).toContain((await inWindows(text("(a*, z?)", at))).length);
    });

    test("hides no later one, though it could stand outside", async () => {
      for (const at of places)
        expect(await inWindows(text("(a*)", at, "<a/><b/>"))).toEqual(check(text("(a*)", at, "<a/><b/>")));
    });
  });
});

describe("long character data", () => {
  const DOCTYPE = '<!DOCTYPE r [<!ELEMENT r (t*)><!ELEMENT t (#PCDATA)><!ENTITY u "ü"><!ENTITY b " ">]>';
  const limits = { maxBufferLength: 1000 };
  const withoutFixes = (list: object[]) => list.map((each) => ({ ...each, fixes: undefined }));

  test.each<[string, string, string[]]>([
    ["text", `<t>${"a &amp; &#x1D4B3;𝒳]]\r\n".repeat(5000)}</t>`, []],
    ["text with entities", `<t>${"&u; &b;".repeat(20_000)}</t>`, []],
    ["brackets", `<t>${"]".repeat(30_000)} ${">".repeat(3000)}${"x".repeat(30_000)}</t>`, []],
    ["a CDATA section", `<t><![CDATA[${"<x>&]]\n𝒳".repeat(9000)}${"]".repeat(30_000)}]]></t>`, []],
    ["white space", " \n".repeat(50_000), []],
    ["white space with one word in it", `${" ".repeat(50_000)}word${" ".repeat(50_000)}`, ["text-not-allowed"]],
    [
      "a fault in the middle of a text",
      `<t>${"a\n".repeat(30_000)}]]>${"a\n".repeat(30_000)}</t>`,
      ["cdata-end-in-text"],
    ],
    [
      "one in the middle of a section",
      `<t><![CDATA[${"a\n".repeat(30_000)}\0${"a\n".repeat(30_000)}]]></t>`,
      ["invalid-character"],
    ],
    ["a section that is not closed", `<t><![CDATA[${"a\n".repeat(30_000)}</t>`, ["unclosed-markup"]],
  ])("%s needs no buffer", async (_, content, expected) => {
    const text = `${DOCTYPE}<r>${content}</r>`;
    const found = await inWindows(text, { limits });
    expect(found.map(({ code, location }) => ({ code, location }))).toEqual(
      check(text).map(({ code, location }) => ({ code, location })),
    );
    expect(codes(found)).toEqual(expected);
    const later = `${DOCTYPE}<r>${content}<t a=""/></r>`;
    if (expected.length === 0)
      expect(withoutFixes(await inWindows(later, { limits }))).toEqual(withoutFixes(check(later)));
  });

  test.each(["\x01", "]]>", "&#0;", "\ud800"])("never loses the fault %j, wherever the window ends", async (fault) => {
    for (let at = 0; at < 40_000; at += 1900) {
      const text = `${DOCTYPE}<r><t>${"a".repeat(at)}${fault}${"b".repeat(40_000 - at)}</t></r>`;
      const expected = check(text);
      expect(expected).toHaveLength(1);
      expect(await withWindows({ ...SMALL, head: 100, lookAhead: 9000 }, () => check(text))).toEqual(expected);
    }
  });

  test("keeps only its faults of a section that has many", async () => {
    const text = `${DOCTYPE}<r><t><![CDATA[${`${"a".repeat(20_000)}\x01`.repeat(20)}]]></t></r>`;
    expect(await inWindows(text, { limits })).toEqual(check(text));
  });

  test("has no fix that takes in text which is gone", async () => {
    const text = `<!DOCTYPE r [<!ELEMENT r EMPTY>]><r>${"word ".repeat(20_000)}</r>`;
    expect(check(text)[0].fixes).toBeDefined();
    expect((await inWindows(text)).map(({ fixes }) => fixes)).toEqual([undefined]);
  });

  test("is all there in a record", async () => {
    const content = "word\n".repeat(20_000);
    const found = await withWindows(SMALL, () => streamed(`<r>${content}<t>${content}</t></r>`));
    expect(found.records.map(({ markup }) => markup)).toEqual([`<t>${content}</t>`]);
  });
});

describe("maxBufferLength", () => {
  const limits = { maxBufferLength: 5000 };
  async function* endless(start: string, piece: string) {
    for (yield start; ;) yield piece.repeat(100);
  }

  test.each([
    ["<r><a/><!--", "x", "this comment"],
    ["<r><a/><?pi ", "x", "this processing instruction"],
    ["<r><a/><b c='", "x", "this tag"],
    ["<r><a/><b", " ", "this tag"],
    ["<!DOCTYPE r [", "<?pi?>", "what comes up to the start tag of the root"],
  ])("refuses %s without an end", async (start, piece, what) => {
    const refusal = {
      code: "limit-exceeded",
      message: expect.stringMatching(`^${what}.* raise limits.maxBufferLength`),
      location: { offset: start.startsWith("<r>") ? 7 : 0 },
    };
    expect(await checkAsync(endless(start, piece), { limits })).toMatchObject([refusal]);
    const { records: found, error } = await streamed(endless(start, piece), { limits });
    expect([found.length, error]).toMatchObject([Number(start.startsWith("<r>")), refusal]);
  });

  test.each(["x", "<b/>"])("refuses a record with %s without an end", async (piece) => {
    for (const validates of [false, true]) {
      const { records: found, error } = await streamed(endless("<r><a/><a>", piece), { limits }, validates);
      expect([found.length, error]).toMatchObject([
        1,
        {
          message: expect.stringMatching(/^the record <a> is too long .* select the elements inside it/),
          location: { offset: 7 },
        },
      ]);
    }
  });

  test.each([5000, 5001])("is exact, however the %i characters come", async (length) => {
    for (const markup of [`<!--${"x".repeat(length - 7)}-->`, `<a>${"x".repeat(length - 7)}</a>`]) {
      for (const lengths of [[1], [4000], [100_000]]) {
        const { error } = await streamed(chunked(`<r>${" ".repeat(3000)}${markup}</r>`, lengths), { limits });
        expect(error?.code).toBe(length > 5000 ? "limit-exceeded" : undefined);
      }
    }
  });

  test("is not for a text that is checked whole", async () => {
    const text = `<r><!--${"x".repeat(50_000)}--></r>`;
    expect(await withWindows(SMALL, () => checkAsync(text, { limits, wellFormed: true }))).toEqual([]);
  });
});

describe("maxExpansionRatio", () => {
  const text = (rest: number) =>
    `<!DOCTYPE r [<!ENTITY a "${"a".repeat(10_000)}">]><r><a b="${"&a;".repeat(450)}">${"&a;".repeat(450)}</a>${"<b/>".repeat(rest)}</r>`;

  test("counts text that has yet to come", async () => {
    expect(await inWindows(text(30_000), { wellFormed: true })).toEqual([]);
    expect((await streamed(chunked(text(30_000), [100]), { select: "none" })).error).toBeNull();
  });

  test("counts the copies of what is around records", async () => {
    const around = `<r${many((i) => ` a${i}=""`, 10_000)}>`;
    const { records: found, error } = await streamed(`${around}${"<a/>".repeat(1000)}</r>`);
    expect([found.length, error?.message]).toEqual([226, expect.stringContaining("raise limits.maxExpansionRatio")]);
  });

  test("refuses as for the whole text", async () => {
    const expected = check(text(10_000), { wellFormed: true });
    expect(codes(expected)).toEqual(["limit-exceeded"]);
    expect(await inWindows(text(10_000), { wellFormed: true })).toEqual(expected);
    expect([(await streamed(chunked(text(10_000), [100]))).error]).toEqual(expected);
  });
});

test("maxMemory does not count the text of entities that has been cut", async () => {
  const text = `<!DOCTYPE r [<!ENTITY a "<b>${"a".repeat(100)}</b>">]><r>${"&a;".repeat(50_000)}</r>`;
  const options = { wellFormed: true, limits: { maxMemory: 2, maxExpansionRatio: 100 } };
  expect(codes(check(text, options))).toEqual(["limit-exceeded"]);
  expect(await inWindows(text, options)).toEqual([]);
});

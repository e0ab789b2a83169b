import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { check, checkAsync, type Diagnostic, mapResolver, parse, validate } from "xmlvet";
import { HEAD, records, TAIL } from "../support/bibliography";
import { FIXTURES } from "../support/places";
import { chunked, described, SMALL, streamed, TINY, withWindows } from "../support/streams";
import { DOCTYPE, elements } from "./documents";
import { doctypeOf, dtds, generate } from "./dtds";
import { choices } from "./models";
import { edits, mutate } from "./mutations";
import { RUNS } from "./runs";

const read = (name: string) => readFileSync(join(FIXTURES, name));
const resolver = mapResolver({ "doc.dtd": read("everything/doc.dtd") });
const BIBLIOGRAPHY = Buffer.from(HEAD + records(60).join("") + TAIL);

const damaged = (bytes: Buffer): fc.Arbitrary<Buffer> =>
  fc.oneof(
    { arbitrary: edits.map((changes: unknown) => mutate(bytes, changes)), weight: 6 },
    { arbitrary: fc.array(edits, { maxLength: 6 }).map((changes) => mutate(bytes, changes.flat())), weight: 3 },
    fc.nat(bytes.length).map((length) => bytes.subarray(0, length)),
  );
const generated = elements(["&text;", "&empty;", "&markup;"], ["&text;"]).map((element) =>
  Buffer.from(DOCTYPE + element),
);
const inputs = fc.oneof(
  generated,
  ...[read("everything/doc.xml"), read("journal/journal.xml"), BIBLIOGRAPHY].map(damaged),
);
const chunkings = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 3000 })), {
  minLength: 1,
});
const windows = fc.constantFrom(TINY, SMALL, {});
const options = fc
  .boolean()
  .map((strictNamespaces) => ({ url: "doc.xml", resolver, strictNamespaces, keepUnreadEntities: true }));
const isFatal = ({ severity }: Diagnostic) => severity === "fatal";
const FEWER_RUNS = { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 2) };

test("chunking never changes what checkAsync gives, which is what check gives", async () => {
  const property = fc.asyncProperty(inputs, chunkings, windows, options, (input, lengths, sizes, given) =>
    withWindows(sizes, async () => {
      expect(await checkAsync(chunked(input, lengths), given)).toEqual(check(input, given));
    }),
  );
  await fc.assert(property, RUNS);
});

test("chunking never changes what parseStream gives", async () => {
  const selects = fc.constantFrom(undefined, ["b", "author", "title"], "a");
  const property = fc.asyncProperty(
    inputs,
    chunkings,
    windows,
    options,
    selects,
    fc.boolean(),
    (input, lengths, sizes, given, select, validates) =>
      withWindows(sizes, async () => {
        const whole = await streamed(input, { ...given, select }, validates);
        expect(await streamed(chunked(input, lengths), { ...given, select }, validates)).toEqual(whole);
      }),
  );
  await fc.assert(property, FEWER_RUNS);
});

test("the size of the windows never changes the verdict, nor the records", async () => {
  const property = fc.asyncProperty(inputs, fc.constantFrom(TINY, SMALL), options, async (input, sizes, given) => {
    const whole = check(input, given);
    const [inWindows, stream] = await withWindows(
      sizes,
      async () => [check(input, given), await streamed(input, given, true)] as const,
    );
    expect([inWindows.length > 0, inWindows.some(isFatal)]).toEqual([whole.length > 0, whole.some(isFatal)]);
    expect(stream.error !== null).toBe(whole.some(isFatal));
    if (stream.error === null)
      expect(stream.records).toEqual(parse(input, given).documentElement.children.map(described));
  });
  await fc.assert(property, FEWER_RUNS);
});

test("a planted fault has the same diagnostic in windows as in a tree", async () => {
  const property = fc.asyncProperty(dtds, choices, async (dtd, below) => {
    const { pieces, faults } = generate(dtd, below);
    const { index, wrong } = faults[below(faults.length)];
    const input = doctypeOf(dtd) + pieces.with(index, wrong).join("");
    // Which child is to blame is judged by the habits of the document, of which a tiny window shows few.
    const isJudged = ({ constraint }: Diagnostic) => constraint === "VC: Element Valid";
    const places = (diagnostics: Diagnostic[]) =>
      diagnostics.map((each) => (isJudged(each) ? each.constraint : { ...each, fixes: [] }));
    const expected = places(validate(parse(input)));
    expect(places(await withWindows(TINY, () => check(input)))).toEqual(expected);
  });
  await fc.assert(property, RUNS);
});

test("windows of any proportions give the verdict of the whole text, for long runs of anything", async () => {
  const doctype = `<!DOCTYPE r [<!ELEMENT r (h?, (w | t | e)*, z?)><!ELEMENT w (t | e)*><!ELEMENT t (#PCDATA | e)*>
    <!ELEMENT h EMPTY><!ELEMENT z EMPTY><!ELEMENT e EMPTY><!ATTLIST e id ID #IMPLIED to IDREF #IMPLIED>
    <!ENTITY u "ü"><!ENTITY s " "><!ENTITY m "<e/>">]>`;
  const run = (...pieces: string[]) =>
    fc.tuple(fc.constantFrom(...pieces), fc.nat(1200)).map(([piece, count]) => piece.repeat(count));
  const runs = (...pieces: string[]) => fc.array(run(...pieces), { maxLength: 3 }).map((each) => each.join(""));
  const text = runs("a", " ", "\r\n", "]", "𝒳", "&amp;", "&#x41;", "&u;", "&s;", "&m;", "<e/>");
  const child = fc.oneof(
    runs(" ", "&s;", "&m;", "<e/>", "<t>x</t>", "<!--c-->"),
    text.map((content) => `<t>${content}</t>`),
    runs("a", "]", "<", "𝒳").map((content) => `<t><![CDATA[${content}]]></t>`),
    fc.constantFrom('<e id="a"/>', '<e to="a"/>'),
  );
  const children = (each: fc.Arbitrary<string>) => fc.array(each, { maxLength: 3 }).map((all) => all.join(""));
  const content = children(
    fc.oneof(
      child,
      children(child).map((inner) => `<w>${inner}</w>`),
    ),
  );
  const fault = fc.constantFrom(
    "",
    "\0",
    "]]>",
    ">",
    "&",
    "&#0;",
    "\udc00",
    "x",
    "<h/>",
    "<z/>",
    "<w/>",
    "<w>",
    "</t>",
  );
  const size = fc.integer({ min: 20, max: 3000 });
  const anySizes = fc.record({
    step: size,
    lookBehind: size,
    lookAhead: size,
    longElement: size,
    head: size,
    longText: size,
    view: size,
  });
  const verdictOf = (diagnostics: Diagnostic[]) => [diagnostics.length > 0, diagnostics.some(isFatal)];
  const property = fc.asyncProperty(content, fault, fc.nat(), anySizes, async (inner, wrong, place, sizes) => {
    const at = place % (inner.length + 1);
    const input = `${doctype}<r>${inner.slice(0, at)}${wrong}${inner.slice(at)}</r>`;
    const expected = verdictOf(check(input));
    await withWindows({ ...sizes, whole: 0 }, async () => {
      expect(verdictOf(check(input))).toEqual(expected);
      const { diagnostics, error } = await streamed(input, { select: [] }, true);
      expect(verdictOf(error === null ? diagnostics : [error])).toEqual(expected);
      expect((await streamed(input, { select: [] })).error !== null).toBe(expected[1]);
    });
  });
  await fc.assert(property, RUNS);
});

import { check, checkAsync } from "xmlvet";
import { chunked, SMALL, streamed, withWindows } from "../../support/streams";
import { root, schemaOf } from "./support";

const schema = schemaOf(
  root(
    `<choice maxOccurs="100000"><element name="key" type="xs:int"/><element name="to" type="xs:int"/>
      <element name="data" type="xs:hexBinary"/><element name="note" type="xs:string"/></choice>`,
    `<key name="k"><selector xpath="key"/><field xpath="."/></key>
     <keyref name="f" refer="k"><selector xpath="to"/><field xpath="."/></keyref>`,
  ),
);
const keys = Array.from({ length: 2000 }, (_, i) => `<key>${i}</key>\n`).join("");
const inWindows = (document: string, limits = {}) =>
  withWindows(SMALL, () => checkAsync(chunked(document, [999]), { schema, limits }));

test("keys and references are kept when their rows are discarded", async () => {
  const document = `<r><to>1999</to>\n<to>-1</to>\n${keys}<key>07</key><to>0</to></r>`;
  const brief = ({ code, message, location, related }: (typeof whole)[0]) => [
    code,
    message,
    location,
    related[0].location,
  ];
  const whole = check(document, { schema });
  expect(whole.map(({ code }) => code)).toEqual(["dangling-keyref", "duplicate-key"]);
  expect((await inWindows(document)).map(brief)).toEqual(whole.map(brief));
});

test.each([
  ["one text", (half: string, middle: string) => half + middle + half],
  ["a CDATA section", (half: string, middle: string) => `<![CDATA[${half + middle + half}]]>`],
  ["many parts", (half: string, middle: string) => (half + middle + half).replace(/.{100}/g, "$&<!---->")],
])("a long value in %s is checked whole", async (_, write) => {
  const count = async (middle: string) =>
    (await inWindows(`<r><data>${write("ab".repeat(20_000), middle)}</data></r>`)).length;
  expect([await count("cd"), await count("cx"), await count("c")]).toEqual([0, 1, 1]);
});

test("an element in a fixed text is found, even if its rows are discarded", async () => {
  const comments = "<!--c-->".repeat(2000);
  const options = { schema: schemaOf('<element name="r" fixed="x"/>') };
  const found = await withWindows(SMALL, () => check(`<r>${comments}<q/>${comments}x</r>`, options));
  expect(found).toMatchObject([{ constraint: "cvc-elt.5.2.2.1" }]);
});

test("only a text that has to be checked is held, up to the limit", async () => {
  const long = (name: string) =>
    inWindows(`<r><${name}>${"ab".repeat(50_000)}</${name}></r>`, { maxBufferLength: 30_000 });
  expect(await long("note")).toEqual([]);
  expect(await long("data")).toMatchObject([{ message: expect.stringContaining("maxBufferLength") }]);
  const inParts = await inWindows(`<r><data>${`${"ab".repeat(50)}<!---->`.repeat(1000)}</data></r>`, {
    maxBufferLength: 30_000,
  });
  expect(inParts).toMatchObject([{ message: expect.stringMatching(/^the text of <data> .*maxBufferLength/) }]);
});

test("a schema turns on validation in parseStream", async () => {
  const document = "<r><key>1</key><key>x</key></r>";
  expect(await streamed(document, { schema })).toMatchObject({
    records: [{ markup: "<key>1</key>" }],
    error: { code: "invalid-value" },
  });
  expect(await streamed(document, { schema }, true)).toMatchObject({
    diagnostics: [{ code: "invalid-value" }],
    error: null,
  });
});

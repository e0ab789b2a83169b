import fc from "fast-check";
import { check, checkAsync, type Diagnostic, parse, validate } from "xmlvet";
import { parseSchema } from "xmlvet/xsd";
import { codes } from "../../support/outcome";
import { chunked, streamed, TINY, withWindows } from "../../support/streams";
import { assertWithOutcomes, type Below, pick, schemaOf, times } from "./common";
import { nearMatch } from "./counted";
import * as keys from "./keys";
import * as particles from "./particles";

const VALUES = schemaOf(`<xs:element name="r"><xs:complexType><xs:choice maxOccurs="unbounded">
    <xs:element name="number" type="xs:decimal" nillable="true"/>
    <xs:element name="name" type="xs:QName"/>
    <xs:element name="id" type="xs:ID"/>
    <xs:element name="refs" type="xs:IDREFS"/>
    <xs:element name="fixed" type="xs:token" fixed="a b"/>
    <xs:element name="text"><xs:simpleType><xs:restriction base="xs:string">
      <xs:pattern value="[a𝒳&amp;]*"/><xs:maxLength value="300"/>
    </xs:restriction></xs:simpleType></xs:element>
    <xs:element ref="r"/>
  </xs:choice></xs:complexType></xs:element>`);

/** Values that are longer than a window, or in several pieces, and that depend on what was declared before them. */
function withValues(below: Below) {
  const run = (piece: string) => piece.repeat(pick(below, [1, 30, 299, 300]));
  const gap = () => pick(below, ["", "<!--c-->", `<?p ${run("p")}?>`, "<![CDATA[]]>"]);
  const rarely = (wrong: string, right = "") => (below(8) === 0 ? wrong : right);
  const makers = [
    () => `<number>${run(" ")}${run("1")}${rarely(".")}${gap()}.${run("0")}${run("\r\n")}</number>`,
    () => `<number xsi:nil="true">${gap()}${rarely(run(" "))}</number>`,
    () => `<number xsi:type="xs:byte">${run("0")}${gap()}${rarely("128", "127")}</number>`,
    () => `<name>${rarely("q", "xs")}${gap()}:${run("a")}</name>`,
    () => `<id>${run(" ")}i${gap()}${below(20)}</id>`,
    () => `<refs>${run("last ")}${rarely("absent")}</refs>`,
    () => `<fixed>a${gap()}${rarely("", run(" "))}b</fixed>`,
    () =>
      `<text>${run(pick(below, ["a", "𝒳", "&amp;", "<![CDATA[a]]>"]))}${gap()}${rarely(pick(below, ["a", "b"]))}</text>`,
    () => `<r>${pick(below, makers)()}${rarely("x")}</r>`,
  ];
  const bindings = 'xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
  return `<r ${bindings}>${times(1 + below(8), () => pick(below, makers)()).join("\n")}<id>last</id></r>`;
}

type Source = fc.Arbitrary<[xsd: string, document: (below: Below) => string]>;

const SOURCES: Record<string, Source> = {
  "content models": particles.unambiguousModels.map((model) => [
    particles.schemaWith(particles.written(model)),
    (below) => particles.documentWith(nearMatch(model, particles.NAMES, particles.takes, below)),
  ]),
  keys: keys.constraints.map((all) => [keys.schemaWith(all), (below) => keys.markupOf(keys.randomItem(below))]),
  values: fc.constant([VALUES, withValues]),
};

describe.each(Object.entries(SOURCES))("with %s", (title, source) => {
  // Which child is to blame depends on how many of its siblings a window shows, so only the verdict is the same there.
  const gist = (found: Diagnostic[]) => (title === "content models" ? found.length === 0 : codes(found).sort());

  test("tiny windows give what the whole document does", () =>
    assertWithOutcomes(source, [true, false], async ([xsd, document], below) => {
      const [schema, xml] = [parseSchema(xsd), document(below)];
      const whole = validate(parse(xml), { schema });
      const chunks = () => chunked(Buffer.from(xml), [1 + below(9), 1 + below(200)]);
      const inWindows = await withWindows(TINY, async () => [
        check(xml, { schema }),
        await checkAsync(chunks(), { schema }),
        (await streamed(chunks(), { schema }, true)).diagnostics,
      ]);
      expect([xml, ...inWindows.map(gist)]).toEqual([xml, ...times(3, () => gist(whole))]);
      return [whole.length === 0];
    }));

  test("a schema gives the same diagnostics, whatever it has validated before", () =>
    assertWithOutcomes(source, [true, false], ([xsd, document], below) => {
      const texts = times(3, () => document(below));
      const fresh = texts.map((xml) => validate(parse(xml), { schema: parseSchema(xsd) }));
      const [schema, trees] = [parseSchema(xsd), texts.map((xml) => parse(xml))];
      for (const i of [0, 0, 1, 2, 1, 0]) expect(validate(trees[i], { schema })).toEqual(fresh[i]);
      return fresh.map(({ length }) => length === 0);
    }));
});

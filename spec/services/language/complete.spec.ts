import { mapResolver, parseDtd } from "xmlvet";
import { analyze } from "xmlvet/editor";
import { applied, at, withoutDoctype } from "./cursor";

const DTD = `<!ELEMENT r (title, (label, caption)?, p+, ghost?, r*)>
<!ELEMENT title (#PCDATA)><!ELEMENT label (#PCDATA)><!ELEMENT caption ANY>
<!ELEMENT p (#PCDATA | em | br)*><!ELEMENT em (#PCDATA)><!ELEMENT br EMPTY>
<!ATTLIST p version CDATA #FIXED "1&amp;2" align (left | right) "left" id ID #IMPLIED see IDREFS #IMPLIED
  kind NMTOKEN #REQUIRED picture ENTITY #IMPLIED format NOTATION (png) #IMPLIED>
<!ATTLIST br clear CDATA #REQUIRED>
<!NOTATION png SYSTEM "png"><!ENTITY logo SYSTEM "logo.png" NDATA png>
<!ENTITY word "word"><!ENTITY markup "<em>a</em>"><!ENTITY file SYSTEM "file.xml">`;
const PREDEFINED = "lt gt amp apos quot";

function completions(marked: string, options = {}) {
  const { analysis, offset } = at(marked, DTD, options);
  return { analysis, items: analysis.complete(offset) };
}

test.each([
  ["<r><‸</r>", "title"],
  ["<r><title/><‸</r>", "p label"],
  ["<r><title/><‸<p/></r>", "p label"],
  ["<r><‸<title/><p/></r>", ""],
  ["<r><‸<p/></r>", "title"],
  ["<r><title/><label/><‸<p/></r>", "caption"],
  ["<r><title/><p/><‸<p/></r>", "p"],
  ["<r><title/><p/><‸<r/></r>", "p r"],
  ["<r><title/><p/>\n  ‸\n</r>", "p r"],
  ["<r><title/><p/>\n  p‸\n</r>", "p r"],
  ["<r><title/><p>a <‸ b</p></r>", "em br"],
  ["<r><title/><p>a <‸b</p></r>", "em br"],
  ["<r><title/><p>a ‸</p></r>", "em br"],
  ["<r><title/><p>a wor‸</p></r>", ""],
  ["<r><title>a <‸</title></r>", ""],
  ["<r><title/><label/><caption><‸</caption></r>", "r title label caption p em br"],
  ["<r><title/><p><br><‸</br></p></r>", ""],
  ['<!DOCTYPE r SYSTEM "a.dtd">\n<‸', "r"],
  ["<r/><‸", ""],
  // The name of an element that is there.
  ["<r><title/><l‸abel>a</label><caption/><p/></r>", "label"],
  ["<r><title/><x‸ id='a'/></r>", "p label"],
  // Other faults nearby.
  ["<r><title/><p>a<br> <‸</p></r>", "em br"],
  ["<r><title>a & b\n<p/><‸</r>", "p r"],
  ["<r>stray<title/><‸</r>", "p label"],
  ["<r><title/><‸<pp/></r>", "p label"],
  ["<r><title/><p/><r><‸</r>", "/r title"],
  ["<r><title/><p>a <em>b <‸", "/em"],
  // Where "<" starts no tag.
  ["<r><!-- <‸ --></r>", ""],
  ["<r><title><![CDATA[<‸]]></title></r>", ""],
  ["<r><?pi <‸?></r>", ""],
  ['<!DOCTYPE r SYSTEM "a.dtd" [<!ENTITY e "<‸">]><r/>', ""],
  ['<!DOCTYPE r SYSTEM "a.dtd" [<‸]><r/>', ""],
  ["<r><!-- <p --><title/>‸</r>", "p label"],

  ["<r><title/><p>a <em>b</‸</p></r>", "em"],
  ["<r><title/><p>a <br> b</‸</r>", "p"],
  ["<r><title>a</ti‸tle></r>", "title"],
  ["<r><x><y/></‸</r>", "x"],
  ["<r/></‸", ""],
  ["<p>a</‸</p>", ""],
  ["<p><em>a</‸<em/><em/></p>", "em"],
  ["<caption><caption>a <caption>b</caption></‸</caption>", "caption"],
  ["<p><caption>a <caption>b</caption></‸</p>", "caption"],
  ["<p><caption>a <caption>b</caption><em/></‸</p>", "caption"],

  ["<r><p ‸</r>", "kind align id see picture format version"],
  ['<r><p id="a" ‸ align="left"/></r>', "kind see picture format version"],
  ['<r><p\n  kind="a>b" i‸\n<p/></r>', "align id see picture format version"],
  ['<r><p ki‸nd="a" id="b"/></r>', "kind align see picture format version"],
  ['<r><p kind="a"‸/></r>', ""],

  ['<r><p align="‸"/></r>', "left right"],
  ["<r><p align='l‸</r>", "left right"],
  ["<r><p align=‸></r>", "left right"],
  ['<r><p version="‸"/></r>', "1&2"],
  ['<r><p format="‸"/></r>', "png"],
  ['<r><p picture="‸"/></r>', "logo"],
  ['<r><p kind="‸"/></r>', ""],
  ['<r><p align="left"‸text</r>', ""],
  ['<r><p id="a"/><p see="a ‸"/><p id="b"/></r>', "b"],
  ['<r><p id="a"/><p see="‸ id="b"/></r>', "a b"],

  ["<p>&‸</p>", `${PREDEFINED} word markup file`],
  ["<r><title>&‸</title></r>", `${PREDEFINED} word file`],
  ["<r>&‸</r>", "file"],
  ["<p><br>&‸</br></p>", ""],
  ["<p><e‸m>a</em></p>", "em"],
  ['<r><p kind="a &w‸"/></r>', `${PREDEFINED} word`],
  ["<r><title>&#1‸</title></r>", ""],
])("%j offers %j", (marked, labels) => {
  expect(
    completions(marked)
      .items.map(({ label }) => label)
      .join(" "),
  ).toBe(labels);
});

test.each([
  ["<r><t‸</r>", "title", "<r><title>‸</title></r>"],
  ["<r><‸></r>", "title", "<r><title>‸</title></r>"],
  ["<r>ti‸</r>", "title", "<r><title>‸</title></r>"],
  ["<p>a<‸b</p>", "br", '<p>a<br clear="‸"/>b</p>'],
  ["<r><title/><‸</r>", "p", '<r><title/><p kind="‸">‸</p></r>'],
  ["<p><e‸x>a</ex></p>", "em", "<p><em>a</em></p>"],
  ["<p>a <‸x > 3</p>", "em", "<p>a <em>‸</em>x > 3</p>"],
  ["<p><em>a</‸x > 3</p>", "em", "<p><em>a</em>x > 3</p>"],
  ["<p>a &‸first; b</p>", "lt", "<p>a &lt;first; b</p>"],
  ['<p k‸id="a"/>', "kind", '<p kind="‸" id="a"/>'],
  ['<p align=‸id="a"/>', "left", '<p align="left" id="a"/>'],
  ['<p align="‸>Say "yes"</p>', "left", '<p align="left">Say "yes"</p>'],
  ['<p align="‸>It is 5" long</p>', "left", '<p align="left">It is 5" long</p>'],
  ["<p align='‸>It's</p>", "left", "<p align='left'>It's</p>"],
  ['<p align="‸ kind="/a"/>', "left", '<p align="left" kind="/a"/>'],
  ['<p align="‸ kind=" a"/>', "left", '<p align="left" kind=" a"/>'],
  ["<p><em>a<‸</p>", "/em", "<p><em>a</em></p>"],
  ["<p><em>a</‸b</p>", "em", "<p><em>a</em>b</p>"],
  ["<p><em>a</e‸x></p>", "em", "<p><em>a</em></p>"],
  ["<p al‸/>", "align", '<p align="‸"/>'],
  ['<p ‸id="a"/>', "align", '<p align="‸" id="a"/>'],
  ['<p al‸x="left"/>', "align", '<p align="left"/>'],
  ["<p v‸/>", "version", '<p version="1&amp;2"/>'],
  ['<p align="le‸ft"/>', "right", '<p align="right"/>'],
  ["<p align='‸/>", "right", "<p align='right'/>"],
  ['<p align="‸ id="a"/>', "right", '<p align="right" id="a"/>'],
  ["<p align=‸/>", "right", '<p align="right"/>'],
  ['<p id="ab" see="x a‸ y"/>', "ab", '<p id="ab" see="x ab y"/>'],
  ["<p>&w‸ord; a</p>", "amp", "<p>&amp; a</p>"],
  ["<p>&‸text</p>", "amp", "<p>&amp;text</p>"],
])("in %j, %j gives %j", (marked, wanted, result) => {
  const { analysis, items } = completions(marked);
  const item = items.find(({ label }) => label === wanted)!;
  const text = applied(
    item.text,
    item.stops.map((stop) => ({ start: stop, end: stop, text: "‸" })),
  );
  const edits = [item, item.endTag ?? []].flat().map((range) => ({ ...range, text }));
  expect(withoutDoctype(applied(analysis.text, edits))).toBe(result);
});

test("a DTD that an option gives serves a text without a DOCTYPE", () => {
  const labels = (text: string, options) =>
    analyze(text, options)
      .complete(text.length)
      .map(({ label }) => label);
  const external = { externalSubset: "a.dtd", resolver: mapResolver({ "a.dtd": DTD }) };
  expect(labels("<", { ...external, rootElement: "p" })).toEqual(["p"]);
  expect(labels("<", external)).toHaveLength(7);
  expect(labels("<r><", { dtd: parseDtd(DTD) })).toEqual(["/r", "title"]);
});

test("siblings that come from an entity count", () => {
  const { items } = completions('<!DOCTYPE r SYSTEM "a.dtd" [<!ENTITY start "<title/><label/>">]><r>&start;<‸</r>');
  expect(items.map(({ label }) => label)).toEqual(["caption"]);
});

test("a DTD has its parameter entities", () => {
  const text = '<!ENTITY % inline "a"><!ELEMENT b (%';
  expect(analyze(text, { url: "a.dtd" }).complete(text.length)).toMatchObject([{ label: "inline", text: "inline;" }]);
});

test.each(["<r/>stray ‸", "<r/>stray </‸"])("%j offers no end tag for the text outside the root", (marked) => {
  expect(completions(marked).items).toEqual([]);
});

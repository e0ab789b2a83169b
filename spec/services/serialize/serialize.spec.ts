import { mapResolver, parse, serialize } from "xmlvet";

test.each([
  '<?xml version="1.0" standalone="yes"?>\n<!--c-->\n<a z="1" b="2"><![CDATA[<&]]><?p d?><?q?><b/></a>\n<?end?>',
  `<!DOCTYPE a PUBLIC "-//A" 'say "a".dtd' [\n<!ATTLIST a b CDATA "default"><!--c-->\n]>\n<a/>`,
  '<!DOCTYPE a SYSTEM "unread.dtd">\n<a b="&e;&amp;e;">&e;&amp;e;</a>',
  '<a b="&#9;&#10;&#13;&lt;&quot;">\t\n&#13;&lt;]]&gt;</a>',
])("keeps %j", (xml) => {
  expect(serialize(parse(xml))).toBe(xml);
});

test("names no encoding but UTF-8", () => {
  const bytes = Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>', "latin1");
  expect(serialize(parse(bytes))).toBe('<?xml version="1.0" encoding="UTF-8"?>\n<a>é</a>');
});

test("an element carries the namespaces and the defaults that it needs", () => {
  const xml = `<!DOCTYPE r [<!ATTLIST c d CDATA "1">]><r xmlns="urn:r" xmlns:p="urn:p" xmlns:unused="urn:u"><b><c p:e="2"/></b></r>`;
  expect(serialize(parse(xml).documentElement.children[0])).toBe(
    '<b xmlns="urn:r" xmlns:p="urn:p"><c p:e="2" d="1"/></b>',
  );
});

test("defaults from externalSubset are written, as no DOCTYPE brings them back", () => {
  const options = { externalSubset: "a.dtd", resolver: mapResolver({ "a.dtd": '<!ATTLIST a b CDATA "1">' }) };
  expect(serialize(parse("<a/>", options))).toBe('<a b="1"/>');
});

test("writes any node", () => {
  const { doctype, documentElement } = parse("<!DOCTYPE a><a b='&lt;'>&amp;<!--c--></a>");
  const nodes = [doctype!, ...documentElement.attributes, ...documentElement.childNodes];
  expect(nodes.map((node) => serialize(node))).toEqual(["<!DOCTYPE a>", 'b="&lt;"', "&amp;", "<!--c-->"]);
});

test("the canonical form sorts attributes and notations", () => {
  const xml = `<!DOCTYPE a [<!NOTATION z SYSTEM "s"><?p?><!NOTATION n PUBLIC " x  y ">]><a z="1" b="2"><!--c--></a>`;
  expect(serialize(parse(xml), { form: "canonical" })).toBe(
    `<?p ?><!DOCTYPE a [\n<!NOTATION n PUBLIC 'x y'>\n<!NOTATION z SYSTEM 's'>\n]>\n<a b="2" z="1"></a>`,
  );
});

test.each([
  ['<b type="t:Order"/>', '<b xmlns:t="urn:t" type="t:Order"/>'],
  ['<b select="t:a/u:*"/>', '<b xmlns:t="urn:t" xmlns:u="urn:u" select="t:a/u:*"/>'],
  ["<b> t:Server </b>", '<b xmlns:t="urn:t"> t:Server </b>'],
  ['<b href="http://t:80/">see t:this</b>', '<b href="http://t:80/">see t:this</b>'],
])("an element on its own declares the prefixes in its values: %s", (element, expected) => {
  expect(serialize(parse(`<a xmlns:t="urn:t" xmlns:u="urn:u">${element}</a>`).documentElement.children[0])).toBe(
    expected,
  );
});

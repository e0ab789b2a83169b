import fc from "fast-check";
import { check, edit, mapResolver, parse, repair, serialize, validate, XmlError } from "xmlvet";
import { edits, mutate } from "./mutations";
import { RUNS } from "./runs";

const XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"';
const BASE = "file:///b/";

const ORIGINALS: Record<string, string> = {
  "main.xml": `<!DOCTYPE book SYSTEM "book.dtd" [<!ENTITY e "text"><!ENTITY last SYSTEM "sub/last.xml">]>
<book ${XI} xml:lang="en">
<title>&e; <xi:include href="a.txt" parse="text" encoding="UTF-8"/> z</title>
<xi:include href="sub/one.xml"/>
<xi:include href="two.xml" xpointer="two"><xi:fallback><chapter><title/></chapter></xi:fallback></xi:include>
<chapter id="own"><title/><p>a<ref to="one"/></p><xi:include xpointer="element(own/2)"/></chapter>
<xi:include href="none.xml"><xi:fallback><chapter><title/><xi:include href="sub/p.xml"/></chapter></xi:fallback></xi:include>
&last;
</book>`,
  "book.dtd": `<!ELEMENT book (title, chapter+)> <!ATTLIST book xml:lang CDATA #IMPLIED xmlns:xi CDATA #IMPLIED>
<!ELEMENT chapter (title, p*)> <!ATTLIST chapter id ID #IMPLIED kind (a|b) "a" xmlns:xi CDATA #IMPLIED>
<!ELEMENT title (#PCDATA)> <!ELEMENT p (#PCDATA | ref | img)*> <!ATTLIST p xmlns:xi CDATA #IMPLIED>
<!ELEMENT ref EMPTY> <!ATTLIST ref to IDREF #REQUIRED>
<!ELEMENT img EMPTY> <!ATTLIST img file ENTITY #REQUIRED> <!NOTATION png SYSTEM "png">`,
  "a.txt": "plain <text>\r\n",
  "two.xml": `<!DOCTYPE all [<!ATTLIST chapter id ID #IMPLIED kind CDATA "b">]>
<all xml:base="x/" xml:lang="de"><chapter id="two"><title>t</title></chapter></all>`,
  "sub/last.xml": '<chapter><title/><xi:include href="p.xml"/></chapter>',
  "sub/one.xml": `<!DOCTYPE chapter SYSTEM "../book.dtd" [<!ENTITY own "<ref to='two'/>"><!ENTITY pic SYSTEM "pic" NDATA png>]>
<!-- c --><chapter id=" one " ${XI}><title><![CDATA[<]]></title>
<p>&own;&lt;<img file="pic"/></p><xi:include href="p.xml"/></chapter><?p q?>`,
  "sub/p.xml": `<p ${XI}>x<xi:include href="../a.txt" parse="text"/>y</p>`,
};

function bookOf(changed: Record<string, string>) {
  const files = new Map(
    Object.entries(ORIGINALS).map(([name, text]) => [BASE + name, Buffer.from(changed[name] ?? text, "latin1")]),
  );
  const url = `${BASE}main.xml`;
  return { files, main: files.get(url)!, options: { xinclude: true, url, resolver: mapResolver(files) } };
}

const mutants = fc
  .tuple(fc.noBias(fc.constantFrom("main.xml", ...Object.keys(ORIGINALS))), edits)
  .map(([name, changes]) => ({ [name]: mutate(ORIGINALS[name], changes).toString("latin1") }));

function parsed({ main, options }) {
  try {
    return parse(main, options);
  } catch (error) {
    if (error instanceof XmlError) return null;
    throw error;
  }
}

test("the book is valid", () => {
  const { main, options } = bookOf({});
  expect(check(main, options)).toEqual([]);
});

test("check agrees with parse and validate on a damaged book, with every place inside one of its files", () => {
  const property = fc.property(mutants, (changed) => {
    const book = bookOf(changed);
    const diagnostics = check(book.main, book.options);
    for (const { location, endLocation } of diagnostics) {
      expect(endLocation.url).toBe(location.url);
      expect(endLocation.offset).toBeLessThanOrEqual(book.files.get(location.url!)!.length);
    }
    const document = parsed(book);
    if (document === null) expect(diagnostics.map(({ severity }) => severity)).toContain("fatal");
    else expect(validate(document).map(({ message }) => message)).toEqual(diagnostics.map(({ message }) => message));
  });
  fc.assert(property, RUNS);
});

test("a book that parses is written back as it was, can be saved whole, and still parses after its repair", () => {
  const property = fc.property(mutants, (changed) => {
    const book = bookOf(changed);
    const document = parsed(book);
    if (document === null) return;
    const { main, options } = book;
    expect(Buffer.from(edit(document).toBytes())).toEqual(main);
    const whole = parse(serialize(document), { ...options, xinclude: false });
    // A reference that a chapter has not declared stays one, and the book may declare it.
    if (!validate(document).some(({ code }) => code === "entity-not-declared"))
      expect(whole.documentElement.textContent).toBe(document.documentElement.textContent);
    expect(parsed({ main: repair(main, { ...options, unsafe: true }).output, options })).not.toBeNull();
  });
  fc.assert(property, RUNS);
});

import { mapResolver } from "xmlvet";
import { outcome } from "../support/outcome";

// Inputs on which xmllint or rxp say otherwise. docs/conformance.md gives the reason for each verdict.
test.each([
  ["an undeclared parameter entity", "<!DOCTYPE a [<!ELEMENT a ANY>%e;]><a/>", "entity-not-declared"],
  [
    "an undeclared entity after a parameter entity",
    '<!DOCTYPE a [<!ENTITY % p "<!ELEMENT a ANY>">%p;]><a>&e;</a>',
    "entity-not-declared",
  ],
  [
    "a notation declared twice",
    '<!DOCTYPE a [<!ELEMENT a ANY><!NOTATION n SYSTEM ""><!NOTATION n SYSTEM "">]><a/>',
    "duplicate-notation-declaration",
  ],
  ["no space after DOCTYPE", "<!DOCTYPEa [<!ELEMENT a ANY>]><a/>", "syntax-error"],
  ["a subset after the DOCTYPE's end", "<!DOCTYPE a>[<!ELEMENT a ANY>]><a/>", "content-outside-root"],
  ["a version without digits", '<?xml version="1."?><a/>', "unsupported-version"],
  ["a quote and a bracket in an instruction", "<!DOCTYPE a [<!ELEMENT a ANY><?p ' ] ?>]><a/>", undefined],
  ["a parameter entity used twice", '<!DOCTYPE a [<!ELEMENT a ANY><!ENTITY % p "">%p;<!---->%p;]><a/>', undefined],
])("%s", (_, xml, code) => {
  expect(outcome(xml).diagnostics.at(0)?.code).toBe(code);
});

test.each(["", "doc.xml"])('the DTD "%s" is the document itself, and is named as that', (systemId) => {
  const xml = `<!DOCTYPE a SYSTEM "${systemId}"><a/>`;
  const url = "https://example.org/doc.xml";
  expect(outcome(xml, { url, resolver: mapResolver({ [url]: xml }) }).diagnostics).toMatchObject([
    { code: "dtd-not-read", message: expect.stringContaining("that is the document itself") },
  ]);
});

test("a missing space between attribute definitions is named as that", () => {
  const [{ message }] = outcome('<!DOCTYPE a [<!ATTLIST a b CDATA "1"c CDATA "2">]><a/>').diagnostics;
  expect(message).toBe('expected a space between attributes, but found "c"');
});

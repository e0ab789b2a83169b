import { check } from "xmlvet";
import { parseSchema } from "xmlvet/xsd";
import { codes } from "../../support/outcome";

const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';
const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

const schema = parseSchema(`<xs:schema ${XS}>
  <xs:element name="date" type="xs:date"/>
  <xs:element name="decimal" type="xs:decimal"/>
  <xs:element name="name" type="xs:QName"/>
  <xs:element name="uri" type="xs:anyURI"/>
  <xs:element name="unsigned" type="xs:unsignedLong"/>
  <xs:element name="empty"><xs:complexType><xs:attribute name="to" type="xs:IDREF"/></xs:complexType></xs:element>
  <xs:element name="open">
    <xs:complexType><xs:sequence><xs:any processContents="lax"/></xs:sequence></xs:complexType>
  </xs:element>
  <xs:element name="head"/>
  <xs:element name="member" substitutionGroup="head"/>
  <xs:element name="list">
    <xs:complexType>
      <xs:sequence>
        <xs:element name="first" minOccurs="0" maxOccurs="unbounded"/>
        <xs:element ref="head" minOccurs="0" maxOccurs="unbounded"/>
      </xs:sequence>
    </xs:complexType>
  </xs:element>
</xs:schema>`);

// Inputs on which xmllint says otherwise. docs/conformance.md gives the reason for each verdict.
test.each([
  ["a blank CDATA section between elements", "<list><![CDATA[ ]]><first/></list>", []],
  ["an empty CDATA section in an empty element", "<empty><![CDATA[]]></empty>", []],
  ["white space around a date", "<date> 2026-01-31\n</date>", []],
  ["white space around an unsigned number", "<unsigned> 1 </unsigned>", []],
  ["white space before an xsi:type", `<decimal ${XS} ${XSI} xsi:type=" xs:int">1</decimal>`, []],
  ["a number of more than 24 digits", `<decimal>${"9".repeat(25)}</decimal>`, []],
  ["a plus on an unsigned number", "<unsigned>+1</unsigned>", []],
  ["a minus on an unsigned zero", "<unsigned>-0</unsigned>", []],
  ["a name of the fifth edition", "<name>𝒳</name>", []],
  ["a URI with an empty port", "<uri>http://example.org:/a</uri>", []],
  ["an undeclared root with an xsi:type", `<other ${XS} ${XSI} xsi:type="xs:int">1</other>`, []],
  ["an IDREF to no ID", '<empty to="a"/>', ["dangling-idref"]],
  [
    "an xsi:nil that is no boolean, on an undeclared element",
    `<open><other ${XSI} xsi:nil="no"/></open>`,
    ["invalid-nil"],
  ],
  ["a schema hint that is no URI", `<empty ${XSI} xsi:schemaLocation="## a.xsd"/>`, ["invalid-value"]],
  ["an element after a repeated substitution group", "<list><member/><first/></list>", ["element-not-allowed"]],
])("%s", (_, xml, expected) => {
  expect(codes(check(xml, { schema }))).toEqual(expected);
});

import { check } from "xmlvet";
import { BEST_FIXES } from "../../../lib/base/diagnostics/safety";
import { IN_T, root, schemaOf, XS, XSI } from "../../schema/xsd/support";
import { expectSoundFixes } from "./harness";
import { inDoc } from "./outcome";

const withAttribute = (definition: string, value: string) =>
  `<!DOCTYPE a [<!NOTATION tiff SYSTEM "t"><!ELEMENT a ANY><!ATTLIST a b ${definition}>]><a b="${value}"/>`;

/** For each code that declares a fix, an input that gets one of that kind. */
const EXAMPLES: Record<string, string | Buffer> = {
  "encoding-mismatch": Buffer.from('<?xml version="1.0" encoding="UTF-16"?><a/>'),
  "malformed-bytes": Buffer.from("<a>caf\xe9</a>", "latin1"),
  "syntax-error": "<a b=c/>",
  "invalid-character": "<a>\x01</a>",
  "invalid-character-reference": "<a>&#xD83D;&#xDE00;</a>",
  "invalid-xml-declaration": '<?xml encoding="UTF-8" version="1.0"?><a/>',
  "misplaced-xml-declaration": ' <?xml version="1.0"?><a/>',
  "unsupported-version": '<?xml version="1.0 encoding="UTF-8"?><a/>',
  "content-outside-root": "<a>\n</a>\n</a>\n",
  "unclosed-markup": '<!DOCTYPE a [<!ELEMENT a ANY><!ENTITY e "a b>]><a/>',
  "unclosed-element": "<a>\n  <b/>\n<a>\n",
  "mismatched-end-tag": inDoc("<title>a</titel>"),
  "duplicate-attribute": '<a b="c" b="c"/>',
  "unescaped-ampersand": "<a>R&D</a>",
  "unescaped-less-than": "<a>1 < 2</a>",
  "less-than-in-attribute": '<a b="1 < 2"/>',
  "cdata-end-in-text": "<a>b[c[0]]>1</a>",
  "double-hyphen-in-comment": "<a><!-- b -- c --></a>",
  "unknown-entity": "<a>&nbsp;</a>",
  "entity-not-declared": '<!DOCTYPE a [<!ENTITY % e "<!ELEMENT a ANY>">%e;]><a>&nbsp;</a>',
  "wrong-root-element": "<!DOCTYPE a [<!ELEMENT a ANY>]><A/>",
  "element-not-declared": inDoc("<P/>"),
  "element-not-allowed": inDoc("<p/><title/>"),
  "element-incomplete": inDoc("<figure><title/></figure>"),
  "element-not-empty": inDoc("<p><br> </br></p>"),
  "text-not-allowed": inDoc("words"),
  "attribute-not-declared": inDoc('<p CLASS="a"/>'),
  "attribute-value-not-allowed": withAttribute("(left | right) #IMPLIED", "Left"),
  "attribute-value-not-fixed": withAttribute('CDATA #FIXED "left"', "Left"),
  "notation-not-allowed": withAttribute("NOTATION (tiff) #IMPLIED", "TIFF"),
  "dangling-idref": inDoc('<p><ref to="intro"/></p><sec id="Intro"><title/></sec>'),
};

const schema = schemaOf(
  root(
    `<sequence><element name="b" type="xs:boolean" nillable="true" minOccurs="0"/></sequence>
     <attribute name="id" use="required"/><anyAttribute processContents="skip"/>`,
  ),
  IN_T,
);
const inRoot = (content: string, id = "id") => `<t:r xmlns:t="urn:t" ${XSI} ${XS} ${id}="1">${content}</t:r>`;
const WITH_SCHEMA: Record<string, string> = {
  "attribute-missing": inRoot("", "idd"),
  "invalid-value": inRoot("<t:b>True</t:b>"),
  "invalid-nil": inRoot('<t:b xsi:nil="TRUE"/>'),
  "invalid-type": inRoot('<t:b xsi:type="xs:bolean">1</t:b>'),
  "wrong-namespace": inRoot("<b>1</b>"),
  "unbound-prefix": '<t:r id="1"/>',
};

test.each(Object.entries(BEST_FIXES))("%s has a fix that is %s", (code, best) => {
  const [input, options] = code in EXAMPLES ? [EXAMPLES[code], {}] : [WITH_SCHEMA[code], { schema }];
  expect(check(input, options)).toMatchObject([{ code, fixes: expect.arrayContaining([expect.anything()]) }]);
  expect(check(input, options)[0].fixes![0].safe).toBe(best === "safe");
  if (typeof input === "string") expectSoundFixes(input, options);
});

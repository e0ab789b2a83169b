import { exhaustiveTest } from "../support/exhaustive";
import type { User } from "./page";

const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const xsd = (namespace: string, content: string) =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="${namespace}" targetNamespace="${namespace}"
    elementFormDefault="qualified">${content}</xs:schema>`;
const element = (name: string, model: string, type = "") =>
  `<xs:element name="${name}"><xs:complexType ${type}>${model}</xs:complexType></xs:element>`;

/** Its `<item>` has one type in `<order>`, and another in `<gifts>`. */
const ORDER = xsd(
  "urn:order",
  `<xs:include schemaLocation="types.xsd"/>
  <xs:element name="order"><xs:complexType><xs:sequence>
    <xs:element name="item" type="flag" minOccurs="2" maxOccurs="5"/>
    <xs:element name="gifts" minOccurs="0">
      <xs:annotation><xs:documentation>Wrapped &lt;img src=x>, and free</xs:documentation></xs:annotation>
      <xs:complexType><xs:sequence>
        ${element("item", '<xs:all><xs:element name="to"/><xs:element name="card" minOccurs="0"/></xs:all>')}
      </xs:sequence></xs:complexType>
    </xs:element>
    <xs:any namespace="##other" minOccurs="0"/>
  </xs:sequence></xs:complexType></xs:element>`,
);
const TYPES = xsd("urn:order", '<xs:simpleType name="flag"><xs:restriction base="xs:boolean"/></xs:simpleType>');
const SCHEMA = { "xsd/order.xsd": ORDER, "xsd/types.xsd": TYPES };
const ITEMS = "<item>true</item><item>false</item>";
const order = (content = ITEMS, hints = "") =>
  `<order xmlns="urn:order"${hints && ` ${XSI} xsi:schemaLocation="${hints}"`}>${content}</order>`;
const HINT = "urn:order http://example.org/order.xsd";

export function schemaTests(user: User) {
  const { drop, press, texts, verdict, verdicts } = user;

  test("a document asks for the files of its schema, and is then checked and fixed", async () => {
    await drop({ "a.xml": order("<item>true</item><itme>false</itme>", HINT) });
    await verdict("a.xml: Needs its schema");
    expect(await user.page.textContent("#diagnostics")).toContain("drop or add a file named order.xsd");
    await drop({ "order.xsd": ORDER });
    await verdict("a.xml: Needs more of its schema");
    expect(await user.page.textContent("#diagnostics")).toContain("drop or add a file named types.xsd");
    await drop({ "types.xsd": TYPES });
    await verdict("a.xml: Invalid, 1 error against order.xsd");
    await press(/fix: rename.*item/i);
    await verdict("a.xml: Valid against order.xsd");
  });

  test("the schema is the one that is named, or else the one that declares the root", async () => {
    const plain = (type: string) =>
      `<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="n" type="${type}"/></schema>`;
    const stamp = '<s:stamp xmlns:s="urn:stamp"/>';
    await drop({
      ...SCHEMA,
      "xsd/stamp.xsd": xsd("urn:stamp", element("stamp", "")),
      "int.xsd": plain("int"),
      "date.xsd": plain("date"),
      "a.xml": order(),
      "b.xml": `<n ${XSI} xsi:noNamespaceSchemaLocation="date.xsd">1</n>`,
      "c.xml": "<n>1</n>",
      "d.xml": "<other/>",
      "e.xml": '<ordre xmlns="urn:order"/>',
      "f.xml": order(ITEMS + stamp, "urn:stamp stamp.xsd"),
      "g.xml": order(ITEMS + stamp, "urn:stamp lost.xsd"),
      "h.xml": order(ITEMS, "urn:stamp lost.xsd"),
      "i.xml": `<!DOCTYPE order SYSTEM "lost.dtd">${order()}`,
      "j.xml": "<!DOCTYPE n [<!ELEMENT n EMPTY>]><n/>",
      "k.xml": `<order ${XSI} xsi:schemaLocation="${HINT}">${ITEMS}</order>`,
      "l.xml": '<?xml-model href="int.xsd"?><n>1</n>',
    });
    expect(await verdicts()).toEqual([
      "a.xml Valid against xsd/order.xsd",
      "b.xml Invalid, 1 error against date.xsd",
      "c.xml Not checked, as several schemas fit",
      "d.xml Well formed, without a DTD or schema",
      "e.xml Invalid, 1 error against xsd/order.xsd",
      "f.xml Valid against xsd/order.xsd and xsd/stamp.xsd",
      "g.xml Needs another schema",
      "h.xml Valid against xsd/order.xsd",
      "i.xml Valid against xsd/order.xsd",
      "j.xml Valid",
      "k.xml Invalid, 1 error against xsd/order.xsd",
      "l.xml Valid against int.xsd",
    ]);
    await user.show("c.xml");
    expect(await user.page.textContent("#diagnostics")).toContain("the schema may be date.xsd or int.xsd");
  });

  test("a schema shows its own faults, and its documents follow each edit", async () => {
    const documentIs = (text: string) => user.page.getByRole("button", { name: `a.xml ${text}` }).waitFor();
    await drop({ ...SCHEMA, "a.xml": order() });
    await user.show("types.xsd");
    await verdict("xsd/types.xsd: A schema without errors");
    await user.typeAtEnd("x", '"/></xs:simpleType></xs:schema>'.length);
    await verdict("xsd/types.xsd: Invalid schema, 1 error");
    expect(await texts(".cm-lintRange-error")).not.toEqual([]);
    await documentIs("Not checked, as xsd/order.xsd has errors");
    for (let i = 0; i < "booleanx".length; i++) await user.page.keyboard.press("Backspace");
    await user.page.keyboard.insertText("int");
    await documentIs("Invalid, 2 errors");
  });

  exhaustiveTest("Fix all makes the safe fixes of a schema", async () => {
    await drop({ "a.xsd": xsd("urn:a", '<xs:element name="a" Type="xs:int"/><xs:complextype name="b"/>') });
    await verdict("a.xsd: Invalid schema, 2 errors");
    await press("Fix all");
    await verdict("a.xsd: A schema without errors");
  });

  exhaustiveTest("a document keeps its schema while that is not well formed", async () => {
    await drop({ ...SCHEMA, "xsd/order.xsd": ORDER.replace("<xs:any", "<xs:el <xs:any"), "a.xml": order() });
    await verdict("a.xml: Not checked, as xsd/order.xsd has errors");
    expect(await user.page.textContent("#diagnostics")).toContain("xsd/order.xsd:");
  });

  exhaustiveTest("a module is checked within the schema that includes it, which is shown first", async () => {
    const main = xsd("urn:order", '<xs:include schemaLocation="a.xsd"/><xs:include schemaLocation="types.xsd"/>');
    const module = xsd("urn:order", '<xs:element name="a" type="flag"/>');
    await drop({ "a.xsd": module, "main.xsd": main, "types.xsd": TYPES });
    await verdict("main.xsd: A schema without errors");
    await user.show("a.xsd");
    await verdict("a.xsd: A schema without errors");
    await drop({ "a.xml": '<a xmlns="urn:order">true</a>' });
    await verdict("a.xml: Valid against main.xsd");
  });

  exhaustiveTest("an import without a location finds the open schema for its namespace", async () => {
    const content = '<xs:import namespace="urn:order"/><xs:element name="a" xmlns:o="urn:order" type="o:flag"/>';
    await drop({ "a.xsd": xsd("urn:a", content), "types.xsd": TYPES, "a.xml": '<a xmlns="urn:a">2</a>' });
    await verdict("a.xml: Invalid, 1 error against a.xsd");
  });

  exhaustiveTest("a second schema of one name leaves the first pair valid", async () => {
    const pair = (type: string, value: string) => ({
      [`${type}.xml`]: `<n xmlns="urn:n">${value}</n>`,
      "n.xsd": xsd("urn:n", `<xs:element name="n" type="xs:${type}"/>`),
    });
    await drop(pair("int", "7"));
    await drop(pair("boolean", "true"));
    expect(await verdicts()).toEqual([
      "int.xml Valid against n.xsd",
      "opened-2/boolean.xml Valid against opened-2/n.xsd",
    ]);
  });

  exhaustiveTest("a schema is not read again for an edit to a document", async () => {
    const readings = await user.page.evaluateHandle((length) => {
      const [readings, { decode }] = [{ count: 0 }, TextDecoder.prototype];
      TextDecoder.prototype.decode = function (bytes, options) {
        if (bytes?.byteLength === length) readings.count++;
        return decode.call(this, bytes, options);
      };
      return readings;
    }, ORDER.length);
    await drop({ ...SCHEMA, "a.xml": order() });
    const { count } = await readings.jsonValue();
    expect(count).toBeGreaterThan(0);
    await user.typeAtEnd("x", "</item></order>".length);
    await verdict("a.xml: Invalid, 1 error against xsd/order.xsd");
    expect(await readings.jsonValue()).toEqual({ count });
  });

  test("completion, hover and the diagrams go by the element's place", async () => {
    await drop({ ...SCHEMA, "a.xml": order() });
    await user.typeAtEnd("<", "</order>".length);
    await user.choose("gifts");
    await user.page.keyboard.insertText("<item><to/></item>");
    await user.page.locator("summary", { hasText: "gifts" }).waitFor();
    await verdict("a.xml: Valid against xsd/order.xsd");

    await user.select("order");
    expect(await texts("#model text")).toEqual(["item", "2 to 5 times", "gifts", "an element of another namespace"]);
    await user.select("item");
    expect(await texts("#model text")).toEqual(["#text"]);
    await user.select("gifts");
    await user.page.locator("summary", { hasText: "item" }).last().click();
    expect(await texts("#model text")).toEqual(["any order", "to", "card"]);
    expect(await texts("#model .optional")).toEqual(["card"]);

    await user.page.locator(".cm-content").getByText("gifts").first().hover();
    await user.page.locator(".hover").getByText("Wrapped <img src=x>, and free").waitFor();
    await press("Go to xsd/order.xsd");
    expect(await texts(".cm-activeLine")).toEqual([expect.stringContaining('name="gifts"')]);
  });
}

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { edit, parse, parseStream, serialize, toObject } from "xmlvet";
import { analyze } from "xmlvet/editor";
import { root, schemaOf } from "../../schema/xsd/support";
import { xmlvet } from "../../support/command";
import { folderWith } from "../../support/places";
import { ORDER, orderWith, SHOP as schema, SHOP_FILES } from "../../support/shop";
import { applied } from "../language/cursor";

describe("toObject", () => {
  const TEA = {
    "@id": "tea",
    name: { em: ["Green", "tea"], "#text": "Greentea" },
    price: { "@currency": "EUR", "#text": "1.50" },
    size: "small",
  };
  const CUP = {
    "@id": "cup",
    "@replaces": "tea",
    price: { "#text": "12.25" },
    name: { "#text": "A cup" },
    goesWith: "tea",
  };

  test("takes its shape from the schema, and keeps values as strings", () => {
    expect(toObject(parse(ORDER), { schema }).order).toEqual({
      "@xmlns": "urn:shop",
      "@xmlns:c": "urn:common",
      "@xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
      "@xsi:schemaLocation": "urn:shop shop.xsd",
      "@status": "shipped",
      "@gift": "true",
      placed: "2026-02-28",
      "c:note": ["Ring twice"],
      customer: { "@xsi:type": "Company", "@vat": "X1", name: "Ink and Paper", branch: ["North"] },
      lines: { line: [TEA, CUP] },
      card: "1234",
      settings: { wrap: "paper", label: { colour: "red" } },
    });
  });

  test("goes by the namespace that an element declares for itself", () => {
    const text = orderWith([/c:note>/g, "n:note>"], ["<n:note>", '<n:note xmlns:n="urn:common">']);
    expect(toObject(parse(text), { schema }).order).toMatchObject({ "n:note": [{ "#text": "Ring twice" }] });
  });

  test("gives an element and a record their local types", async () => {
    expect(toObject(parse(ORDER).getElementsByTagName("line")[1], { schema })).toEqual(CUP);
    const records: unknown[] = [];
    for await (const record of parseStream(ORDER, { select: "line", schema }))
      records.push(toObject(record, { schema }));
    expect(records).toEqual([TEA, CUP]);
  });

  test("makes an object of an element that a wildcard may give attributes", () => {
    const open = schemaOf(
      root('<simpleContent><extension base="xs:string"><anyAttribute/></extension></simpleContent>'),
    );
    expect(toObject(parse("<r>a</r>"), { schema: open })).toEqual({ r: { "#text": "a" } });
  });

  test("makes an object of a nillable element", () => {
    const nillable = schemaOf('<element name="r" type="xs:string" nillable="true"/>');
    expect(toObject(parse("<r>a</r>"), { schema: nillable })).toEqual({ r: { "#text": "a" } });
  });

  test("refuses what is no schema", () => {
    expect(() => toObject(parse(ORDER), { schema: {} as never })).toThrow(
      "the option schema must be a result of parseSchema",
    );
  });
});

describe("reindenting", () => {
  // In what a wildcard skips, only the lines that are there are indented.
  const flat = ORDER.replace(/(?<!\?>|<label>|<\/colour>)(?<=>)\n\s*(?=<)/g, "").replace(/\n +(?=<)/g, "\n");

  test("gives each child of element content a line, and leaves mixed content alone", () => {
    const document = parse(flat);
    expect(String(edit(document, { schema }).reindent())).toBe(ORDER);
    expect(serialize(document, { schema, indent: 2 })).toBe(serialize(parse(ORDER)));
    expect(applied(flat, analyze(flat, { schema }).reindent())).toBe(ORDER);
    expect(String(edit(document).reindent())).not.toBe(ORDER);
  });

  test("needs no DTD, and obeys a default for xml:space", () => {
    const space = '<attribute ref="xml:space" default="preserve"/>';
    const content = `<sequence><element name="a"><complexType><sequence><element name="b"/></sequence>${space}</complexType></element></sequence>`;
    const own = schemaOf(`<import namespace="http://www.w3.org/XML/1998/namespace"/>${root(content)}`);
    const document = parse('<!DOCTYPE r SYSTEM "r.dtd"><r><a><b/></a></r>');
    expect(serialize(document.documentElement, { schema: own, indent: 1 })).toBe("<r>\n <a><b/></a>\n</r>");
  });

  test("without validation, a hint that leads nowhere is no fault", () => {
    const { status, stdout } = xmlvet(folderWith({ "order.xml": ORDER }), [
      "--reindent",
      "--format",
      "line",
      "order.xml",
    ]);
    expect([status, stdout]).toEqual([0, ""]);
  });

  test.each([[[]], [["--schema", "shop.xsd"]], [["--fix"]]])("the command goes by the schema, with %j", (args) => {
    const folder = folderWith({ ...SHOP_FILES, "order.xml": flat });
    expect(xmlvet(folder, ["--reindent", ...args, "order.xml"]).status).toBe(0);
    expect(readFileSync(join(folder, "order.xml"), "utf8")).toBe(ORDER);
  });
});

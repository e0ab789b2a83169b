import { check, type CheckOptions, parse, validate } from "xmlvet";
import { checkSchema, parseSchema } from "xmlvet/xsd";

export const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
export const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';
export const IN_T = 'targetNamespace="urn:t" xmlns:t="urn:t" elementFormDefault="qualified"';

/** A schema document. The elements of XML Schema in `content` are written without their prefix. */
export function xsd(content: string, attributes = "") {
  return `<xs:schema ${XS} ${attributes}>${content.replace(/<(\/?)(?=[a-z])/g, "<$1xs:")}</xs:schema>`;
}

export const root = (content: string, rest = "") =>
  `<element name="r"><complexType>${content}</complexType>${rest}</element>`;
export const restriction = (base: string, facets = "") =>
  `<simpleType><restriction base="${base}">${facets}</restriction></simpleType>`;
export const schemaOf = (content: string, attributes = "") => parseSchema(xsd(content, attributes));

/** The messages of `check`, which `validate` has to give too. */
export function messages(schema: CheckOptions["schema"], document: string) {
  const found = check(document, { schema });
  expect(validate(parse(document), { schema })).toEqual(found);
  return found.map(({ message }) => message);
}

export function faults(content: string, attributes = "") {
  return checkSchema(xsd(content, attributes)).map(({ constraint, message }) => `${constraint}: ${message}`);
}

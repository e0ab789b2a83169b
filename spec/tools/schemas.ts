// Small schemas and documents for the tests of the command.
import { xmlvet } from "./command";

export const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

export const xsd = (content: string, namespace?: string) =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"${namespace ? ` targetNamespace="${namespace}" xmlns="${namespace}" elementFormDefault="qualified"` : ""}>\n${content}\n</xs:schema>\n`;
export const element = (name: string, type = "xs:int") => `<xs:element name="${name}" type="${type}"/>`;
export const parent = (name: string, particles: string, attributes = "") =>
  `<xs:element name="${name}"><xs:complexType><xs:sequence>${particles}</xs:sequence>${attributes}</xs:complexType></xs:element>`;
export const include = (location: string) => `<xs:include schemaLocation="${location}"/>`;
export const alias = (name: string, base = "xs:int") =>
  `<xs:simpleType name="${name}"><xs:restriction base="${base}"/></xs:simpleType>`;
export const catalog = (entries: string) =>
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries}</catalog>`;

/** `<n>` holds an integer. */
export const NUMBER = xsd(element("n"));
export const hinted = (location: string, text = "1") =>
  `<n ${XSI} xsi:noNamespaceSchemaLocation="${location}">${text}</n>`;

/** By file: "valid" if it was validated, "unchecked" if not, and then its codes. */
export function outcomes(cwd: string, args: string[], options = {}): Record<string, string> {
  const results = JSON.parse(xmlvet(cwd, ["--format", "json", ...args], options).stdout);
  return Object.fromEntries(
    results.map(({ file, valid, validated, diagnostics }) => [
      file.replaceAll("\\", "/"),
      [valid ? (validated ? "valid" : "unchecked") : [], diagnostics.map(({ code }) => code)].flat().join(" "),
    ]),
  );
}

/** The same for a run on one file. */
export const outcome = (cwd: string, ...args: string[]) => Object.values(outcomes(cwd, args)).join("; ");

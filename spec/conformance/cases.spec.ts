import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Diagnostic, validate } from "xmlvet";
import { fileResolver, parseFile } from "xmlvet/node";
import { thrown } from "../support/outcome";
import { FIXTURES } from "../support/places";

interface Case {
  file: string;
  verdict: "valid" | "invalid" | "not-wf" | "well-formed";
  at?: { file: string; line: number }[];
}

const CASES = join(FIXTURES, "cases");
const cases: Case[] = JSON.parse(readFileSync(join(CASES, "cases.json"), "utf8"));

describe.each([false, true])("with strictNamespaces %s", (strictNamespaces) => {
  test.each(cases)("$about", (row) => {
    const { file, verdict, at = [] } = row;
    const options = { resolver: fileResolver({ roots: [CASES] }), strictNamespaces, keepUnreadEntities: true };
    const read = () => parseFile(join(CASES, file), options);
    const folder = `${pathToFileURL(join(CASES, dirname(file))).href}/`;
    const place = ({ location }: Diagnostic) => ({ file: location.url?.replace(folder, ""), line: location.line });
    if (verdict === "not-wf") {
      expect([place(thrown(read))]).toEqual(at);
      return;
    }

    const document = read();
    const root = document.documentElement;
    const facts = {
      text: root.textContent,
      textLength: root.textContent.length,
      children: root.children.map(({ tagName }) => tagName),
      attributes: Object.fromEntries(root.attributes.map(({ name, value }) => [name, value])),
      namespace: root.namespaceURI,
    };
    expect(facts).toMatchObject(Object.fromEntries(Object.entries(row).filter(([key]) => key in facts)));
    if (verdict !== "well-formed") expect(validate(document).map(place)).toEqual(at);
  });
});

import * as xmlvet from "xmlvet";
import { checkSchema, parseSchema } from "xmlvet/xsd";
import { CODES } from "../../../lib/base/diagnostics/codes";
import { BEST_FIXES } from "../../../lib/base/diagnostics/safety";
import { IN_T, root, schemaOf, XSI } from "../../schema/xsd/support";
import { xmlvet as command } from "../../support/command";
import { codeBlocks, readDoc } from "../../support/markdown";
import { outcome, thrown } from "../../support/outcome";

const sections = readDoc("docs/diagnostics.md")
  .split(/^### /m)
  .slice(1)
  .map((text) => ({ code: text.slice(1, text.indexOf("`", 1)), text }));

/** Runs a section's example as the page says that it is run. */
function raisedBy(text: string) {
  const example = Object.fromEntries(codeBlocks(text).map(({ language, code }) => [language, code]));
  if (readDoc("docs/diagnostics.md").split("## Warnings of the command")[1].includes(text))
    return JSON.parse(command(".", ["--format", "json", "-"], { input: example.xml }).stdout)[0].diagnostics;
  if (example.xsd) {
    const xsd = `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">${example.xsd}</xs:schema>`;
    return example.xml ? xmlvet.check(example.xml, { schema: parseSchema(xsd) }) : checkSchema(xsd);
  }
  if (example.xml) {
    const resolver = xmlvet.mapResolver(example.dtd ? { "a.dtd": example.dtd } : {});
    return outcome(example.xml, { resolver, strictNamespaces: true }).diagnostics;
  }
  const evaluate = () => new Function(...Object.keys(xmlvet), `return ${example.js}`)(...Object.values(xmlvet));
  return example.js.startsWith("validate") ? evaluate() : [thrown(evaluate)];
}

test("docs/diagnostics.md has a section for every code, and no other", () => {
  expect(sections.map(({ code }) => code)).toEqual(Object.keys(CODES));
});

test.each(sections)("the example of $code raises it, and nothing else", ({ code, text }) => {
  const raised = raisedBy(text);
  expect(raised).toMatchObject([{ code }]);
  const [{ severity, constraint, message }] = raised;
  expect(text).toContain(`\n\n${[severity, constraint].filter(Boolean).join(" · ").replace("<", "&lt;")}\n\n`);
  expect(text).toContain(`\n> \`${message}\`\n`);
  expect(JSON.parse(JSON.stringify(raised))).toEqual(raised);
});

describe("the table of safe fixes", () => {
  const DTD = `<!DOCTYPE a [<!ELEMENT a (p*)><!ELEMENT p (#PCDATA | br)*><!ELEMENT br EMPTY>
    <!ATTLIST p id ID #IMPLIED title CDATA #IMPLIED align (left | right) #IMPLIED>]>`;
  const schema = schemaOf(root('<sequence><element name="due" type="xs:date" nillable="true"/></sequence>'), IN_T);
  const hasSchema = (text: string) => text.includes("due");
  const documentWith = (text: string) => {
    if (hasSchema(text)) return `<s:r xmlns:s="urn:t" ${XSI}>${text}</s:r>`;
    return text.includes("<?xml") ? `${text}${DTD}<a/>` : `${DTD}<a>${text}</a>`;
  };
  const rows = Array.from(
    readDoc("docs/diagnostics.md").matchAll(/^\| (`.*?`) \| .* \| `(.*)` \| `(.*)` \|$/gm),
    ([, names, before, after]) => ({ codes: names.match(/[\w-]+/g)!, before, after }),
  );

  test("it lists the codes that declare one, and the page lists those that have other fixes", () => {
    const declaring = (best: string) =>
      Object.entries(BEST_FIXES).flatMap(([code, each]) => (each === best ? [code] : []));
    const [others] = readDoc("docs/diagnostics.md").match(/(?<=^These have only fixes that are not safe: )[^.]+/m)!;
    expect(rows.flatMap(({ codes }) => codes).sort()).toEqual(declaring("safe").sort());
    expect(others.match(/[\w-]+/g)).toEqual(declaring("unsafe"));
  });

  test.each(rows)("$before becomes $after", ({ codes, before, after }) => {
    const { output, fixed, remaining } = xmlvet.repair(
      Buffer.from(documentWith(before)),
      hasSchema(before) ? { schema } : {},
    );
    expect([Buffer.from(output).toString(), remaining]).toEqual([documentWith(after), []]);
    expect(fixed).toMatchObject([{ code: codes[0] }]);
    expect(Object.keys(CODES)).toEqual(expect.arrayContaining(codes));
  });
});

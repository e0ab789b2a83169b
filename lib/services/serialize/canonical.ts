import type { Declarations, Entry, NotationDecl } from "../../schema/dtd/declarations";
import { escapeValue } from "../../base/characters/escape";
import { Kind } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import { externalId, type Form, type Pair } from "./form";

/** The second canonical form of the W3C conformance suite, in which equal trees are equal text. */
export const CANONICAL: Form = {
  separator: "",
  hasEmptyTags: false,
  keepsDtd: false,
  head: (): string => "",
  arrange: (attributes: Pair[]): Pair[] => attributes.sort((a: Pair, b: Pair): number => compareCodePoints(a[0], b[0])),

  leaf({ table, doctype, dtd }: Tree, row: number): string {
    switch (table.kind(row)) {
      case Kind.Text:
      case Kind.Cdata:
        return escapeValue(table.value(row));
      case Kind.Instruction:
        return instruction(table.name(row), table.value(row));
      case Kind.EntityReference:
        return `&${table.name(row)};`;
      case Kind.Doctype:
        return doctype === null || dtd === null ? "" : writeDtd(doctype.name, dtd.declarations);
      default:
        return "";
    }
  },
};

function instruction(target: string, data: string): string {
  return `<?${target} ${data}?>`;
}

function writeDtd(name: string, { entries, notations }: Declarations): string {
  const instructions = entries
    .map((entry: Entry): string => (entry.kind === "instruction" ? instruction(entry.target, entry.data) : ""))
    .join("");
  if (notations.size === 0) return instructions;
  const lines = [...notations.values()]
    .sort((a: NotationDecl, b: NotationDecl): number => compareCodePoints(a.name, b.name))
    .map((notation: NotationDecl): string => `<!NOTATION ${notation.name}${externalId(notation, "'")}>\n`);
  return `${instructions}<!DOCTYPE ${name} [\n${lines.join("")}]>\n`;
}

/** `<` compares UTF-16 units, which puts characters above U+FFFF before those from U+E000 on. */
function compareCodePoints(a: string, b: string): number {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}

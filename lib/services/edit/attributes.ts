import type { Quote } from "../../base/characters/escape";
import { deletion, type Edit, insertion, replacement } from "../../base/text/edits";
import { indentAt, spaceBefore } from "../../base/text/layout";
import { valueOf } from "../../tree/tree";
import type { Target } from "./target";

/** The edits of a start tag's attributes, in order. A value of null removes one. */
export function editAttributes(target: Target, element: number, values: ReadonlyMap<string, string | null>): Edit[] {
  const { text, lineEnd, store } = target;
  const { table } = store;
  const edits: Edit[] = [];
  const written = new Set<string>();
  const last = table.afterAttributes(element) - 1;
  for (let row = element + 1; row <= last; row++) {
    const value = values.get(table.name(row));
    if (value === undefined) continue;
    written.add(table.name(row));
    const [start, end] = [table.start(row), table.end(row)];
    if (value === null) {
      edits.push(deletion(spaceBefore(text, start), end));
    } else if (value !== valueOf(store.tree, { name: table.name(row), row, defaultedBy: null })) {
      const quote = text[end - 1] as Quote;
      edits.push(replacement(text.indexOf(quote, start) + 1, end - 1, target.value(value, quote, element)));
    }
  }
  if (written.size === values.size) return edits;

  const indent = last === element ? null : indentAt(text, table.start(last));
  const space = indent === null || lineEnd === null ? " " : lineEnd + indent;
  const at = last === element ? table.tagName(element).end : table.end(last);
  const quote = text[at - 1] === "'" ? "'" : '"';
  for (const [name, value] of values)
    if (value !== null && !written.has(name))
      edits.push(insertion(at, `${space}${name}=${quote}${target.value(value, quote, element)}${quote}`));
  return edits;
}

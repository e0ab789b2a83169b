import type { Quote } from "../../base/characters/escape";
import { deletion, type Edit, insertion, replacement } from "../../base/text/edits";
import { indentAt, spaceBefore } from "../../base/text/whitespace";
import { unmarkedValueOf } from "../../tree/attributes";
import type { TargetDocument } from "./target";

/** Returns the edits that set these attributes in a start tag, in order. A value of null removes the attribute. */
export function editAttributes(
  target: TargetDocument,
  element: number,
  values: ReadonlyMap<string, string | null>,
): Edit[] {
  const { text, lineEnd, store } = target;
  const { table } = store;
  const edits: Edit[] = [];
  const existing = new Set<string>();
  const last = table.afterAttributes(element) - 1;
  for (let row = element + 1; row <= last; row++) {
    const value = values.get(table.name(row));
    if (value === undefined) continue;
    existing.add(table.name(row));
    const [start, end] = [table.start(row), table.end(row)];
    if (value === null) {
      edits.push(deletion(spaceBefore(text, start), end));
    } else if (value !== unmarkedValueOf(store.tree, { name: table.name(row), row, defaultedBy: null })) {
      const quote = text[end - 1] as Quote;
      edits.push(replacement(text.indexOf(quote, start) + 1, end - 1, target.adaptValue(value, quote, element)));
    }
  }
  if (existing.size === values.size) return edits;

  // New attributes copy the layout and the quotes of the last existing attribute.
  const indent = last === element ? null : indentAt(text, table.start(last));
  const space = indent === null || lineEnd === null ? " " : lineEnd + indent;
  const at = last === element ? table.tagName(element).end : table.end(last);
  const quote = text[at - 1] === "'" ? "'" : '"';
  for (const [name, value] of values)
    if (value !== null && !existing.has(name))
      edits.push(insertion(at, `${space}${name}=${quote}${target.adaptValue(value, quote, element)}${quote}`));
  return edits;
}

import { restoreAmpersands, UNEXPANDED } from "../base/characters/normalize";
import { fail } from "../base/diagnostics/finding";
import { clip, quoteIdentifier } from "../base/messages/wording";
import { type AttributeRef, markedValueOf, mayHaveMarks } from "./attributes";
import type { Tree } from "./tree";

// An entity reference that was not expanded stands for unknown text. Returned as "&name;", it would pass for data and
// be written back as "&amp;name;". So the public API throws instead, unless `keepUnreadEntities` is set.

/** Returns the `textContent` of the `EntityReference` node at `row`. */
export function referenceText(tree: Tree, row: number): string {
  const name = tree.table.name(row);
  return tree.options.keepUnreadEntities ? `&${name};` : failAtReference(tree, name, row);
}

/** Returns an attribute's value as the public API exposes it. */
export function publicValueOf(tree: Tree, attribute: AttributeRef): string {
  return publicValue(tree, markedValueOf(tree, attribute), attribute.row);
}

/** Converts a marked value (see `markedValueOf`) for the public API. An error is reported at `row`. */
export function publicValue(tree: Tree, marked: string, row: number): string {
  const mark = mayHaveMarks(tree) ? marked.indexOf(UNEXPANDED) : -1;
  if (mark < 0) return marked;
  if (tree.options.keepUnreadEntities) return restoreAmpersands(marked);
  return failAtReference(tree, marked.slice(mark + 1, marked.indexOf(";", mark)), row);
}

function failAtReference(tree: Tree, name: string, row: number): never {
  const reference = `&${clip(name)};`;
  const missing =
    tree.unread.find((each) => each.kind === "general" && each.name === name) ??
    tree.unread.find(({ kind }) => kind !== "general");
  const problem =
    missing === undefined
      ? "is not declared; correct its name or declare it"
      : `was not read; parse with a resolver that supplies ${quoteIdentifier(missing.systemId)}`;
  return fail({
    code: missing === undefined ? "entity-not-declared" : "entity-not-read",
    message: `this text is not known, as the entity ${reference} ${problem}, or set keepUnreadEntities to read it as "${reference}"`,
    span: tree.table.span(row),
  });
}

import { fail } from "../base/diagnostics/finding";
import type { UnreadEntity } from "../schema/dtd/types";
import { UNEXPANDED, unmarked } from "../base/characters/normalize";
import { clip, quoteIdentifier } from "../base/text/wording";
import { type Attribute, markedValueOf, type Tree } from "./tree";

// A reference that was not expanded stands for unknown text. Read as "&name;", it would pass for data, and be written
// back as "&amp;name;". So a program gets an error, unless it has set `keepUnreadEntities`.

/** The text of the `EntityReference` node at `row`. */
export function referenceText(tree: Tree, row: number): string {
  const name = tree.table.name(row);
  return tree.options.keepUnreadEntities ? `&${name};` : failAtReference(tree, name, row);
}

/** An attribute's value for a program. */
export function readableValueOf(tree: Tree, attribute: Attribute): string {
  return readableValue(tree, markedValueOf(tree, attribute), attribute.row);
}

/** The same for any value in which unexpanded references are marked, such as a namespace name. */
export function readableValue(tree: Tree, marked: string, row: number): string {
  const mark = tree.dtd === null && !tree.options.xinclude ? -1 : marked.indexOf(UNEXPANDED);
  if (mark < 0) return marked;
  if (tree.options.keepUnreadEntities) return unmarked(marked);
  return failAtReference(tree, marked.slice(mark + 1, marked.indexOf(";", mark)), row);
}

function failAtReference(tree: Tree, name: string, row: number): never {
  const reference = `&${clip(name)};`;
  const missing =
    tree.unread.find((each: UnreadEntity): boolean => each.kind === "general" && each.name === name) ??
    tree.unread.find(({ kind }: UnreadEntity): boolean => kind !== "general");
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

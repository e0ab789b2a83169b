import type { CompiledDtd } from "../../schema/dtd/compiled";
import { EMPTY_SCOPE, inheritedDeclarations, type Scope } from "../serialize/inherited";
import { PLAIN } from "../serialize/plain";
import { TreeWriter, writeAttribute } from "../serialize/tree-writer";
import { type BaseNode, ROW, storeOf } from "../../tree/nodes/base";
import type { NodeTable } from "../../tree/table";
import { type Attribute, attributesOf, type Tree } from "../../tree/tree";
import { rangeOf } from "./ranges";

/** Where new content is to stand. */
export interface Destination {
  /** The nodes of that document. */
  readonly table: NodeTable | null;
  readonly dtd: CompiledDtd | null;
  readonly scope: Scope;
}

export const NOWHERE: Destination = { table: null, dtd: null, scope: EMPTY_SCOPE };

export function defaultOf(dtd: CompiledDtd | null, element: string, attribute: string): string | null {
  return dtd?.declarations.attributes.get(element)?.byName.get(attribute)?.defaultValue ?? null;
}

/**
 * The markup of a node for its new place. In its own document it keeps its source. In another, its entities are
 * expanded, and it carries the defaults that it would lose.
 */
export function copyOf(node: BaseNode, destination: Destination): string {
  const { tree, table, original } = storeOf(node);
  const row = node[ROW];
  const declarations = inheritedDeclarations(node, destination.scope);
  const range = table === destination.table ? rangeOf(table, row) : null;
  if (range !== null && original !== null) {
    const { text } = original.source;
    const afterName = declarations.length === 0 ? range.start : table.tagName(row).end;
    return (
      text.slice(range.start, afterName) + declarations.map(writeAttribute).join("") + text.slice(afterName, range.end)
    );
  }
  const needed = (_: Tree, element: number): Attribute[] =>
    attributesOf(tree, element).filter(
      ({ name, defaultedBy }: Attribute): boolean =>
        defaultedBy === null || defaultedBy.defaultValue !== defaultOf(destination.dtd, table.name(element), name),
    );
  return new TreeWriter(tree, PLAIN, needed).write(row, declarations).toString();
}

import type { Declarations } from "../../schema/dtd/declarations";
import { type AttributeRef, attributesOf } from "../../tree/attributes";
import { type BaseNode, ROW, storeOf } from "../../tree/nodes/base";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import { EMPTY_SCOPE, inheritedDeclarations, type NamespaceScope } from "../serialize/inherited-namespaces";
import { attributesMarkup, TreeWriter } from "../serialize/tree-writer";
import { rangeOf } from "./ranges";

/** The place where new content will stand. */
export interface CopyDestination {
  /** Identifies the destination's document. */
  readonly table: NodeTable | null;
  readonly dtd: Declarations | null;
  readonly scope: NamespaceScope;
}

export const NO_DESTINATION: CopyDestination = { table: null, dtd: null, scope: EMPTY_SCOPE };

export function defaultValueOf(dtd: Declarations | null, element: string, attribute: string): string | null {
  return dtd?.attributes.get(element)?.byName.get(attribute)?.defaultValue ?? null;
}

/**
 * Returns the markup of a node for a new place. Within its own document, the node keeps its source text. In another
 * document, its entities are expanded, and the defaults that it would lose are written out.
 */
export function copyOf(node: BaseNode, destination: CopyDestination): string {
  const store = storeOf(node);
  const { tree, table, original } = store;
  const row = node[ROW];
  const declarations = inheritedDeclarations(store, row, destination.scope);
  const range = table === destination.table ? rangeOf(table, row) : null;
  if (range !== null && original !== null) {
    const { text } = original.source;
    const afterName = declarations.length === 0 ? range.start : table.tagName(row).end;
    return text.slice(range.start, afterName) + attributesMarkup(declarations) + text.slice(afterName, range.end);
  }
  const neededAttributes = (_: Tree, element: number): AttributeRef[] =>
    attributesOf(tree, element).filter(
      ({ name, defaultedBy }) =>
        defaultedBy === null || defaultedBy.defaultValue !== defaultValueOf(destination.dtd, table.name(element), name),
    );
  return new TreeWriter(tree, "plain", neededAttributes).write(row, declarations).toString();
}

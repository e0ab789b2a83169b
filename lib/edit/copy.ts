import { inheritedDeclarations, type Scope } from "../serializer/inherited";
import { PLAIN } from "../serializer/plain";
import { TreeWriter, writeAttribute } from "../serializer/tree-writer";
import { type BaseNode, ROW, storeOf } from "../tree/nodes/base";
import { type Attribute, attributesOf, type Tree } from "../tree/tree";
import { rangeOf } from "./ranges";

/**
 * The markup of a node that is to stand in `target`, where `scope` holds. In its own document it keeps its source. In
 * another, its entities are expanded, and it carries the defaults that it would lose.
 */
export function copyOf(node: BaseNode, target: Tree | null, scope: Scope): string {
  const { tree, table, original } = storeOf(node);
  const row = node[ROW];
  const declarations = inheritedDeclarations(node, scope);
  const range = tree === target ? rangeOf(table, row) : null;
  if (range !== null) {
    const { text } = original.source;
    const afterName = declarations.length === 0 ? range.start : table.tagName(row).end;
    return (
      text.slice(range.start, afterName) + declarations.map(writeAttribute).join("") + text.slice(afterName, range.end)
    );
  }
  const needed = (_: Tree, element: number): Attribute[] => {
    const declared = target?.dtd?.declarations.attributes.get(table.name(element))?.byName;
    return attributesOf(tree, element).filter(
      ({ name, defaultedBy }: Attribute): boolean =>
        defaultedBy === null || defaultedBy.defaultValue !== declared?.get(name)?.defaultValue,
    );
  };
  return new TreeWriter(tree, PLAIN, needed).write(row, declarations).toString();
}

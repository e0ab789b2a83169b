import { declarationOf, prefixDeclaredBy, prefixesInValue, prefixOf } from "../../tree/namespaces";
import { type BaseNode, ROW, storeOf } from "../../tree/nodes/base";
import { Kind } from "../../tree/rows";
import { type Attribute, namespacedAttributesOf } from "../../tree/tree";
import type { Pair } from "./form";

/** Gives the namespace of a prefix at some place: "" for none, and for the prefix "" the default namespace. */
export type Scope = (prefix: string) => string;

export const EMPTY_SCOPE: Scope = (): string => "";

/** The declarations that a node needs to keep the namespaces that it has from its ancestors, if it stands in `scope`. */
export function inheritedDeclarations(node: BaseNode, scope: Scope = EMPTY_SCOPE): Pair[] {
  if (node.nodeType !== Kind.Element) return [];
  const { tree, table, namespaces } = storeOf(node);
  const top = node[ROW];
  const settled = new Set(
    namespacedAttributesOf(tree, top).map(({ name }: Attribute): string | null => prefixDeclaredBy(name)),
  ).add("xml");
  const declarations: Pair[] = [];
  const use = (prefix: string, row: number): void => {
    if (settled.has(prefix)) return;
    const namespace = namespaces.lookup(prefix, top);
    // Only the default namespace can be declared to be none.
    if (namespace !== namespaces.lookup(prefix, row) || (namespace === null && prefix !== "")) return;
    settled.add(prefix);
    const uri = namespace?.uri ?? "";
    if (uri !== scope(prefix)) declarations.push([declarationOf(prefix), uri]);
  };
  for (let row = top, end = table.after(top); row < end; row++) {
    if (namespaces.hasAny) for (const prefix of prefixesInValue(table, row)) use(prefix, row);
    if (table.kind(row) !== Kind.Element) continue;
    use(prefixOf(table.name(row)), row);
    for (const { name } of namespacedAttributesOf(tree, row)) if (prefixOf(name) !== "") use(prefixOf(name), row);
  }
  return declarations;
}

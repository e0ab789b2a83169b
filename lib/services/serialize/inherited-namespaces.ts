import { namespacedAttributesOf } from "../../tree/attributes";
import { declarationOf, prefixDeclaredBy, prefixesInValue, prefixOf } from "../../tree/namespaces";
import type { NodeStore } from "../../tree/nodes/store";
import type { AttributePair } from "./tree-writer";

/**
 * Maps a prefix to its namespace URI at some place, or to "" if it is unbound. The default namespace has the prefix "".
 */
export type NamespaceScope = (prefix: string) => string;

export const EMPTY_SCOPE: NamespaceScope = () => "";

/** Returns the `xmlns` attributes that the node at `top` needs in order to keep its inherited namespaces in `scope`. */
export function inheritedDeclarations(
  store: NodeStore,
  top: number,
  scope: NamespaceScope = EMPTY_SCOPE,
): AttributePair[] {
  if (!store.table.isElement(top)) return [];
  const { tree, table, namespaces } = store;
  const handled = new Set(namespacedAttributesOf(tree, top).map(({ name }) => prefixDeclaredBy(name))).add("xml");
  const declarations: AttributePair[] = [];
  const use = (prefix: string, row: number): void => {
    if (handled.has(prefix)) return;
    const namespace = namespaces.lookup(prefix, top);
    // Skip a prefix that is rebound inside the subtree, or unbound: only the default namespace can be undeclared.
    if (namespace !== namespaces.lookup(prefix, row) || (namespace === null && prefix !== "")) return;
    handled.add(prefix);
    const uri = namespace?.uri ?? "";
    if (uri !== scope(prefix)) declarations.push([declarationOf(prefix), uri]);
  };
  for (let row = top, end = table.after(top); row < end; row++) {
    if (namespaces.hasAny) for (const prefix of prefixesInValue(table, row)) use(prefix, row);
    if (!table.isElement(row)) continue;
    use(prefixOf(table.name(row)), row);
    for (const { name } of namespacedAttributesOf(tree, row)) if (prefixOf(name) !== "") use(prefixOf(name), row);
  }
  return declarations;
}

import type { Declarations } from "../../schema/dtd/declarations";
import { defaultValueOf, findAttribute, markedValueOf, namespacedAttributesOf } from "../../tree/attributes";
import { declarationOf, prefixDeclaredBy } from "../../tree/namespaces";
import type { NodeStore } from "../../tree/nodes/store";
import { Row } from "../../tree/rows";
import { inheritedDeclarations, type NamespaceScope } from "../serialize/inherited-namespaces";
import { type Changes, type NewAttributes, newAttributes } from "./changes";
import { requireRange } from "./ranges";

/** Resolves prefixes as they will be bound once the changes are made. */
export class EditedNamespaces {
  /** The new attributes of each element that must repeat declarations, as the ancestor that made them is unwrapped. */
  readonly redeclared = new Map<number, NewAttributes>();
  /** Null if the DOCTYPE is removed. */
  readonly dtd: Declarations | null;
  /** Whether any binding may have changed. If not, the tree's own faster lookup applies. */
  #hasChanged: boolean;

  constructor(
    private readonly store: NodeStore,
    private readonly changes: Changes,
  ) {
    this.dtd = changes.removesDoctype ? null : store.tree.dtd;
    this.#hasChanged = changes.removesDoctype;
    const unwrapped: number[] = [];
    for (const row of changes.rows) {
      const { status, name, attributes } = changes.of(row);
      // A renamed element gets other defaults from the DTD, which may include `xmlns`.
      this.#hasChanged ||= name !== null && this.dtd !== null;
      for (const each in attributes) this.#hasChanged ||= prefixDeclaredBy(each) !== null;
      if (status === "unwrapped") unwrapped.push(row);
    }
    // By unwrapped element: the `xmlns` attributes that disappear with it and with its unwrapped ancestors.
    const lost = new Map<number, string[]>();
    for (const row of unwrapped.sort((a, b) => a - b)) {
      const names = namespacedAttributesOf(store.tree, row)
        .map((attribute) => attribute.name)
        .filter((each) => prefixDeclaredBy(each) !== null);
      const all = [...new Set([...(lost.get(store.table.parent(row)) ?? []), ...names])];
      lost.set(row, all);
      if (all.length > 0) this.#redeclareOnChildren(row, all);
    }
  }

  newAttributesOf(element: number): NewAttributes | null {
    return this.redeclared.get(element) ?? this.changes.of(element).attributes;
  }

  /** Returns the scope for the children of an element or of the document. */
  inside(parent: number): NamespaceScope {
    return (prefix) =>
      this.#hasChanged ? this.#lookup(prefix, parent) : (this.store.namespaces.lookup(prefix, parent)?.uri ?? "");
  }

  #lookup(prefix: string, element: number): string {
    const { tree, table } = this.store;
    const declaration = declarationOf(prefix);
    for (let row = element; row !== Row.Document; row = table.parent(row)) {
      const { status, name } = this.changes.of(row);
      if (status === "unwrapped") continue;
      const changed = this.newAttributesOf(row)?.[declaration];
      const old = findAttribute(tree, row, declaration);
      const written = changed === undefined && old?.defaultedBy === null ? markedValueOf(tree, old) : changed;
      const uri = written ?? defaultValueOf(this.dtd, name ?? table.name(row), declaration);
      if (uri !== null) return uri;
    }
    return "";
  }

  #redeclareOnChildren(unwrapped: number, names: readonly string[]): void {
    const { store, changes } = this;
    const { table } = store;
    this.#hasChanged = true;
    if (changes.of(unwrapped).children !== null) return;
    for (const child of table.children(unwrapped)) {
      const { status, attributes } = changes.of(child);
      if (status !== "kept") continue;
      const needed = inheritedDeclarations(store, child, this.inside(unwrapped)).filter(
        ([name]) => names.includes(name) && attributes?.[name] === undefined,
      );
      if (needed.length === 0) continue;
      requireRange(table, child);
      this.redeclared.set(child, Object.assign(newAttributes(), Object.fromEntries(needed), attributes));
    }
  }
}

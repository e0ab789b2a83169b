import type { Declarations } from "../../schema/dtd/declarations";
import { markedValueOf, namespacedAttributesOf, specifiedAttributesOf } from "../../tree/attributes";
import { declarationOf, prefixDeclaredBy } from "../../tree/namespaces";
import type { NodeStore } from "../../tree/nodes/store";
import { Kind, Row } from "../../tree/rows";
import { inheritedDeclarations, type NamespaceScope } from "../serialize/inherited-namespaces";
import { newValueOf } from "./attribute-changes";
import type { Changes } from "./changes";
import { defaultValueOf } from "./copy";
import { requireRange } from "./ranges";

/** Resolves prefixes as they will be bound once the changes are made. */
export class EditedNamespaces {
  /** By element: the declarations that it must repeat because the ancestor that made them is unwrapped. */
  readonly addedDeclarations = new Map<number, ReadonlyMap<string, string>>();
  /** Null if the DOCTYPE is removed. */
  readonly dtd: Declarations | null;
  /** Whether any binding may have changed. If not, the tree's own faster lookup applies. */
  #hasChanged: boolean;

  /** `rows` are the changed rows, in document order. */
  constructor(
    private readonly store: NodeStore,
    private readonly changes: Changes,
    rows: Iterable<number>,
  ) {
    this.dtd = changes.removesDoctype ? null : store.tree.dtd;
    this.#hasChanged = changes.removesDoctype;
    // By unwrapped element: the `xmlns` attributes that disappear with it and with its unwrapped ancestors.
    const lost = new Map<number, string[]>();
    for (const row of rows) {
      const { status, name, attributes } = changes.of(row);
      // A renamed element gets other defaults from the DTD, which may include `xmlns`.
      this.#hasChanged ||= name !== null && this.dtd !== null;
      for (let each = attributes; each !== null; each = each.previous)
        this.#hasChanged ||= prefixDeclaredBy(each.name) !== null;
      if (status !== "unwrapped") continue;
      const names = namespacedAttributesOf(store.tree, row)
        .map((attribute) => attribute.name)
        .filter((each) => prefixDeclaredBy(each) !== null);
      const all = [...new Set([...(lost.get(store.table.parent(row)) ?? []), ...names])];
      lost.set(row, all);
      if (all.length > 0) this.#redeclareOnChildren(row, all);
    }
  }

  /** Returns the scope for the children of an element or of the document. */
  inside(parent: number): NamespaceScope {
    return (prefix: string): string => {
      if (parent === Row.Document) return "";
      return this.#hasChanged
        ? this.#lookup(prefix, parent)
        : (this.store.namespaces.lookup(prefix, parent)?.uri ?? "");
    };
  }

  #lookup(prefix: string, element: number): string {
    const { table } = this.store;
    const declaration = declarationOf(prefix);
    for (let row = element; row !== Row.Document; row = table.parent(row)) {
      const { status, name, attributes } = this.changes.of(row);
      if (status === "unwrapped") continue;
      const changed = this.addedDeclarations.get(row)?.get(declaration) ?? newValueOf(attributes, declaration);
      const written = changed === undefined ? this.#specifiedValue(row, declaration) : changed;
      const uri = written ?? defaultValueOf(this.dtd, name ?? table.name(row), declaration);
      if (uri !== null) return uri;
    }
    return "";
  }

  #specifiedValue(element: number, name: string): string | null {
    const { tree } = this.store;
    const attribute = specifiedAttributesOf(tree, element).find((each) => each.name === name);
    return attribute === undefined ? null : markedValueOf(tree, attribute);
  }

  #redeclareOnChildren(unwrapped: number, names: readonly string[]): void {
    const { store, changes } = this;
    const { table } = store;
    this.#hasChanged = true;
    if (changes.of(unwrapped).children !== null) return;
    for (let child = table.firstChild(unwrapped); child !== Row.None; child = table.nextSibling(child)) {
      const { status, attributes } = changes.of(child);
      if (table.kind(child) !== Kind.Element || status !== "kept") continue;
      const needed = inheritedDeclarations(store, child, this.inside(unwrapped)).filter(
        ([name]) => names.includes(name) && newValueOf(attributes, name) === undefined,
      );
      if (needed.length === 0) continue;
      requireRange(table, child);
      this.addedDeclarations.set(child, new Map(needed));
    }
  }
}

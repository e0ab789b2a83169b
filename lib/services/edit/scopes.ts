import type { CompiledDtd } from "../../schema/dtd/compiled";
import { inheritedDeclarations, type Scope } from "../serialize/inherited";
import { declarationOf, prefixDeclaredBy } from "../../tree/namespaces";
import type { BaseNode } from "../../tree/nodes/base";
import type { NodeStore } from "../../tree/nodes/store";
import { Kind, Row } from "../../tree/rows";
import { type Attribute, markedValueOf, namespacedAttributesOf, specifiedAttributesOf } from "../../tree/tree";
import { newValueOf } from "./attribute-changes";
import type { Changes } from "./changes";
import { defaultOf } from "./copy";
import { requireRange } from "./ranges";

/** The namespaces of a document as they are after its changes. */
export class Scopes {
  /** The declarations that an element takes over from those that are unwrapped around it. */
  readonly takenOver = new Map<number, ReadonlyMap<string, string>>();
  /** Null if the DOCTYPE goes. */
  readonly dtd: CompiledDtd | null;
  #hasChanged: boolean;

  /** `rows` are those with changes, in order. */
  constructor(
    private readonly store: NodeStore,
    private readonly changes: Changes,
    rows: Iterable<number>,
  ) {
    this.dtd = changes.removesDoctype ? null : store.tree.dtd;
    this.#hasChanged = changes.removesDoctype;
    const lost = new Map<number, string[]>();
    for (const row of rows) {
      const { fate, name, attributes } = changes.of(row);
      // Another name has other defaults.
      this.#hasChanged ||= name !== null && this.dtd !== null;
      for (let each = attributes; each !== null; each = each.earlier)
        this.#hasChanged ||= prefixDeclaredBy(each.name) !== null;
      if (fate !== "unwrapped") continue;
      const names = namespacedAttributesOf(store.tree, row)
        .map((attribute: Attribute): string => attribute.name)
        .filter((each: string): boolean => prefixDeclaredBy(each) !== null);
      const all = [...new Set([...(lost.get(store.table.parent(row)) ?? []), ...names])];
      lost.set(row, all);
      if (all.length > 0) this.#handDown(row, all);
    }
  }

  /** What holds for the children of an element, or of the document. */
  inside(parent: number): Scope {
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
      const { fate, name, attributes } = this.changes.of(row);
      if (fate === "unwrapped") continue;
      const changed = this.takenOver.get(row)?.get(declaration) ?? newValueOf(attributes, declaration);
      const written = changed === undefined ? this.#specified(row, declaration) : changed;
      const uri = written ?? defaultOf(this.dtd, name ?? table.name(row), declaration);
      if (uri !== null) return uri;
    }
    return "";
  }

  #specified(element: number, name: string): string | null {
    const { tree } = this.store;
    const attribute = specifiedAttributesOf(tree, element).find((each: Attribute): boolean => each.name === name);
    return attribute === undefined ? null : markedValueOf(tree, attribute);
  }

  #handDown(unwrapped: number, names: readonly string[]): void {
    const { store, changes } = this;
    const { table } = store;
    this.#hasChanged = true;
    if (changes.of(unwrapped).children !== null) return;
    for (let child = table.firstChild(unwrapped); child !== Row.None; child = table.nextSibling(child)) {
      const { fate, attributes } = changes.of(child);
      if (table.kind(child) !== Kind.Element || fate !== "kept") continue;
      const needed = inheritedDeclarations(store.child(child) as unknown as BaseNode, this.inside(unwrapped)).filter(
        ([name]): boolean => names.includes(name) && newValueOf(attributes, name) === undefined,
      );
      if (needed.length === 0) continue;
      requireRange(table, child);
      this.takenOver.set(child, new Map(needed));
    }
  }
}

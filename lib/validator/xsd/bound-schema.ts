import type { ElementType } from "../../schema/schema";
import type { Components } from "../../schema/xsd/components";
import { asViewElement, type View, Views } from "../../schema/xsd/view/views";
import { mayHaveDefaults } from "../../tree/attributes";
import { childName, rootOf, TEXT } from "../../tree/children";
import { Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import type { CheckingSchema, ElementChecker } from "../element-checker";
import type { IdChecker } from "../ids";
import type { Report } from "../report";
import { XsdChecker } from "./checker";
import { SchemaMemo } from "./memo";
import { StartTags } from "./start-tags";

/** Returns the function that binds a schema to a document. */
export function binderFor(components: Components): (tree: Tree) => CheckingSchema {
  const start = (): [Views, SchemaMemo] => {
    const views = new Views(components);
    return [views, new SchemaMemo(views.bound)];
  };
  const shared = start();
  // What a document's own DTD adds is true for no other document. And each pays for the models of a huge schema itself.
  return (tree) => new BoundXsd(tree, ...(components.isHuge || mayHaveDefaults(tree) ? start() : shared));
}

/** An XML Schema for one document. Its global names are spelled with the prefixes of the root element. */
class BoundXsd implements CheckingSchema {
  readonly hasLocalTypes: boolean = true;
  readonly hasIdReferences: boolean = true;
  readonly isComplete: boolean = true;
  readonly #tags: StartTags;
  readonly #view: View;

  constructor(
    private readonly tree: Tree,
    views: Views,
    private readonly memo: SchemaMemo,
  ) {
    const root = rootOf(tree.table);
    this.#tags = new StartTags(tree, memo);
    this.#view = root === Row.None ? views.outermost : this.#tags.viewInside(root, views.outermost);
  }

  symbolOf(nameId: number): number {
    return this.#tags.symbolOf(nameId);
  }

  get elementNames(): readonly string[] {
    return this.#view.elementNames;
  }

  typeOf(name: string): ElementType {
    return this.#view.typeOf(name);
  }

  lacks(name: string): boolean {
    return this.#view.lacks(name);
  }

  /** White space is no text, even in a CDATA section or as a character reference. */
  childName(row: number): string | null {
    const { table } = this.tree;
    if (table.isElement(row)) return this.#tags.spelledName(row);
    const name = childName(table, row);
    return name === TEXT && !/[^ \t\r\n]/.test(table.value(row)) ? null : name;
  }

  isPlain(element: number): boolean {
    return this.#tags.isPlain(element);
  }

  typeAt(element: number, declared: ElementType): ElementType {
    if (this.isPlain(element)) return declared;
    const isRoot = this.tree.table.parent(element) === Row.Document && asViewElement(declared).scope === this.#view;
    return this.#tags.typeAt(element, asViewElement(declared), isRoot ? this.#view : undefined);
  }

  checker(report: Report, ids: IdChecker): ElementChecker {
    return new XsdChecker(report, ids, this.#tags, this.memo);
  }
}

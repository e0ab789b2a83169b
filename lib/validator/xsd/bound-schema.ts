import type { ElementType } from "../../schema/schema";
import type { ScopedElement } from "../../schema/xsd/view/element";
import type { View, Views } from "../../schema/xsd/view/views";
import { childName, TEXT } from "../../tree/children";
import { Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import type { BoundSchema, ElementChecker } from "../binding";
import type { IdChecker } from "../ids";
import type { Report } from "../report";
import { XsdChecker } from "./checker";
import { StartTags } from "./start-tags";

/** An XML Schema for one document. Its global names are spelled with the prefixes of the root element. */
export class BoundXsd implements BoundSchema {
  readonly hasLocalTypes: boolean = true;
  readonly hasIdReferences: boolean = true;
  readonly isComplete: boolean = true;
  readonly #tags: StartTags;
  readonly #view: View;

  constructor(
    views: Views,
    private readonly tree: Tree,
  ) {
    const { table } = tree;
    let root = Row.Document + 1;
    while (root < table.count && !table.isElement(root)) root++;
    this.#tags = new StartTags(tree);
    this.#view = root < table.count ? this.#tags.viewInside(root, views.outermost) : views.outermost;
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
    return this.isPlain(element) ? declared : this.#tags.typeAt(element, declared as ScopedElement);
  }

  checker(report: Report, ids: IdChecker): ElementChecker {
    return new XsdChecker(report, ids, this.#tags);
  }
}

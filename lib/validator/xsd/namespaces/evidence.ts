import { shortDistance } from "../../../base/messages/spelling";
import { Meter } from "../../../schema/meter";
import { childTypeOf, type ElementType } from "../../../schema/schema";
import { afterColon, beforeColon, isDeclaration } from "../../../schema/xsd/names";
import type { ViewElement } from "../../../schema/xsd/view/views";
import { declarationOf } from "../../../tree/namespaces";
import { Kind, Row } from "../../../tree/rows";
import type { NodeTable } from "../../../tree/table";
import type { Report } from "../../report";

/** The rows that all questions about one document may look at. */
const EFFORT = 4_000_000;
/** A search of the text passes this many characters in the time of one row. */
const CHARACTERS_PER_ROW = 20;
/** This many rows show well enough how a document or an element is written. */
const MAX_SAMPLE = 2000;

/** What the rest of a document shows about a name in the wrong namespace. */
export class Evidence {
  /** Once it is spent, no answer means anything. */
  readonly meter: Meter = new Meter(EFFORT);
  readonly #table: NodeTable;
  /** By prefix: the row of the first element that has it. */
  #firstUses: Map<string, number> | null = null;
  /** By row. */
  readonly #soundness = new Map<number, boolean>();

  constructor(private readonly report: Report) {
    this.#table = report.table;
    report.tree.onCut?.(() => {
      this.#firstUses = null;
      this.#soundness.clear();
    });
  }

  /** The row of the declaration that binds a prefix at an element. `Row.None` if none is written. */
  declarationFor(element: number, prefix: string): number {
    const table = this.#table;
    const name = declarationOf(prefix);
    for (let row = element; row !== Row.Document && this.meter.spend(1); row = table.parent(row)) {
      const found = this.#findAttribute(row, (each) => table.name(each) === name);
      if (found !== Row.None) return found;
    }
    return Row.None;
  }

  /** An attribute that has the namespace as its value, and nearly the name of the declaration that is missing. */
  misspelledDeclaration(element: number, prefix: string, namespace: string): number {
    const table = this.#table;
    return this.#findAttribute(element, (row) => {
      const name = table.name(row);
      if (table.value(row) !== namespace || shortDistance(name, declarationOf(prefix)) === Infinity) return false;
      return !isDeclaration(name) || (prefix !== "" && this.countUses(afterColon(name)) === 0);
    });
  }

  /** How often a prefix is written, also in values but not in end tags, counting to 2. */
  countUses(prefix: string): number {
    const { text } = this.#table.sources.document;
    if (prefix.length > MAX_SAMPLE || !this.meter.spend(text.length / CHARACTERS_PER_ROW)) return 2;
    const uses = text.matchAll(new RegExp(`[\\s<>"']${prefix.replace(/[^\w-]/g, ".")}:`, "g"));
    return uses.next().done === true ? 0 : uses.next().done === true ? 1 : 2;
  }

  /** The row of the first element with a prefix, or Infinity if there is none near the start. */
  firstUseOf(prefix: string): number {
    const table = this.#table;
    if (this.#firstUses === null) {
      this.#firstUses = new Map();
      for (let row = Math.min(table.count, MAX_SAMPLE) - 1; row > Row.Document; row--)
        if (table.isElement(row)) this.#firstUses.set(beforeColon(table.name(row)), row);
    }
    return this.#firstUses.get(prefix) ?? Infinity;
  }

  /** The namespace that the schema has for the first child without a prefix. Undefined if there is no such child. */
  namespaceOfPlainChild(element: number, type: ViewElement): string | undefined {
    const table = this.#table;
    const { model } = asDeclared(type);
    for (const row of this.#elementsIn(element)) {
      if (table.parent(row) !== element || table.name(row).includes(":")) continue;
      const namesake = model?.namesakesOf({ namespace: "", local: table.name(row) }).at(0);
      if (namesake !== undefined) return namesake.name.namespace;
    }
    return undefined;
  }

  /** Whether each element inside has a place in its parent, if the outermost is taken as it is declared. */
  fitsThroughout(element: number, type: ViewElement): boolean {
    const { table, schema, binding } = this.report;
    const types = new Map<number, ElementType>([[element, asDeclared(type)]]);
    for (const row of this.#elementsIn(element)) {
      const parent = types.get(table.parent(row)) ?? type;
      const name = binding?.childName(row) ?? table.name(row);
      if (!this.report.matchers.of(parent).allows(name)) return false;
      const declared = childTypeOf(schema, parent, name);
      types.set(row, binding?.typeAt(row, declared) ?? declared);
    }
    return true;
  }

  /** Whether at least half of the children have a place in the element, if that is taken as it is declared. */
  fitsMostly(element: number, type: ViewElement): boolean {
    const matcher = this.report.matchers.of(asDeclared(type));
    const children = [...this.#elementsIn(element)].filter((row) => this.#table.parent(row) === element);
    const fitting = children.filter((row) => matcher.allows(this.report.binding?.childName(row) ?? ""));
    return 2 * fitting.length >= children.length;
  }

  /**
   * Whether an element has ended, and its children and the names of its attributes are right for a type. After a fault
   * of syntax that is not known.
   */
  isSound(element: number, type: ViewElement): boolean {
    const { report } = this;
    const table = this.#table;
    let isSound = this.#soundness.get(element);
    if (isSound !== undefined) return isSound;
    const children =
      table.after(element) <= table.count && report.setup.damage?.hasAny !== true ? report.childrenOf(element) : null;
    isSound =
      children !== null &&
      this.meter.spend(children.length) &&
      this.#findAttribute(element, (row) => !type.attributes.has(table.name(row))) === Row.None &&
      report.matchers.of(type).countMisfits(children) === 0;
    this.#soundness.set(element, isSound);
    return isSound;
  }

  /** The first of the descendants. The element may still be open. */
  *#elementsIn(element: number): Iterable<number> {
    const table = this.#table;
    const end = Math.min(table.count, element + MAX_SAMPLE);
    for (let row = element + 1; row < end && table.parent(row) >= element && this.meter.spend(1); row++)
      if (table.isElement(row)) yield row;
  }

  #findAttribute(element: number, isIt: (row: number) => boolean): number {
    const table = this.#table;
    for (let row = element + 1; row < table.count && table.kind(row) === Kind.Attribute && this.meter.spend(1); row++)
      if (isIt(row)) return row;
    return Row.None;
  }
}

/** Whether one namespace is a slip for another, or another version of it. Only their ends are compared. */
export function looksLike(written: string, meant: string): boolean {
  const [a, b] = [written, meant].map((namespace) =>
    namespace
      .slice(-300)
      .replace(/^https:/, "http:")
      .replace(/[/#]$/, "")
      .replace(/\d+/g, "0")
      .slice(-60),
  );
  return a === b || shortDistance(a, b) < Infinity;
}

function asDeclared({ assessment: { declaration }, scope }: ViewElement): ViewElement {
  return scope.typeWith({ declaration, type: declaration?.type ?? null });
}

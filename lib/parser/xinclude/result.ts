import { MARKUP_COST, Size } from "../budget";
import { NameTable } from "../name-table";
import { spaceAfter } from "../../base/text/layout";
import { lowerBound } from "../../base/text/search";
import type { Span } from "../../base/text/source";
import { Namespaces } from "../../tree/namespaces";
import { AttributeFlag, Flag, Info, Kind, Row } from "../../tree/rows";
import { NodeTable } from "../../tree/table";
import type { SkippedReference, Tree } from "../../tree/tree";
import { fixUps } from "./fix-up";
import { IncludedDtds } from "./included-dtds";
import { Infoset } from "./infoset";
import { Inheritance } from "./inheritance";
import type { Resources } from "./resources";

/** Each level of inclusion copies a row once, and that counts as this many characters. */
const COPY_COST = 2;

/** A document as the result has its nodes. */
export interface Origin {
  readonly infoset: Infoset;
  /** What to add to its positions. */
  readonly shift: number;
  /** By the number of a name in it: that in the result. */
  readonly nameIds: (number | undefined)[];
  /** The rows of its skipped references. */
  readonly skippedRows: readonly number[];
}

/** The `xi:include` element that nodes take the place of, with its positions in the result. */
export interface Replaced {
  readonly span: Span;
  readonly start: number;
  readonly end: number;
}

/** Makes the rows of a document with its inclusions, from the rows of others. */
export class Result {
  /** The document's own nodes. */
  readonly own: Origin;
  /** The row that new nodes are children of. */
  parent: number = Row.Document;
  readonly #tree: Tree;
  readonly #table: NodeTable;
  readonly #names = new NameTable();
  readonly #included = new Map<number, string | null>();
  readonly #dtds: IncludedDtds;
  readonly #doubted = new Set<number>();
  readonly #ids = new Set<number>();
  readonly #origins = new Map<Infoset, Origin>();
  readonly #namespaces: Namespaces;
  readonly #inheritance: Inheritance;
  #depth: number = 0;
  /** The number of rows at the last start or end of an inclusion. Text that comes then may continue the text before it. */
  #rowsAtBoundary: number = -1;

  constructor(
    private readonly resources: Resources,
    source: Infoset,
  ) {
    const { tree } = source;
    const table = (this.#table = new NodeTable(tree.table.count, this.#names.texts, resources.sources));
    table.textEntities = tree.table.textEntities;
    table.included = this.#included;
    this.own = originAt(source, resources.shiftOf(source, tree.table.startPoint(Row.Document)));
    table.append(Kind.Document, Row.None, 0, this.own.shift, 0);
    const { skipped, entities } = (this.#dtds = new IncludedDtds(resources, tree.dtd));
    this.#tree = { ...tree, table, skipped, inclusions: { unexpanded: tree, entities } };
    this.#namespaces = new Namespaces(this.#tree);
    this.#inheritance = new Inheritance(this.#tree);
  }

  /** What the document includes from itself gets other positions than its own nodes have, so that no edit takes it for those. */
  originOf(infoset: Infoset, span: Span): Origin {
    let origin = this.#origins.get(infoset);
    if (origin !== undefined) return origin;
    const { resources, own } = this;
    const shift = infoset === own.infoset ? resources.addPositions(infoset, span) : resources.shiftOf(infoset, span);
    this.#origins.set(infoset, (origin = originAt(infoset, shift)));
    for (const entity of infoset.tree.inclusions?.entities.values() ?? []) this.#dtds.addEntity(entity, span);
    return origin;
  }

  get count(): number {
    return this.#table.count;
  }

  /** The children of the document from the row `first` on, which an inclusion has given it. */
  kindsFrom(first: number): Kind[] {
    const kinds: Kind[] = [];
    for (let row = first; row < this.count; row = this.#table.after(row)) kinds.push(this.#table.kind(row));
    return kinds;
  }

  /** An inclusion starts or ends. */
  boundary(): void {
    this.#rowsAtBoundary = this.count;
  }

  /** Copies a start tag. `replaced` is set if the element is among the outermost nodes of an inclusion. */
  startElement(from: Origin, element: number, replaced: Replaced | null): void {
    const { infoset } = from;
    const { p } = this.resources;
    if (++this.#depth > p.limits.maxDepth)
      p.exceed("maxDepth", "with what is included, elements are nested too deeply", infoset.table.tagName(element));
    const added = replaced === null ? null : this.#fixUps(infoset, element, replaced.span);
    const copy = (this.parent = this.#copy(from, element, replaced));
    if (infoset.doubted.has(element)) this.#doubted.add(copy);
    this.#attributes(from, element, added ?? new Map<string, string>());
  }

  endElement({ infoset, shift }: Origin, element: number): void {
    this.#table.close(this.parent, infoset.table.end(element) + shift);
    this.parent = this.#table.parent(this.parent);
    this.#depth--;
  }

  /** Copies any node but an element. */
  leaf(from: Origin, row: number, replaced: Replaced | null): void {
    const { table } = from.infoset;
    const kind = table.kind(row);
    if (kind === Kind.Doctype && replaced !== null) return;
    if (kind === Kind.Text && (replaced !== null || this.#continuesText)) {
      this.#count(from.infoset, row);
      const [start, end] = [table.start(row) + from.shift, table.end(row) + from.shift];
      this.#text(table.value(row), table.has(row, Flag.Blank), replaced ?? { start, end });
      return;
    }
    const copy = this.#copy(from, row, replaced);
    // The result knows only its own document's entities.
    if (kind === Kind.Text && table.textEntities !== null && table.textEntities !== this.#table.textEntities)
      this.#setValue(copy, table.value(row));
  }

  text(value: string, replaced: Replaced): void {
    if (value !== "") this.#text(value, spaceAfter(value, 0) === value.length, replaced);
  }

  /** Stands for what could not be included. Like an entity that was not read, it may be any content. */
  gap({ start, end }: Replaced): void {
    this.#table.append(Kind.EntityReference, this.parent, 0, start, end);
  }

  finish(): Infoset {
    const table = this.#table;
    table.close(Row.Document, this.own.infoset.table.end(Row.Document) + this.own.shift);
    table.trim();
    const { p, unread } = this.resources;
    return new Infoset({ ...this.#tree, unread, allowance: p.budget.allowance }, this.#doubted, this.#ids);
  }

  get #continuesText(): boolean {
    const last = this.count - 1;
    const table = this.#table;
    return this.count === this.#rowsAtBoundary && table.kind(last) === Kind.Text && table.parent(last) === this.parent;
  }

  #text(value: string, isBlank: boolean, { start, end }: Pick<Replaced, "start" | "end">): void {
    // Beside the root, white space is no node.
    if (isBlank && this.parent === Row.Document) return;
    this.resources.p.keep(Size.String + value.length);
    this.#table.joinText(value, isBlank ? Flag.Blank : Flag.None, this.parent, start, end);
    this.#included.set(this.count - 1, null);
  }

  #fixUps(from: Infoset, element: number, span: Span): Map<string, string> {
    const { parent } = this;
    const inherited = this.#inheritance.of(parent);
    for (const { base } of [inherited, from.inheritance.of(element)]) this.resources.checkLength(base, span);
    const attributes = fixUps(from, element, {
      ...inherited,
      parent,
      namespaces: this.#namespaces.advance(this.count),
    });
    const length = [...attributes].reduce((sum: number, [name, value]) => sum + name.length + value.length, 0);
    const compared = from.table.after(element) - element + inherited.language.length;
    this.resources.spend(compared + length, (): Span => span);
    return attributes;
  }

  /** Those that are added come first, as the end of a start tag is worked out from its last attribute. */
  #attributes(from: Origin, element: number, added: Map<string, string>): void {
    const { infoset } = from;
    const { table, tree } = infoset;
    const end = table.afterAttributes(element);
    const hasOtherDtd = tree.dtd !== null && tree.dtd !== this.#tree.dtd;
    const base = added.get("xml:base");
    if (hasOtherDtd) this.#dtds.addDefaults(tree, element, added);
    for (let row = element + 1; row < end; row++) added.delete(table.name(row));

    const position = table.start(element) + from.shift + table.tagName(element).end - table.startPoint(element).start;
    for (const [name, value] of added) {
      const info = Kind.Attribute | Flag.Stored | AttributeFlag.Added | (this.#names.intern(name).id << Info.NameShift);
      this.resources.spend(MARKUP_COST, (): Span => table.tagName(element));
      this.#table.append(info, this.parent, this.#table.store(value), position, position);
    }
    for (let row = element + 1; row < end; row++) {
      const copy = this.#copy(from, row, null);
      if (from !== this.own && infoset.isId(row)) this.#ids.add(copy);
      const value = table.name(row) === "xml:base" ? base : hasOtherDtd ? this.#dtds.typedValue(tree, row) : undefined;
      if (value !== undefined) this.#setValue(copy, value);
    }
  }

  #setValue(row: number, value: string): void {
    this.resources.p.keep(Size.String + value.length);
    this.#table.setValue(row, value);
  }

  #copy(from: Origin, row: number, replaced: Replaced | null): number {
    const { infoset, shift, nameIds, skippedRows } = from;
    const { table, tree } = infoset;
    this.#count(infoset, row);
    const nameId = table.nameId(row);
    const id = nameId === 0 ? 0 : (nameIds[nameId] ??= this.#names.intern(table.name(row)).id);
    const copy = this.#table.appendFrom(table, row, shift, id, this.parent);
    if (replaced !== null || table.included?.has(row) === true)
      this.#included.set(copy, infoset.inheritance.of(row).base);
    for (let index = lowerBound(skippedRows, row); skippedRows.at(index) === row; index++)
      this.#dtds.addSkipped(tree, tree.skipped[index], copy);
    return copy;
  }

  #count({ table, copied }: Infoset, row: number): void {
    const isLeaf = table.kind(row) !== Kind.Element;
    const length = !isLeaf
      ? 0
      : table.has(row, Flag.Stored)
        ? table.value(row).length
        : table.end(row) - table.start(row);
    this.resources.spend(copied[row] === 0 ? COPY_COST : MARKUP_COST + length, (): Span => table.span(row));
    copied[row] = 1;
  }
}

function originAt(infoset: Infoset, shift: number): Origin {
  const skippedRows = infoset.tree.skipped.map(({ row }: SkippedReference): number => row);
  return { infoset, shift, nameIds: [], skippedRows };
}

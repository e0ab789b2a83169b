import { lowerBound } from "../../base/collections/binary-search";
import type { Span } from "../../base/text/source";
import { spaceAfter } from "../../base/text/whitespace";
import { relativeUrl } from "../../resolver/url";
import { attributeDeclOf, specifiedAttributesOf } from "../../tree/attributes";
import { declarationOf, Namespaces, prefixesInValue, prefixOf } from "../../tree/namespaces";
import { AttributeFlag, Flag, Info, Kind, Row } from "../../tree/rows";
import { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import { MARKUP_COST, Size } from "../budget";
import { NameTable } from "../name-table";
import { IncludedDtds } from "./included-dtds";
import { Infoset, type Inheritance, inheritanceOf } from "./infoset";
import type { Resources } from "./resources";

/** The cost of the first copy of a row, in characters of expansion. Each level of inclusion copies the row again. */
const COPY_COST = 2;

/** A document that rows are copied from, and how its positions and names map to those of the result. */
export interface CopySource {
  readonly infoset: Infoset;
  /** The amount to add to its positions. */
  readonly shift: number;
  /** Maps its name IDs to those of the result. */
  readonly nameIds: (number | undefined)[];
  /** The rows of its skipped references. */
  readonly skippedRows: readonly number[];
}

/** The `xi:include` element being replaced. `start` and `end` are positions in the result. */
export interface IncludeSite {
  readonly span: Span;
  readonly start: number;
  readonly end: number;
}

/** Builds the tree of a document with its inclusions, by copying rows from the parsed documents. */
export class ResultBuilder {
  /** The including document. */
  readonly own: CopySource;
  /** The parent of the next node. */
  #parent: number = Row.Document;
  readonly #tree: Tree;
  readonly #table: NodeTable;
  readonly #names = new NameTable();
  readonly #included = new Map<number, string | null>();
  readonly #dtds: IncludedDtds;
  readonly #guessedElements = new Set<number>();
  readonly #ids = new Set<number>();
  readonly #copySources = new Map<Infoset, CopySource>();
  readonly #namespaces: Namespaces;
  readonly #inheritance: Inheritance;
  #depth: number = 0;
  /** The row count at the last start or end of an inclusion. Text added at that point joins the preceding text. */
  #rowsAtBoundary: number = -1;

  constructor(
    private readonly resources: Resources,
    source: Infoset,
  ) {
    const { tree } = source;
    const table = (this.#table = new NodeTable(tree.table.count, this.#names.texts, resources.sources));
    table.textEntities = tree.table.textEntities;
    table.included = this.#included;
    this.own = newCopySource(source, resources.positionShiftOf(source, tree.table.startPoint(Row.Document)));
    table.append(Kind.Document, Row.None, 0, this.own.shift, 0);
    const { skipped, entities } = (this.#dtds = new IncludedDtds(resources, tree.dtd));
    this.#tree = { ...tree, table, skipped, inclusions: { unexpanded: tree, entities } };
    this.#namespaces = new Namespaces(this.#tree);
    this.#inheritance = inheritanceOf(this.#tree);
  }

  /**
   * Nodes that a document includes from itself get new positions, so that the editor does not take them for originals.
   */
  copySourceOf(infoset: Infoset, span: Span): CopySource {
    let copySource = this.#copySources.get(infoset);
    if (copySource !== undefined) return copySource;
    const { resources, own } = this;
    const shift =
      infoset === own.infoset ? resources.addPositions(infoset, span) : resources.positionShiftOf(infoset, span);
    this.#copySources.set(infoset, (copySource = newCopySource(infoset, shift)));
    for (const entity of infoset.tree.inclusions?.entities.values() ?? []) this.#dtds.addEntity(entity, span);
    return copySource;
  }

  get count(): number {
    return this.#table.count;
  }

  /** Returns the kinds of the document's children from row `first` on. */
  kindsFrom(first: number): Kind[] {
    const kinds: Kind[] = [];
    for (let row = first; row < this.count; row = this.#table.after(row)) kinds.push(this.#table.kind(row));
    return kinds;
  }

  /** Notes that an inclusion starts or ends here. */
  markBoundary(): void {
    this.#rowsAtBoundary = this.count;
  }

  /** Copies a start tag. Here and below, `site` is set if the node is a top-level node of an inclusion. */
  startElement(from: CopySource, element: number, site: IncludeSite | null): void {
    const { infoset } = from;
    const { p } = this.resources;
    if (++this.#depth > p.limits.maxDepth)
      p.exceed("maxDepth", "with what is included, elements are nested too deeply", infoset.table.tagName(element));
    const added = site === null ? new Map<string, string>() : this.#fixUps(infoset, element, site.span);
    const copy = (this.#parent = this.#copyRow(from, element, site));
    if (infoset.guessedElements.has(element)) this.#guessedElements.add(copy);
    this.#copyAttributes(from, element, added);
  }

  endElement({ infoset, shift }: CopySource, element: number): void {
    this.#table.close(this.#parent, infoset.table.end(element) + shift);
    this.#parent = this.#table.parent(this.#parent);
    this.#depth--;
  }

  copyLeaf(from: CopySource, row: number, site: IncludeSite | null): void {
    const { table } = from.infoset;
    const kind = table.kind(row);
    if (kind === Kind.Doctype && site !== null) return;
    if (kind === Kind.Text && (site !== null || this.#continuesText)) {
      this.#spendOnCopy(from.infoset, row);
      const [start, end] = [table.start(row) + from.shift, table.end(row) + from.shift];
      this.#appendText(table.value(row), table.hasFlag(row, Flag.Blank), site ?? { start, end });
      return;
    }
    const copy = this.#copyRow(from, row, site);
    // The result can expand only the including document's entities, so store the expanded text.
    if (kind === Kind.Text && table.textEntities !== null && table.textEntities !== this.#table.textEntities)
      this.#setValue(copy, table.value(row));
  }

  addText(value: string, site: IncludeSite): void {
    if (value !== "") this.#appendText(value, spaceAfter(value, 0) === value.length, site);
  }

  /** Adds a stand-in for a failed inclusion. Like an unread entity, it matches any content. */
  addGap({ start, end }: IncludeSite): void {
    this.#table.append(Kind.EntityReference, this.#parent, 0, start, end);
  }

  finish(): Infoset {
    const table = this.#table;
    table.close(Row.Document, this.own.infoset.table.end(Row.Document) + this.own.shift);
    table.trim();
    const { p, unread } = this.resources;
    return new Infoset({ ...this.#tree, unread, allowance: p.budget.allowance }, this.#guessedElements, this.#ids);
  }

  get #continuesText(): boolean {
    const last = this.count - 1;
    const table = this.#table;
    return this.count === this.#rowsAtBoundary && table.isText(last) && table.parent(last) === this.#parent;
  }

  #appendText(value: string, isBlank: boolean, { start, end }: Pick<IncludeSite, "start" | "end">): void {
    // White space outside the root element is not a node.
    if (isBlank && this.#parent === Row.Document) return;
    this.resources.p.keep(Size.String + value.length);
    this.#table.joinText(value, isBlank ? Flag.Blank : Flag.None, this.#parent, start, end);
    this.#included.set(this.count - 1, null);
  }

  /** Returns the attributes that keep the namespaces, base URI and language of an included element, by name. */
  #fixUps(from: Infoset, element: number, span: Span): Map<string, string> {
    const { base, language } = from.inheritance(element);
    const outer = this.#inheritance(this.#parent);
    this.resources.checkLengths([outer.base, base], span);
    const specified = new Set(specifiedAttributesOf(from.tree, element).map(({ name }) => name));
    const has = (name: string): boolean =>
      specified.has(name) || attributeDeclOf(from.tree, element, name)?.defaultValue != null;
    const added = new Map<string, string>();

    // 4.5.4 Namespace Fixup
    const namespaces = this.#namespaces.advance(this.count);
    for (const prefix of prefixesIn(from, element)) {
      const uri = from.namespaces.lookup(prefix, element)?.uri ?? "";
      const isSame = uri === (namespaces.lookup(prefix, this.#parent)?.uri ?? "");
      const name = declarationOf(prefix);
      if (!isSame && (uri !== "" || prefix === "") && !has(name)) added.set(name, uri);
    }
    // 4.5.5 Base URI Fixup. An existing `xml:base` is replaced, because it is relative to a different base.
    if (base !== null && (base !== outer.base || has("xml:base"))) added.set("xml:base", relativeUrl(base, outer.base));
    // 4.5.6 Language Fixup
    if (!has("xml:lang") && language.toLowerCase() !== outer.language.toLowerCase()) added.set("xml:lang", language);

    let cost = from.table.after(element) - element + outer.language.length;
    for (const [name, value] of added) cost += name.length + value.length;
    this.resources.spend(cost, () => span);
    return added;
  }

  /** Added attributes come first, because the end of a start tag is computed from its last attribute. */
  #copyAttributes(from: CopySource, element: number, added: Map<string, string>): void {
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
      this.resources.spend(MARKUP_COST, () => table.tagName(element));
      this.#table.append(info, this.#parent, this.#table.store(value), position, position);
    }
    for (let row = element + 1; row < end; row++) {
      const copy = this.#copyRow(from, row, null);
      if (from !== this.own && infoset.isId(row)) this.#ids.add(copy);
      const value = table.name(row) === "xml:base" ? base : hasOtherDtd ? this.#dtds.typedValue(tree, row) : undefined;
      if (value !== undefined) this.#setValue(copy, value);
    }
  }

  #setValue(row: number, value: string): void {
    this.resources.p.keep(Size.String + value.length);
    this.#table.setValue(row, value);
  }

  #copyRow(from: CopySource, row: number, site: IncludeSite | null): number {
    const { infoset, shift, nameIds, skippedRows } = from;
    const { table, tree } = infoset;
    this.#spendOnCopy(infoset, row);
    const nameId = table.nameId(row);
    const id = nameId === 0 ? 0 : (nameIds[nameId] ??= this.#names.intern(table.name(row)).id);
    const copy = this.#table.appendFrom(table, row, shift, id, this.#parent);
    if (site !== null || table.included?.has(row) === true) this.#included.set(copy, infoset.inheritance(row).base);
    for (let index = lowerBound(skippedRows, row); skippedRows.at(index) === row; index++)
      this.#dtds.addSkipped(tree, tree.skipped[index], copy);
    return copy;
  }

  #spendOnCopy({ table, copied }: Infoset, row: number): void {
    let length = 0;
    if (!table.isElement(row))
      length = table.hasFlag(row, Flag.Stored) ? table.value(row).length : table.end(row) - table.start(row);
    this.resources.spend(copied[row] === 0 ? COPY_COST : MARKUP_COST + length, () => table.span(row));
    copied[row] = 1;
  }
}

function newCopySource(infoset: Infoset, shift: number): CopySource {
  const skippedRows = infoset.tree.skipped.map(({ row }) => row);
  return { infoset, shift, nameIds: [], skippedRows };
}

/** Returns the prefixes used in an element and its descendants, with "" for the default namespace. */
function prefixesIn(from: Infoset, element: number): Set<string> {
  const { table } = from;
  const prefixes = new Set<string>();
  const inherits = table.parent(element) !== Row.Document && from.namespaces.hasAny;
  for (let row = element, end = table.after(element); row < end; row++) {
    if (inherits) for (const prefix of prefixesInValue(table, row)) prefixes.add(prefix);
    if (table.isElement(row)) prefixes.add(prefixOf(table.name(row)));
    else if (table.kind(row) === Kind.Attribute && prefixOf(table.name(row)) !== "")
      prefixes.add(prefixOf(table.name(row)));
  }
  return prefixes;
}

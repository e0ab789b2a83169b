import { replaceReferences, type TextEntity } from "../base/characters/normalize";
import type { Finding } from "../base/diagnostics/finding";
import type { Source, Span } from "../base/text/source";
import type { Declarations, EntityDecl } from "../schema/dtd/declarations";
import type { UnreadEntity } from "../schema/dtd/types";
import type { Cut } from "../tree/cut";
import { ElementFlag, Flag, Info, Kind, Row } from "../tree/rows";
import { Sources } from "../tree/sources";
import { NodeTable } from "../tree/table";
import type { Doctype, SkippedReference, Tree, TreeOptions, XmlDeclaration } from "../tree/tree";
import { defaultsCost, expansionCost, Size } from "./budget";
import { positionIn, shiftOf } from "./input";
import type { Name } from "./name-table";
import type { Scanner } from "./scanner";

/** Dense data files have a row for every 14 characters, so few tables have to grow. */
const CHARACTERS_PER_ROW = 12;
/**
 * Replacement text that can stay inside a text node: it is short, is not blank, and has no markup and no part of "]]>".
 */
const ONLY_CHARACTERS = /^(?=[^<&\]]{1,256}$)[ \t\r\n]*[^ \t\r\n]/;
/** A longer reference always ends a text node, whatever its entity holds. */
export const LONGEST_TEXT_REFERENCE = 64;

/**
 * Appends a row for each node that the grammar finds. Each `start` is an offset in the scanner's input, and the node
 * ends at the cursor. Only this class and the fast path make rows from text, and they record all that later stages
 * need, such as where a tag ends and which nodes came from an entity.
 */
export class Builder {
  readonly table: NodeTable;
  readonly unread: UnreadEntity[] = [];
  /** The row that new nodes are children of. */
  parent: number = Row.Document;
  /** By the number of an element's name: the cost of its attribute defaults, once that is known. */
  readonly #defaultsCosts: (number | undefined)[] = [];
  readonly #skipped: SkippedReference[] = [];
  #doctype: Doctype | null = null;
  #dtd: Declarations | null = null;
  /** The number of rows at the last entity boundary. Text that starts there may continue the text before it. */
  #rowsAtBoundary: number = -1;
  /** The position of the last text that starts with a reference to a text entity. */
  #textFromEntity: number = -1;
  #rootOrNext: number = 0;

  constructor(
    private readonly scanner: Scanner,
    expectedLength: number,
  ) {
    this.table = new NodeTable(Math.floor(expectedLength / CHARACTERS_PER_ROW) + 8, scanner.names.texts, new Sources());
    this.table.sources.add(scanner.input.file);
    this.table.append(Kind.Document, Row.None, 0, 0, 0);
  }

  /** Whether text at the cursor can be kept as a range of its file. Next to an entity, it may continue another text. */
  get takesRanges(): boolean {
    return this.scanner.input.origin === null && this.table.count !== this.#rowsAtBoundary;
  }

  /** Whether such a range may also hold references to the table's `textEntities`. */
  get takesTextEntities(): boolean {
    const { input, limits } = this.scanner;
    return this.table.textEntities !== null && this.takesRanges && input.depth < limits.maxEntityDepth;
  }

  /** Null until the whole DTD has been read. */
  get finishedDtd(): Declarations | null {
    return this.#dtd;
  }

  /** The row of the root element, or `Row.None` until it starts. */
  get root(): number {
    const { table } = this;
    while (this.#rootOrNext < table.count && table.kind(this.#rootOrNext) !== Kind.Element) this.#rootOrNext++;
    return this.#rootOrNext < table.count ? this.#rootOrNext : Row.None;
  }

  get hasRoot(): boolean {
    return this.root !== Row.None;
  }

  /** `doctype` is null if the DTD is only that of the `externalSubset` option. */
  dtd(dtd: Declarations, doctype: Doctype | null): void {
    this.#dtd = dtd;
    this.#doctype = doctype;
    if (doctype !== null) this.#append(Kind.Doctype, 0, doctype.span.start);
  }

  startElement({ id }: Name, start: number): void {
    // A default is not stored for each element, but every reader meets it again, so each use counts as expansion.
    const cost = this.defaultsCostOf(id);
    if (cost > 0) this.scanner.spend(cost, start);
    this.parent = this.#append(Kind.Element | (id << Info.NameShift), 0, start);
  }

  /** Takes back the element whose start tag is being read, so that it can be read again. */
  discardElement(): void {
    const { table, parent } = this;
    this.parent = table.parent(parent);
    table.count = parent;
    this.#rootOrNext = Math.min(this.#rootOrNext, parent);
    this.discardSkipped();
  }

  /** Forgets the references that were skipped in the attribute that is being read. */
  discardSkipped(): void {
    while ((this.#skipped.at(-1)?.row ?? Row.None) >= this.table.count) this.#skipped.pop();
  }

  /** `value` is null if it can be read from the text, where it starts at `valueStart`. */
  attribute({ id }: Name, start: number, valueStart: number, value: string | null): void {
    const { scanner } = this;
    const info = Kind.Attribute | (id << Info.NameShift);
    if (value !== null) {
      this.#appendStored(info, value, start);
    } else if (scanner.input.origin === null) {
      this.#append(info | Flag.Raw, scanner.input.base + valueStart, start);
    } else {
      this.#appendStored(info, scanner.keepValue(valueStart), start);
    }
  }

  /** `space` is how much white space the tag has before its ">". */
  endStartTag(space: number): void {
    if (space > 0) this.table.setTagSpace("start", this.parent, space);
  }

  endEmptyElement(): void {
    this.table.setFlag(this.parent, ElementFlag.EmptyTag);
    this.endElement(0);
  }

  endElement(space: number): void {
    const { table, parent } = this;
    if (space > 0) table.setTagSpace("end", parent, space);
    table.close(parent, this.#endPosition());
    this.parent = table.parent(parent);
  }

  /** Character data, with any character references and predefined entities in it. `isBlank` if it matches S. */
  text(start: number, isBlank: boolean): void {
    const blank = isBlank ? Flag.Blank : Flag.None;
    const position = this.scanner.input.base + start;
    const origin = position === this.#textFromEntity ? Flag.FromEntity : Flag.None;
    if (this.takesRanges) this.#append(Kind.Text | Flag.Raw | blank | origin, position, start);
    else this.#joinText(start, blank);
  }

  cdata(start: number): void {
    this.#appendLeaf(Kind.Cdata, start, start + "<![CDATA[".length, "]]>");
  }

  comment(start: number): void {
    this.#appendLeaf(Kind.Comment, start, start + "<!--".length, "-->");
  }

  instruction(target: string, start: number, dataStart: number): void {
    this.#appendLeaf(Kind.Instruction | (this.#idOf(target) << Info.NameShift), start, dataStart, "?>");
  }

  /** A reference in content to an entity that is not predefined. */
  reference(start: number): void {
    this.table.setFlag(this.parent, ElementFlag.HasReference);
    this.listReference(start, this.scanner.pos);
  }

  listReference(start: number, end: number): void {
    const { input } = this.scanner;
    if (input.origin === null)
      this.table.sources.addReference(input.file, shiftOf(input) + start, shiftOf(input) + end);
  }

  /** The cost of the reference in this range, or null if it is not to one of the table's `textEntities`. */
  costOfTextEntity(start: number, end: number): number | null {
    return this.table.textEntities?.get(this.scanner.text.slice(start + "&".length, end - ";".length))?.cost ?? null;
  }

  /** A reference to one of the `textEntities`, inside the text that is being read. */
  textReference(start: number, end: number, isFirst: boolean): void {
    this.listReference(start, end);
    if (isFirst) this.#textFromEntity = this.scanner.input.base + start;
  }

  /** The scanner has entered an entity in content. If it holds only characters, later references need not enter it. */
  startEntity({ name, value }: EntityDecl): void {
    this.entityBoundary();
    if (value === null || this.table.textEntities?.has(name) === true) return;
    if (name.length + "&;".length > LONGEST_TEXT_REFERENCE || !ONLY_CHARACTERS.test(value)) return;
    (this.table.textEntities ??= new Map<string, TextEntity>()).set(name, { text: value, cost: expansionCost(value) });
  }

  /** The scanner has entered or left an entity in content. */
  entityBoundary(): void {
    this.#rowsAtBoundary = this.table.count;
  }

  /** A reference in content whose entity is not declared, or was not read. */
  unexpandedReference(name: string, start: number): void {
    this.#append(Kind.EntityReference | (this.#idOf(name) << Info.NameShift), 0, start);
  }

  /** Records why a reference in the next attribute or node is not expanded. */
  skippedReference(name: string, span: Span, unread: Finding | null): void {
    this.#skipped.push({ row: this.table.count, name, span, unread });
  }

  unreadEntity(entity: UnreadEntity): void {
    this.unread.push(Object.freeze(entity));
  }

  /** Registers an external entity that nodes will come from, and returns the position of its first character. */
  externalEntity(source: Source): number {
    return this.table.sources.add(source);
  }

  endDocument(xmlDeclaration: XmlDeclaration | null, options: TreeOptions): Tree {
    const { table, scanner } = this;
    table.close(Row.Document, scanner.pos);
    table.trim();
    return this.treeSoFar(xmlDeclaration, options);
  }

  /**
   * Makes the rows readable while elements are still open: each of those then holds all later rows, and has no length.
   */
  pause(): void {
    const { table } = this;
    for (let row = this.parent; row !== Row.None; row = table.parent(row)) table.close(row, table.start(row));
  }

  /** Renumbers the rows that it remembers, after a cut. */
  moveWith(cut: Cut): void {
    this.parent = cut.row(this.parent);
    this.#rootOrNext = 0;
    this.#textFromEntity = -1;
    this.#rowsAtBoundary = this.#rowsAtBoundary < cut.firstKept ? -1 : cut.row(this.#rowsAtBoundary);
    for (const { row, name, span, unread } of this.#skipped.splice(0)) {
      const moved = unread && { ...unread, span: cut.span(unread.span) };
      if (row >= cut.firstKept) this.#skipped.push({ row: cut.row(row), name, span: cut.span(span), unread: moved });
    }
  }

  /** Once the root has started, the tree that this returns also shows the rows and references that are added later. */
  treeSoFar(xmlDeclaration: XmlDeclaration | null, options: TreeOptions): Tree {
    const { table } = this;
    const { allowance } = this.scanner.budget;
    const [doctype, dtd, skipped, unread] = [this.#doctype, this.#dtd, this.#skipped, this.unread];
    return { table, options, xmlDeclaration, doctype, dtd, skipped, unread, allowance };
  }

  defaultsCostOf(id: number): number {
    if (this.#dtd === null) return 0;
    while (this.#defaultsCosts.length <= id) this.#defaultsCosts.push(undefined);
    return (this.#defaultsCosts[id] ??= defaultsCost(this.#dtd.attributes.get(this.table.names[id])));
  }

  #idOf(name: string): number {
    return this.scanner.names.intern(name).id;
  }

  #joinText(start: number, blank: Flag): void {
    const { scanner, table, parent } = this;
    const value = replaceReferences(scanner.slice(start));
    const flags = scanner.input.origin === null ? blank : blank | Flag.FromEntity;
    scanner.keep(Size.String + value.length);
    table.joinText(value, flags, parent, positionIn(scanner.input, start), this.#endPosition());
  }

  #appendLeaf(info: number, start: number, dataStart: number, closer: string): void {
    const { scanner } = this;
    if (scanner.input.origin === null) {
      this.#append(info | Flag.Raw, scanner.input.base + dataStart, start);
    } else {
      scanner.keep(Size.String);
      this.#appendStored(info, scanner.slice(dataStart, scanner.pos - closer.length), start);
    }
  }

  #appendStored(info: number, value: string, start: number): void {
    this.#append(info | Flag.Stored, this.table.store(value), start);
  }

  #append(info: number, link: number, start: number): number {
    const { table, parent, scanner } = this;
    const { base, origin } = scanner.input;
    if (origin === null) return table.append(info, parent, link, base + start, base + scanner.pos);
    return table.append(info | Flag.FromEntity, parent, link, base + origin.start, base + origin.end);
  }

  #endPosition(): number {
    const { base, origin } = this.scanner.input;
    return base + (origin === null ? this.scanner.pos : origin.end);
  }
}

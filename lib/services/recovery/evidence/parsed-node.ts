import type { Span } from "../../../base/text/source";
import { extendToOwnLine, spaceAfter, spaceBefore } from "../../../base/text/whitespace";
import type { Parser } from "../../../parser/parser";
import type { Meter } from "../../../schema/meter";
import { type Child, childName, childrenOf, GAP, TEXT } from "../../../tree/children";
import { ElementFlag, Flag, Kind, Row } from "../../../tree/rows";
import type { NodeTable } from "../../../tree/table";
import type { Matcher } from "../../../validator/matcher";
import { EDGE } from "../../fix/usage";
import { indentWidthAt } from "./layout";
import type { Models } from "./models";
import type { Survey } from "./survey";

/**
 * An element may have any number of children, so recovery judges it by a sample. A gap stands for the omitted children.
 */
export const SAMPLE_SIZE = 32;

/** The part of `Recovery` that a node is judged by. */
interface Evidence {
  readonly p: Parser;
  readonly text: string;
  readonly table: NodeTable;
  readonly models: Models;
  readonly survey: Survey;
  readonly searchMeter: Meter;
  node(row: number, name?: string): ParsedNode;
  isAlwaysEmpty(name: string): boolean;
}

/** A node as it has been read, with the evidence about it. Its row is `Row.None` if it is only supposed. */
export class ParsedNode implements Child {
  #indent: number | null | undefined;

  constructor(
    readonly r: Evidence,
    readonly row: number,
    readonly name: string,
    readonly last: number = row,
  ) {}

  // The tree

  get parent(): ParsedNode {
    return this.r.node(this.r.table.parent(this.row));
  }

  get attributeCount(): number {
    return this.r.table.afterAttributes(this.row) - this.row - 1;
  }

  /** The element must be closed. */
  children(): ParsedNode[] {
    return childrenOf(this.r.table, this.row).map(({ row, name, last }) => new ParsedNode(this.r, row, name, last));
  }

  /** Returns the last children before the row `end`. An open element reaches to the end of the table. */
  lastChildren(maxCount: number = SAMPLE_SIZE, end: number = this.r.table.count): ParsedNode[] {
    const { r, row: element } = this;
    const { table } = r;
    const children: ParsedNode[] = [];
    let row = end - 1;
    while (row > element && table.parent(row) !== element) row = table.parent(row);
    for (let seen = 0; row > element && table.kind(row) !== Kind.Attribute; row = table.previousSibling(row)) {
      if (++seen > 4 * maxCount || children.length === maxCount) return [r.node(Row.None, GAP), ...children.reverse()];
      const name = childName(table, row);
      if (name !== null) children.push(r.node(row, name));
    }
    return children.reverse();
  }

  // The layout

  /** Whether the node is written in the text that is being read, and does not come from an entity or another file. */
  get isInCurrentText(): boolean {
    const { r, row } = this;
    if (row === Row.None || r.p.input.origin !== null || r.table.hasFlag(row, Flag.FromEntity)) return false;
    return this.offset >= 0 && this.offset <= r.text.length;
  }

  /** Its start in the current text. */
  get offset(): number {
    return this.r.table.start(this.row) - this.r.p.input.base;
  }

  /** Null if the node does not start a line. It is kept, since a search asks for it with each guess. */
  get indent(): number | null {
    const { text } = this.r;
    if (this.#indent === undefined)
      this.#indent = this.isInCurrentText ? indentWidthAt(text, spaceAfter(text, this.offset)) : null;
    return this.#indent;
  }

  get isEmptyTag(): boolean {
    return this.r.table.hasFlag(this.row, ElementFlag.EmptyTag);
  }

  get startTag(): Span {
    return this.r.table.startTag(this.row);
  }

  /** Null if the element has no end tag in the current text. */
  get endTagStart(): number | null {
    return this.isInCurrentText && !this.isEmptyTag ? this.r.table.endTag(this.row).start : null;
  }

  get endPoint(): Span {
    return this.r.table.endPoint(this.last);
  }

  /** Whether the start tag has a line to itself. */
  get hasOwnLine(): boolean {
    const { start, end } = this.startTag;
    return extendToOwnLine(this.r.text, start, end)[1] > end;
  }

  /** Whether the element stands in running text. */
  get isInline(): boolean {
    return this.parent.holdsText && !this.hasOwnLine;
  }

  /** Whether only white space stands between the end of the element and `offset`. */
  endsRightBefore(offset: number): boolean {
    return this.isInCurrentText && this.endPoint.end === spaceBefore(this.r.text, offset);
  }

  /** Whether the element and an end tag at `offset` are equally indented. True if one of them does not start a line. */
  isAlignedWith(offset: number | null): boolean {
    const other = offset === null ? null : indentWidthAt(this.r.text, offset);
    return other === null || other === (this.indent ?? other);
  }

  // What the schema and the rest of the document say about such elements

  get model(): Matcher {
    return this.r.models.of(this.name);
  }

  /** Whether such elements have text of their own, by the schema or else by the document. */
  get holdsText(): boolean {
    const { survey } = this.r;
    const { model, name } = this;
    return model.isStrict ? model.allows(TEXT) : survey.countIn(name, TEXT) > 0;
  }

  /** How many such elements the survey has seen with all their children, and how many of these are empty. */
  get examples(): number {
    return this.r.survey.countIn(this.name, EDGE);
  }

  get emptyExamples(): number {
    return this.r.survey.countEmpty(this.name);
  }

  isSeenWith(child: string): boolean {
    return this.r.survey.countIn(this.name, child) > 0;
  }

  isSeenWithPair(first: string, second: string): boolean {
    return this.r.survey.countPairs(this.name, first, second) > 0;
  }

  /** How unusual these children are: about 1 for each of up to two new kinds, and 1 more for new text. */
  noveltyOf(children: readonly Child[]): number {
    const newKinds = new Set(children.map(({ name }) => name).filter((name) => name !== GAP && !this.isSeenWith(name)));
    const isTextNew = newKinds.has(TEXT) && this.examples > this.emptyExamples;
    return Math.min(2, newKinds.size) * Math.min(1.5, this.r.survey.bitsOfNewChild(this.name) / 3) + Number(isTextNew);
  }
}

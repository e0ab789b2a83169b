import { fail } from "../../base/diagnostics/finding";
import { attributeValueOf } from "../../tree/attributes";
import { type Child, childName, childrenOf, GAP, TEXT } from "../../tree/children";
import { localNameOf, Namespaces } from "../../tree/namespaces";
import { Flag, Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import { firstGapOf, ownTypesOf } from "../../validator/dtd/own-dtd";
import { standaloneForbidsSpace } from "../../validator/dtd/standalone";
import type { ElementTypes } from "../../validator/element-types";
import { type Vocabulary, vocabularyOf } from "./text-elements";

export const DEFAULT_INDENT = "  ";
export const WIDEST_INDENT = 16;

/** Bit flags for what is known of the white space in an element. */
const enum SpaceFlag {
  Known = 1,
  /** `xml:space="preserve"` is in force. */
  Preserved = 2,
  /** The element has or may have text, or stands in text and is not declared to hold only elements. */
  InText = 4,
  /** The element is declared to hold only elements, or there is no schema and it has no text. */
  Ignorable = 8,
}

/**
 * Without a schema: whether an element that has no text is still likely to be meant for text, or to stand in such an
 * element.
 */
const enum LikelyUse {
  Unknown,
  Layout,
  Text,
}

const indentations = new WeakMap<Tree, Indentation>();

/** Cached for each tree, so that a call for each of many siblings does not examine them all again. */
export function indentationOf(tree: Tree): Indentation {
  const indentation = indentations.get(tree) ?? new Indentation(tree, ownTypesOf(tree));
  indentations.set(tree, indentation);
  return indentation;
}

/**
 * Tells where white space is only layout. This is the one rule for `reindent`, `serialize`, `toObject` and the lines
 * that `edit` adds.
 */
export class Indentation {
  readonly #states: Uint8Array;
  /** Whether there is no schema to go by. A DTD that only declares entities says nothing of content. */
  readonly #isGuess: boolean;
  #likely: Uint8Array | null = null;
  /** The numbers of the names of the elements that have text. */
  #namesWithText: ReadonlySet<number> | null = null;
  #namespaces: Namespaces | null = null;
  #rootName: string | null = null;
  #isFlat: boolean | null = null;

  constructor(
    private readonly tree: Tree,
    private readonly types: ElementTypes,
  ) {
    this.#isGuess = !types.schema.isComplete || types.schema.elementNames.length === 0;
    this.#states = new Uint8Array(tree.table.count);
    this.#states[Row.Document] = SpaceFlag.Known | SpaceFlag.Ignorable;
  }

  /** Whether the document has no schema to go by, and no layout either: no line end stands between two of its tags. */
  get isFlat(): boolean {
    return (this.#isFlat ??= this.#isGuess && !this.#hasLayout());
  }

  /**
   * Whether children that share a line may be put on lines of their own. Without a schema they may be the halves of a
   * word.
   */
  get addsLines(): boolean {
    return !this.#isGuess || this.isFlat;
  }

  /** Whether the white space between the children of an element, or of the document, can change. */
  isIgnorableIn(parent: number): boolean {
    return (this.#stateOf(parent) & SpaceFlag.Ignorable) !== 0 && !(this.#isGuess && this.#isLikelyText(parent));
  }

  /** Whether the white space in an element is part of some text. */
  isTextIn(element: number): boolean {
    return (this.#stateOf(element) & (SpaceFlag.Preserved | SpaceFlag.InText)) !== 0;
  }

  /** Whether an element that is likely meant for text has a space within a line, as in `<i>E. coli</i> <b>K12</b>`. */
  partsWordsIn(element: number): boolean {
    const { table } = this.tree;
    for (let row = table.firstChild(element); row !== Row.None; row = table.nextSibling(row))
      if (isSpaceInLine(table, row)) return this.#isMeantForText(element);
    return false;
  }

  /**
   * Whether the children of an element and its end tag get lines of their own. Without a declaration, that takes a
   * child element.
   */
  hasLines(element: number): boolean {
    const { table } = this.tree;
    if (table.firstChild(element) === Row.None || !this.isIgnorableIn(element)) return false;
    if (this.isFlat && this.#hasPhrase(element)) return false;
    const isDeclared = this.types.of(element).content !== "undeclared";
    for (let row = table.firstChild(element); row !== Row.None; row = table.nextSibling(row))
      if (isDeclared ? !isSpaceInLine(table, row) : table.kind(row) === Kind.Element) return true;
    return false;
  }

  #hasLayout(): boolean {
    const { table } = this.tree;
    for (let row = Row.Document + 1; row < table.count; row++) {
      if (table.kind(row) !== Kind.Text || !table.hasFlag(row, Flag.Blank) || this.isTextIn(table.parent(row)))
        continue;
      const isAlone = table.nextSibling(row) === Row.None && table.previousSibling(row) === Row.None;
      if (!isAlone && !isSpaceInLine(table, row)) return true;
    }
    return false;
  }

  #isLikelyText(element: number): boolean {
    const { table } = this.tree;
    const likely = (this.#likely ??= new Uint8Array(table.count).fill(LikelyUse.Layout, 0, Row.Document + 1));
    const unknown: number[] = [];
    for (let row = element; likely[row] === (LikelyUse.Unknown as number); row = table.parent(row)) unknown.push(row);
    for (const row of unknown.reverse())
      likely[row] = this.#isMeantForText(row) ? LikelyUse.Text : likely[table.parent(row)];
    return likely[element] === (LikelyUse.Text as number);
  }

  #isMeantForText(element: number): boolean {
    const { table } = this.tree;
    if ((this.#namesWithText ??= namesWithText(table)).has(table.nameId(element))) return true;
    return this.#vocabularyOf(element).text.has(localNameOf(table.name(element)));
  }

  #hasPhrase(element: number): boolean {
    const { table } = this.tree;
    const { phrases } = this.#vocabularyOf(element);
    const isPhrase = ({ name }: Child): boolean => phrases?.has(localNameOf(name)) === true;
    return phrases !== undefined && childrenOf(table, element).some(isPhrase);
  }

  #vocabularyOf(element: number): Vocabulary {
    const { tree } = this;
    const { table } = tree;
    this.#namespaces ??= new Namespaces(tree).advance(table.count);
    this.#rootName ??= childrenOf(table, Row.Document)[0].name;
    return vocabularyOf(this.#namespaces.ofElement(table.name(element), element)?.uri, this.#rootName);
  }

  #stateOf(element: number): number {
    const { table } = this.tree;
    const states = this.#states;
    const unknown: number[] = [];
    for (let row = element; states[row] === 0; row = table.parent(row)) unknown.push(row);
    for (const row of unknown.reverse()) states[row] = this.#workOut(row, states[table.parent(row)]);
    return states[element];
  }

  #workOut(element: number, outer: number): number {
    const { tree } = this;
    const { content } = this.types.of(element);
    const isElementContent = content === "children";
    const space = attributeValueOf(tree, element, "xml:space");
    let state = SpaceFlag.Known;
    if (space === "preserve" || (space !== "default" && (outer & SpaceFlag.Preserved) !== 0))
      state |= SpaceFlag.Preserved;
    if (!isElementContent) state |= content === "mixed" ? SpaceFlag.InText : outer & SpaceFlag.InText;
    if (this.#hasText(element, !isElementContent)) state |= SpaceFlag.InText;
    const mayChange =
      content === "undeclared" ? this.#isGuess : isElementContent && !standaloneForbidsSpace(tree, element);
    return mayChange && state === SpaceFlag.Known ? state | SpaceFlag.Ignorable : state;
  }

  #hasText(element: number, countsUnread: boolean): boolean {
    const { table } = this.tree;
    for (let row = table.firstChild(element); row !== Row.None; row = table.nextSibling(row)) {
      const name = childName(table, row);
      if (name === TEXT || (name === GAP && countsUnread)) return true;
    }
    return false;
  }
}

function namesWithText(table: NodeTable): Set<number> {
  const names = new Set<number>();
  for (let row = Row.Document + 1; row < table.count; row++)
    if (table.kind(row) !== Kind.Element && childName(table, row) !== null) names.add(table.nameId(table.parent(row)));
  return names;
}

function isSpaceInLine(table: NodeTable, row: number): boolean {
  return table.kind(row) === Kind.Text && !table.value(row).includes("\n");
}

/** A comment at the end of another node's line is about that node, and so stays beside it. */
export function isTrailingComment(spaceBefore: string, spaceAfter: string): boolean {
  return !/[\r\n]/.test(spaceBefore) && /[\r\n]/.test(spaceAfter);
}

/** One level of indentation, given as its text or as a number of spaces. */
export function checkIndent(indent: unknown): string {
  if (typeof indent === "string" && indent.length <= WIDEST_INDENT && /^[ \t]*$/.test(indent)) return indent;
  if (typeof indent === "number" && Number.isInteger(indent) && indent >= 0 && indent <= WIDEST_INDENT)
    return " ".repeat(indent);
  throw new TypeError(`indent must be up to ${WIDEST_INDENT} spaces or tabs, or a number of spaces`);
}

/**
 * Fails if a part of the DTD is missing, as that part could declare any element to hold text, or give it `xml:space`.
 */
export function requireWholeDtd(tree: Tree): void {
  const gap = firstGapOf(tree);
  if (gap === null) return;
  const lead = "only the whole DTD tells where white space is safe to change, and ";
  fail({ ...gap, message: lead + gap.message, facts: gap.facts && { ...gap.facts, head: lead + gap.facts.head } });
}

import { pastLimit } from "../../base/diagnostics/facts";
import { fail } from "../../base/diagnostics/finding";
import { isUnknown } from "../../schema/schema";
import type { XmlSchema } from "../../schema/types";
import { attributeValueOf } from "../../tree/attributes";
import { childName, childrenOf, GAP, TEXT } from "../../tree/children";
import { localNameOf, Namespaces } from "../../tree/namespaces";
import { Flag, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import { inherited } from "../../tree/walk";
import { firstGapOf, typesOf } from "../../validator/dtd/own-dtd";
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
  Layout = 1,
  Text,
}

const indentations = new WeakMap<Tree, Indentation>();

/** Cached for each tree, so that a call for each of many siblings does not examine them all again. */
export function indentationOf(tree: Tree, schema: XmlSchema | undefined): Indentation {
  let indentation = indentations.get(tree);
  if (indentation === undefined || indentation.schema !== schema)
    indentations.set(tree, (indentation = new Indentation(tree, schema)));
  return indentation;
}

/**
 * Tells where white space is only layout. This is the one rule for `reindent`, `serialize`, `toObject` and the lines
 * that `edit` adds.
 */
class Indentation {
  readonly #table: NodeTable;
  readonly #types: ElementTypes;
  /** Whether there is no schema to go by. A DTD that only declares entities says nothing of content. */
  readonly #isGuess: boolean;
  readonly #states: Uint8Array;
  readonly #likelyUses: Uint8Array;
  /** The numbers of the names of the elements that have text. */
  #namesWithText?: ReadonlySet<number>;
  #namespaces?: Namespaces;
  #rootName?: string;
  #isFlat?: boolean;

  constructor(
    private readonly tree: Tree,
    readonly schema: XmlSchema | undefined,
  ) {
    const { count } = (this.#table = tree.table);
    const { schema: own } = (this.#types = typesOf(tree, schema));
    this.#isGuess = schema === undefined && (!own.isComplete || own.elementNames.length === 0);
    this.#states = new Uint8Array(count);
    this.#states[Row.Document] = SpaceFlag.Known | SpaceFlag.Ignorable;
    this.#likelyUses = new Uint8Array(count);
    this.#likelyUses[Row.Document] = LikelyUse.Layout;
  }

  /** Whether the document has no schema to go by, and no layout either: no line end stands between two of its tags. */
  get isFlat(): boolean {
    return (this.#isFlat ??= this.#isGuess && !this.#hasLayout());
  }

  /**
   * Whether children that share a line may be put on lines of their own. Without a schema they may be the halves of a
   * word.
   */
  addsLinesIn(element: number): boolean {
    return !this.#isGuessIn(element) || this.isFlat;
  }

  /** Whether the white space between the children of an element, or of the document, can change. */
  isIgnorableIn(parent: number): boolean {
    if ((this.#stateOf(parent) & SpaceFlag.Ignorable) === 0) return false;
    return !this.#isGuessIn(parent) || this.#likelyUseOf(parent) === LikelyUse.Layout;
  }

  /** Whether the white space in an element is part of some text. */
  isTextIn(element: number): boolean {
    return (this.#stateOf(element) & (SpaceFlag.Preserved | SpaceFlag.InText)) !== 0;
  }

  /** Whether an element that is likely meant for text has a space within a line, as in `<i>E. coli</i> <b>K12</b>`. */
  partsWordsIn(element: number): boolean {
    return this.#table.hasChild(element, (row) => isSpaceInLine(this.#table, row)) && this.#isMeantForText(element);
  }

  /**
   * Whether the children of an element and its end tag get lines of their own. Without a declaration, that takes a
   * child element.
   */
  hasLines(element: number): boolean {
    const table = this.#table;
    if (table.firstChild(element) === Row.None || !this.isIgnorableIn(element)) return false;
    if (this.isFlat && this.#hasPhrase(element)) return false;
    const isDeclared = !isUnknown(this.#types.of(element));
    return table.hasChild(element, (row) => (isDeclared ? !isSpaceInLine(table, row) : table.isElement(row)));
  }

  /** An XML Schema says nothing of an element that only a wildcard allows. */
  #isGuessIn(element: number): boolean {
    return this.#isGuess || (this.schema !== undefined && isUnknown(this.#types.of(element)));
  }

  #hasLayout(): boolean {
    const table = this.#table;
    for (let row = Row.Document + 1; row < table.count; row++) {
      if (!table.isText(row) || !table.hasFlag(row, Flag.Blank) || this.isTextIn(table.parent(row))) continue;
      const isAlone = table.nextSibling(row) === Row.None && table.previousSibling(row) === Row.None;
      if (!isAlone && !isSpaceInLine(table, row)) return true;
    }
    return false;
  }

  #likelyUseOf(element: number): LikelyUse {
    return inherited(this.#table, element, this.#likelyUses, (row, outer) =>
      this.#isGuessIn(row) && this.#isMeantForText(row) ? LikelyUse.Text : outer,
    );
  }

  #isMeantForText(element: number): boolean {
    const table = this.#table;
    if ((this.#namesWithText ??= namesWithText(table)).has(table.nameId(element))) return true;
    return this.#vocabularyOf(element).text.has(localNameOf(table.name(element)));
  }

  #hasPhrase(element: number): boolean {
    const { phrases } = this.#vocabularyOf(element);
    return phrases !== undefined && childrenOf(this.#table, element).some(({ name }) => phrases.has(localNameOf(name)));
  }

  #vocabularyOf(element: number): Vocabulary {
    const table = this.#table;
    this.#namespaces ??= new Namespaces(this.tree).advance(table.count);
    this.#rootName ??= childrenOf(table, Row.Document)[0].name;
    return vocabularyOf(this.#namespaces.ofElement(table.name(element), element)?.uri, this.#rootName);
  }

  #stateOf(element: number): number {
    return inherited(this.#table, element, this.#states, this.#deriveState);
  }

  readonly #deriveState = (element: number, outer: number): number => {
    const { tree } = this;
    const type = this.#types.of(element);
    const { content, attributes } = type;
    const isElementContent = content === "children";
    const space = attributeValueOf(tree, element, "xml:space") ?? attributes.byName.get("xml:space")?.defaultValue;
    let state = SpaceFlag.Known;
    if (space === "preserve") state |= SpaceFlag.Preserved;
    if (space !== "default") state |= outer & SpaceFlag.Preserved;
    if (content === "mixed" || hasText(tree.table, element, !isElementContent)) state |= SpaceFlag.InText;
    if (!isElementContent) state |= outer & SpaceFlag.InText;
    const mayChange = isUnknown(type)
      ? this.#isGuessIn(element)
      : isElementContent && !standaloneForbidsSpace(tree, element);
    return mayChange && state === SpaceFlag.Known ? state | SpaceFlag.Ignorable : state;
  };
}

/** Computes the new white space when the editor or `serialize` reindents a document. */
export class Indenter {
  readonly indentation: Indentation;
  /** By level: the indentation, alone and after a line end. Cached so that many edits share one string. */
  readonly #indents: (readonly [indent: string, line: string])[] = [];
  #growth: number = 0;

  constructor(
    private readonly tree: Tree,
    schema: XmlSchema | undefined,
    private readonly indent: string,
    private readonly lineEnd: string,
  ) {
    this.indentation = indentationOf(tree, schema);
  }

  /** Returns the replacement for the white space before a child or the end tag of `parent`. Blank lines stay. */
  indentSpace(space: string, level: number, parent: number): string {
    const lastLine = startOfLastLine(space);
    const addsLines = this.indentation.addsLinesIn(parent);
    if (lastLine === 0 && !addsLines) return space;
    const lines = space.slice(0, lastLine);
    const before = addsLines ? lines.replace(/[ \t]+/g, "") || this.lineEnd : lines;
    this.spend(before.length + level * this.indent.length - space.length, parent);
    const [indent, line] = (this.#indents[level] ??= [
      this.indent.repeat(level),
      this.lineEnd + this.indent.repeat(level),
    ]);
    return before === this.lineEnd ? line : before + indent;
  }

  /**
   * Counts added characters. Indentation grows with the square of the depth, so it is limited like entity expansion,
   * but to half the allowance, because writing the output copies it.
   */
  spend(characters: number, element: number): void {
    const { table, allowance, options } = this.tree;
    this.#growth += characters;
    if (this.#growth <= allowance / 2) return;
    const problem = `the elements are nested so deeply that indenting them adds more than ${Math.floor(allowance / 2)} characters`;
    fail({
      code: "limit-exceeded",
      ...pastLimit(problem, "maxExpansionRatio", options.limits),
      span: table.tagName(element),
    });
  }
}

/** Returns the first line end of a text, which is also used for new lines, or null if there is none. */
export function lineEndOf(text: string): string | null {
  return /\r\n?|\n/.exec(text)?.[0] ?? null;
}

/** Returns the index after the last line end, or 0 if there is none. */
export function startOfLastLine(space: string): number {
  return Math.max(space.lastIndexOf("\n"), space.lastIndexOf("\r")) + 1;
}

function hasText(table: NodeTable, element: number, countsUnread: boolean): boolean {
  for (let row = table.firstChild(element); row !== Row.None; row = table.nextSibling(row)) {
    const name = childName(table, row);
    if (name === TEXT || (name === GAP && countsUnread)) return true;
  }
  return false;
}

function namesWithText(table: NodeTable): Set<number> {
  const names = new Set<number>();
  for (let row = Row.Document + 1; row < table.count; row++)
    if (!table.isElement(row) && childName(table, row) !== null) names.add(table.nameId(table.parent(row)));
  return names;
}

function isSpaceInLine(table: NodeTable, row: number): boolean {
  return table.isText(row) && !table.value(row).includes("\n");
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
 * An XML Schema takes the place of the DTD.
 */
export function requireWholeDtd(tree: Tree, schema: XmlSchema | undefined): void {
  const gap = schema === undefined ? firstGapOf(tree) : null;
  if (gap === null) return;
  const lead = "only the whole DTD tells where white space is safe to change, and ";
  fail({ ...gap, message: lead + gap.message, facts: gap.facts && { ...gap.facts, head: lead + gap.facts.head } });
}

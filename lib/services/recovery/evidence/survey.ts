import { ChildCounts, Tally, tallyIn } from "../../../base/markup/child-counts";
import { indentAt } from "../../../base/text/whitespace";
import { GAP, TEXT } from "../../../tree/children";
import { EDGE } from "../../fix/usage";
import { matchEnd } from "../patterns";
import { MAX_UNCLOSED, TAG_SCANNER } from "./look-ahead";
import { tagAt } from "./scanned-tag";
import { shapesAround } from "./shapes";

/** How many characters on each side of a fault are surveyed. */
const REACH = 32_000;
/** The prior for a shape counts as this many examples. */
const PRIOR_WEIGHT = 2;
/** A reference to an entity that may stand for elements. */
const REFERENCE = /&(?!(?:amp|lt|gt|quot|apos);)[\w.-]+;/;
const MAX_WORDS_OF_VALUE = 20;
const ONE_WORD = /[^\s<]{1,80}/y;
/** Stands for children that a fault has made uncertain. */
const UNKNOWN = "#unknown";

interface SurveyedElement {
  readonly name: string;
  /** The offsets of its tags in the surveyed text. */
  readonly startTag: number;
  endTag: number | null;
  children: string[];
}

/** What the tags of some elements show. */
class TagCounts {
  readonly attributeNames = new Set<string>();
  readonly wordsOfValues = new Set<string>();
  /** By the places that `shapesAround` names. */
  readonly shapes = new Map<string, Tally>();
  /** By the element's name: its attributes, and its first child where it has no attribute. */
  readonly attributes = new Map<string, Tally>();
  readonly withoutAttributes = new Map<string, Tally>();
  readonly withOneWord = new Tally();

  constructor(text: string, elements: readonly SurveyedElement[]) {
    for (const { name, startTag, endTag, children } of elements) {
      const [first, last] = [tagAt(text, startTag), endTag === null ? null : tagAt(text, endTag)];
      for (const tag of [first, last])
        for (const [place, shape] of tag === null ? [] : shapesAround(text, tag))
          tallyIn(this.shapes, place).add(shape);
      if (first === null) continue;
      if (endTag !== null && matchEnd(ONE_WORD, text, first.end) === endTag) this.withOneWord.add(name);
      if (first.attributes.length === 0) tallyIn(this.withoutAttributes, name).add(children.at(0) ?? EDGE);
      for (const attribute of first.attributes) {
        this.attributeNames.add(attribute.name);
        tallyIn(this.attributes, name).add(attribute.name);
        for (const word of attribute.value.split(" ", MAX_WORDS_OF_VALUE)) this.wordsOfValues.add(word);
      }
    }
  }
}

/**
 * Counts what the text on both sides of a fault does. Without a schema, that is the best evidence of what was meant.
 * Only elements whose tags pair up are counted, so that a fault is never evidence for itself.
 */
export class Survey extends ChildCounts {
  /** The part of the text that is surveyed. */
  readonly window: string;
  /** By the element's name: how many such elements have each number of children. */
  readonly #sizes = new Map<string, Tally>();
  readonly #open: SurveyedElement[] = [];
  readonly #counted: SurveyedElement[] = [];
  #tagCounts: TagCounts | undefined;

  constructor(
    readonly text: string,
    private readonly center: number,
  ) {
    super();
    const window = (this.window = text.slice(Math.max(0, center - REACH), center + REACH));
    let textStart = 0;
    for (const { kind, name, start, end } of TAG_SCANNER.scan(window)) {
      this.#addText(window.slice(textStart, start));
      textStart = end;
      if (kind === "cdata") this.#addChild(TEXT);
      if (kind === "end-tag") this.#addEndTag(name, start);
      if (kind !== "start-tag") continue;
      const element = { name, startTag: start, endTag: null, children: [] };
      this.#addChild(name);
      if (window.endsWith("/>", end)) this.#countElement(element);
      else this.#open.push(element);
    }
  }

  /** Whether the survey also serves for a fault at `offset`. */
  covers(offset: number): boolean {
    return Math.abs(offset - this.center) <= REACH / 2 || this.window.length === this.text.length;
  }

  get elementNames(): Iterable<string> {
    return this.#sizes.keys();
  }

  get attributeNames(): ReadonlySet<string> {
    return this.#tags.attributeNames;
  }

  count(element: string): number {
    return this.#sizes.get(element)?.total ?? 0;
  }

  countEmpty(element: string): number {
    return this.countPairs(element, EDGE, EDGE);
  }

  countOfSize(element: string, childCount: number): number {
    return this.#sizes.get(element)?.of(`${childCount}`) ?? 0;
  }

  countWithAttribute(element: string, attribute: string): number {
    return this.#tags.attributes.get(element)?.of(attribute) ?? 0;
  }

  isSeenWithoutAttributes(element: string): boolean {
    return this.#tags.withoutAttributes.has(element);
  }

  /** Whether such elements always have an attribute. If some start with `firstChild`, only these are asked. */
  alwaysHasAttributes(element: string, firstChild: string): boolean {
    if (this.countPairs(element, EDGE, firstChild) > 0)
      return this.#tags.withoutAttributes.get(element)?.has(firstChild) !== true;
    return this.count(element) > 0 && !this.isSeenWithoutAttributes(element);
  }

  alwaysHoldsOneWord(element: string): boolean {
    return this.count(element) > 0 && this.#tags.withOneWord.of(element) === this.count(element);
  }

  /** Whether the first and the last word of this value occur in the document's attribute values. */
  hasSimilarValue(value: string): boolean {
    const [known, words] = [this.#tags.wordsOfValues, value.split(" ")];
    return known.has(words[0]) && known.has(words[words.length - 1]);
  }

  /**
   * How unusual a new kind of child is in such an element, in bits. It is less so where there are many kinds already.
   */
  bitsOfNewChild(element: string): number {
    const children = this.children.get(element);
    return children === undefined ? 0 : Math.log2(1 + children.total / children.size);
  }

  /** How unusual a shape is at a place that `shapesAround` names, in bits. `prior` is the answer without examples. */
  bitsOfShapeAt(place: string, shape: string, prior: number): number {
    const shapes = this.#tags.shapes.get(place);
    return Math.log2(((shapes?.total ?? 0) + PRIOR_WEIGHT) / ((shapes?.of(shape) ?? 0) + PRIOR_WEIGHT * 2 ** -prior));
  }

  #addEndTag(name: string, start: number): void {
    const innermost = this.#open.at(-1);
    if (innermost === undefined) return;
    const indent = indentAt(this.window, start);
    const isAligned = ({ startTag }: SurveyedElement): boolean =>
      indent === null || (indentAt(this.window, startTag) ?? indent) === indent;
    const candidates = innermost.name === name ? [innermost] : this.#open.slice(-MAX_UNCLOSED).reverse();
    const unclosed = candidates.findIndex((element) => element.name === name);
    if (unclosed < 0) {
      // Either one of the two names is wrong, or some of the children so far belong to a lost start tag.
      if (isAligned(innermost)) this.#dropUnclosed(1);
      else innermost.children = [UNKNOWN];
      return;
    }
    this.#dropUnclosed(unclosed);
    const [element] = this.#open.splice(-1);
    element.endTag = start;
    if (!isAligned(element)) element.children = [UNKNOWN];
    this.#countElement(element);
  }

  #dropUnclosed(count: number): void {
    if (count === 0) return;
    this.#open.length -= count;
    this.#open.at(-1)?.children.splice(-1, 1, UNKNOWN);
  }

  #addText(text: string): void {
    for (const [index, piece] of (text.includes("&") ? text.split(REFERENCE) : [text]).entries()) {
      if (index > 0) this.#addChild(GAP);
      if (/\S/.test(piece)) this.#addChild(TEXT);
    }
  }

  #addChild(name: string): void {
    const children = this.#open.at(-1)?.children;
    if (name !== TEXT || children?.at(-1) !== TEXT) children?.push(name);
  }

  #countElement(element: SurveyedElement): void {
    const { name, children } = element;
    this.#counted.push(element);
    tallyIn(this.#sizes, name).add(`${children.length}`);
    let previous = EDGE;
    for (const child of children.includes(UNKNOWN) ? children : [...children, EDGE]) {
      this.countChild(name, previous, child);
      previous = child;
    }
  }

  /** Tags are read on need: that takes most of the time, and most faults of nesting do not ask about them. */
  get #tags(): TagCounts {
    return (this.#tagCounts ??= new TagCounts(this.window, this.#counted));
  }
}

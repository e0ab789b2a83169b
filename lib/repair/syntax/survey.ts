import { indentAt, matchAt } from "../../text/layout";
import { GAP, TEXT } from "../../tree/children";
import { EDGE } from "../usage";
import { MARKUP } from "./look-ahead";
import { shapeAt } from "./shapes";
import { tagAt, type WrittenTag } from "./written-tag";

/** How many characters on each side of a fault are surveyed. */
const REACH = 48_000;
/** An end tag is held against this many of the start tags before it. */
const MAX_UNCLOSED = 12;
/** What is known before any example counts as this many examples. */
const PRIOR_WEIGHT = 2;
/** A reference to an entity that may well stand for elements. */
const REFERENCE = /&(?!(?:amp|lt|gt|quot|apos);)[\w.-]+;/;
const MAX_TOKENS = 20;
const ONE_WORD = /[^\s<]{1,80}/y;
/** Stands for children that are in doubt. */
const UNKNOWN = "#unknown";

interface OpenElement {
  readonly name: string;
  /** Null if its start tag has a fault. */
  readonly tag: WrittenTag | null;
  children: string[];
}

/**
 * The habits of the text on both sides of a fault. They are the best witness of what was meant where there is no DTD.
 * Only elements whose tags pair up are counted, so that a fault is never its own evidence.
 */
export class Survey {
  readonly names = new Set<string>();
  readonly attributeNames = new Set<string>();
  readonly from: number;
  readonly to: number;
  readonly #counts = new Map<string, number>();
  readonly #open: OpenElement[] = [];

  constructor(
    readonly text: string,
    private readonly center: number,
  ) {
    this.from = Math.max(0, center - REACH);
    this.to = Math.min(text.length, center + REACH);
    const window = text.slice(this.from, this.to);
    let done = 0;
    for (const match of window.matchAll(MARKUP)) {
      const [markup, ended, started] = match as (string | undefined)[] as [string, string?, string?];
      this.#addText(window.slice(done, match.index));
      if (markup.startsWith("<![")) this.#addChild(TEXT);
      done = match.index + markup.length;
      if (started !== undefined) this.#start(window, started, match.index, markup.endsWith("/>"));
      else if (ended !== undefined) this.#end(window, ended, match.index);
    }
  }

  /** Whether it will do for a fault at this place too. */
  covers(at: number): boolean {
    return Math.abs(at - this.center) <= REACH / 2 || this.to - this.from === this.text.length;
  }

  /** How many elements have this name. */
  count(element: string): number {
    return this.#get(`<${element}`);
  }

  /** How many elements of this name have children that are beyond doubt, or none. */
  countExamples(element: string): number {
    return this.countIn(element, EDGE);
  }

  countIn(parent: string, child: string): number {
    return this.#get(`${parent}/${child}`);
  }

  /** How often `second` comes right after `first` in such a parent. */
  countPairs(parent: string, first: string, second: string): number {
    return this.#get(`${parent}/${first}+${second}`);
  }

  /** How many such elements have this many children. */
  countOfSize(element: string, size: number): number {
    return this.#get(`${element}#${size}`);
  }

  /** In bits: how unusual a new kind of child is in such an element. It is less so where there are many kinds already. */
  novelty(element: string): number {
    const kinds = this.#get(`${element} kinds`);
    return kinds === 0 ? 0 : Math.log2(1 + this.#get(`${element} children`) / kinds);
  }

  /** Whether such elements always have an attribute: those that start with this child, or else all. */
  alwaysHasAttributes(element: string, firstChild: string): boolean {
    if (this.countPairs(element, EDGE, firstChild) > 0) return this.#get(`${element}@/${firstChild}`) === 0;
    return this.count(element) > 0 && this.countAttribute(element, "") === 0;
  }

  /** Whether there are such elements, and each holds a single word. */
  holdsOneWord(element: string): boolean {
    return this.count(element) > 0 && this.#get(`${element} word`) === this.count(element);
  }

  countEmpty(element: string): number {
    return this.countPairs(element, EDGE, EDGE);
  }

  /** How many such elements have this attribute. For "", how many have none. */
  countAttribute(element: string, attribute: string): number {
    return this.#get(`${element}@${attribute}`);
  }

  /** Whether some attribute has the words that this value starts and ends with. */
  hasValue(value: string): boolean {
    const tokens = value.split(" ");
    return [tokens[0], tokens[tokens.length - 1]].every((token: string): boolean => this.#counts.has(`"${token}`));
  }

  /** In bits: how unusual a shape is at one of the edges that `edgesOf` lists, where it would else take `prior` bits. */
  surprise(edge: string, shape: string, prior: number): number {
    const seen = this.#get(`${edge}|${shape}`) + PRIOR_WEIGHT * 2 ** -prior;
    return Math.log2((this.#get(edge) + PRIOR_WEIGHT) / seen);
  }

  #start(text: string, name: string, at: number, isEmpty: boolean): void {
    const element = { name, tag: tagAt(text, at), children: [] };
    this.#addChild(name);
    if (isEmpty) this.#count(text, element, null);
    else this.#open.push(element);
  }

  #end(text: string, name: string, at: number): void {
    const open = this.#open;
    const top = open.at(-1);
    if (top === undefined) return;
    const indent = indentAt(text, at);
    const isAligned = ({ tag }: OpenElement): boolean =>
      indent === null || tag === null || (indentAt(text, tag.start) ?? indent) === indent;
    const unclosed = open
      .slice(-MAX_UNCLOSED)
      .reverse()
      .findIndex((each) => each.name === name);
    if (unclosed < 0) {
      // Either one of the two names is wrong, or some of the children so far belong to a lost start tag.
      if (isAligned(top)) this.#abandon(1);
      else top.children = [UNKNOWN];
      return;
    }
    this.#abandon(unclosed);
    const [element] = open.splice(-1);
    if (!isAligned(element)) element.children = [UNKNOWN];
    this.#count(text, element, tagAt(text, at));
  }

  /** Drops the innermost open elements, which have no end tag. */
  #abandon(count: number): void {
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

  #count(text: string, { name, tag, children }: OpenElement, endTag: WrittenTag | null): void {
    this.names.add(name);
    this.#add(`<${name}`);
    let last = EDGE;
    for (const child of children.includes(UNKNOWN) ? children : [...children, EDGE]) {
      if (this.countIn(name, child) === 0) this.#add(`${name} kinds`);
      this.#add(`${name} children`);
      this.#add(`${name}/${child}`);
      this.#add(`${name}/${last}+${child}`);
      last = child;
    }
    for (const each of [tag, endTag])
      for (const [edge, shape] of each === null ? [] : edgesOf(text, each)) {
        this.#add(edge);
        this.#add(`${edge}|${shape}`);
      }
    if (tag !== null && matchAt(ONE_WORD, text, tag.end)?.[0].length === (endTag?.start ?? 0) - tag.end)
      this.#add(`${name} word`);
    this.#add(`${name}#${children.length}`);
    if (tag?.attributes.length === 0) for (const fact of [`${name}@`, `${name}@/${children[0]}`]) this.#add(fact);
    for (const attribute of tag?.attributes ?? []) {
      this.attributeNames.add(attribute.name);
      this.#add(`${name}@${attribute.name}`);
      for (const token of attribute.value.split(" ", MAX_TOKENS)) this.#add(`"${token}`);
    }
  }

  #add(fact: string): void {
    this.#counts.set(fact, this.#get(fact) + 1);
  }

  #get(fact: string): number {
    return this.#counts.get(fact) ?? 0;
  }
}

/** The places where a tag meets data, each with a name and the shape of the data there. */
export function edgesOf(text: string, { kind, name, start, end, attributes }: WrittenTag): [string, string][] {
  const edges: [string, string][] = [
    [`before ${kind} ${name}`, shapeAt(text, start, -1)],
    [`after ${kind} ${name}`, shapeAt(text, end, 1)],
  ];
  for (const { name: attribute, value } of attributes)
    edges.push(
      [`first ${name} ${attribute}`, shapeAt(value, 0, 1)],
      [`last ${name} ${attribute}`, shapeAt(value, value.length, -1)],
    );
  return edges;
}

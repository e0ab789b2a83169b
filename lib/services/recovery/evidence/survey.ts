import { indentAt, matchAt } from "../../../base/text/layout";
import { GAP, TEXT } from "../../../tree/children";
import { EDGE } from "../../fix/usage";
import { MARKUP } from "./look-ahead";
import { shapeAt } from "./shapes";
import { tagAt, type WrittenTag } from "./scanned-tag";

/** How many characters on each side of a fault are surveyed. */
const REACH = 32_000;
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

interface Element {
  readonly name: string;
  /** Where its tags start in the surveyed text. An empty-element tag has no end tag. */
  readonly start: number;
  end: number | null;
  children: string[];
}

class Tally<Key = string> extends Map<Key, number> {
  total: number = 0;

  add(key: Key): void {
    this.set(key, this.of(key) + 1);
    this.total++;
  }

  of(key: Key): number {
    return this.get(key) ?? 0;
  }
}

function tallyIn(tallies: Map<string, Tally>, key: string): Tally {
  let tally = tallies.get(key);
  if (tally === undefined) tallies.set(key, (tally = new Tally()));
  return tally;
}

/** What the elements of one name are like. `EDGE` stands for the start and the end of their content. */
class Habits {
  readonly children = new Tally();
  /** For each child, the children that come right after it. */
  readonly followers = new Map<string, Tally>();
  /** By the number of children. */
  readonly sizes = new Tally<number>();
  readonly attributes = new Tally();
  /** The first children of those that have no attribute. */
  readonly bare = new Tally();
  oneWord: number = 0;
}

const NO_HABITS = new Habits();

/**
 * The habits of the text on both sides of a fault. They are the best witness of what was meant where there is no DTD.
 * Only elements whose tags pair up are counted, so that a fault is never its own evidence.
 */
export class Survey {
  readonly from: number;
  readonly to: number;
  readonly #window: string;
  readonly #attributeNames = new Set<string>();
  readonly #habits = new Map<string, Habits>();
  /** For each edge of a tag, the shapes of the data there. */
  readonly #shapes = new Map<string, Tally>();
  /** The words of all values. */
  readonly #tokens = new Set<string>();
  readonly #open: Element[] = [];
  /** The elements whose tags have yet to be taken apart. That takes most of the time, and a nesting does not need it. */
  readonly #unread: Element[] = [];

  constructor(
    readonly text: string,
    private readonly center: number,
  ) {
    this.from = Math.max(0, center - REACH);
    this.to = Math.min(text.length, center + REACH);
    const window = (this.#window = text.slice(this.from, this.to));
    let done = 0;
    for (const match of window.matchAll(MARKUP)) {
      const [markup, ended, started] = match as (string | undefined)[] as [string, string?, string?];
      this.#addText(window.slice(done, match.index));
      if (markup.startsWith("<![")) this.#addChild(TEXT);
      done = match.index + markup.length;
      if (started !== undefined) this.#start(started, match.index, markup.endsWith("/>"));
      else if (ended !== undefined) this.#end(ended, match.index);
    }
  }

  /** Whether it will do for a fault at this place too. */
  covers(at: number): boolean {
    return Math.abs(at - this.center) <= REACH / 2 || this.to - this.from === this.text.length;
  }

  get names(): Iterable<string> {
    return this.#habits.keys();
  }

  get attributeNames(): ReadonlySet<string> {
    this.#readTags();
    return this.#attributeNames;
  }

  /** How many elements have this name. */
  count(element: string): number {
    return this.#of(element).sizes.total;
  }

  /** How many elements of this name have children that are beyond doubt, or none. */
  countExamples(element: string): number {
    return this.countIn(element, EDGE);
  }

  countIn(parent: string, child: string): number {
    return this.#of(parent).children.of(child);
  }

  /** How often `second` comes right after `first` in such a parent. */
  countPairs(parent: string, first: string, second: string): number {
    return this.#of(parent).followers.get(first)?.of(second) ?? 0;
  }

  /** How many such elements have this many children. */
  countOfSize(element: string, size: number): number {
    return this.#of(element).sizes.of(size);
  }

  /** In bits: how unusual a new kind of child is in such an element. It is less so where there are many kinds already. */
  novelty(element: string): number {
    const { size, total } = this.#of(element).children;
    return size === 0 ? 0 : Math.log2(1 + total / size);
  }

  /** Whether such elements always have an attribute: those that start with this child, or else all. */
  alwaysHasAttributes(element: string, firstChild: string): boolean {
    if (this.countPairs(element, EDGE, firstChild) > 0) return this.#withTags(element).bare.of(firstChild) === 0;
    return this.count(element) > 0 && this.countAttribute(element, "") === 0;
  }

  /** Whether there are such elements, and each holds a single word. */
  holdsOneWord(element: string): boolean {
    return this.count(element) > 0 && this.#withTags(element).oneWord === this.count(element);
  }

  countEmpty(element: string): number {
    return this.countPairs(element, EDGE, EDGE);
  }

  /** How many such elements have this attribute. For "", how many have none. */
  countAttribute(element: string, attribute: string): number {
    return attribute === "" ? this.#withTags(element).bare.total : this.#withTags(element).attributes.of(attribute);
  }

  /** Whether some attribute has the words that this value starts and ends with. */
  hasValue(value: string): boolean {
    this.#readTags();
    const tokens = value.split(" ");
    return [tokens[0], tokens[tokens.length - 1]].every((token: string): boolean => this.#tokens.has(token));
  }

  /** In bits: how unusual a shape is at one of the edges that `edgesOf` lists, where it would else take `prior` bits. */
  surprise(edge: string, shape: string, prior: number): number {
    this.#readTags();
    const shapes = this.#shapes.get(edge);
    return Math.log2(((shapes?.total ?? 0) + PRIOR_WEIGHT) / ((shapes?.of(shape) ?? 0) + PRIOR_WEIGHT * 2 ** -prior));
  }

  #start(name: string, start: number, isEmpty: boolean): void {
    const element = { name, start, end: null, children: [] };
    this.#addChild(name);
    if (isEmpty) this.#count(element);
    else this.#open.push(element);
  }

  #end(name: string, at: number): void {
    const open = this.#open;
    const top = open.at(-1);
    if (top === undefined) return;
    const indent = indentAt(this.#window, at);
    const isAligned = ({ start }: Element): boolean =>
      indent === null || (indentAt(this.#window, start) ?? indent) === indent;
    const unclosed =
      top.name === name
        ? 0
        : open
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
    element.end = at;
    if (!isAligned(element)) element.children = [UNKNOWN];
    this.#count(element);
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

  #count(element: Element): void {
    const { name, children } = element;
    let habits = this.#habits.get(name);
    if (habits === undefined) this.#habits.set(name, (habits = new Habits()));
    this.#unread.push(element);
    habits.sizes.add(children.length);
    let last = EDGE;
    for (const child of children.includes(UNKNOWN) ? children : [...children, EDGE]) {
      habits.children.add(child);
      tallyIn(habits.followers, last).add(child);
      last = child;
    }
  }

  #readTags(): void {
    const text = this.#window;
    for (const { name, start, end, children } of this.#unread.splice(0)) {
      const [tag, endTag] = [tagAt(text, start), end === null ? null : tagAt(text, end)];
      for (const each of [tag, endTag])
        for (const [edge, shape] of each === null ? [] : edgesOf(text, each)) tallyIn(this.#shapes, edge).add(shape);
      if (tag === null) continue;
      const habits = this.#of(name);
      if (tag.end + (matchAt(ONE_WORD, text, tag.end)?.[0].length ?? NaN) === end) habits.oneWord++;
      if (tag.attributes.length === 0) habits.bare.add(children.at(0) ?? EDGE);
      for (const attribute of tag.attributes) {
        this.#attributeNames.add(attribute.name);
        habits.attributes.add(attribute.name);
        for (const token of attribute.value.split(" ", MAX_TOKENS)) this.#tokens.add(token);
      }
    }
  }

  #of(element: string): Habits {
    return this.#habits.get(element) ?? NO_HABITS;
  }

  #withTags(element: string): Habits {
    this.#readTags();
    return this.#of(element);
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

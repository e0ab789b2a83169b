import { type NearMiss, shortDistance, typoDistance } from "../../../base/messages/spelling";
import { bareName } from "../../../base/messages/wording";
import { childTypeOf, needsAttributes, spellingWith, type State } from "../../../schema/schema";
import { type Child, GAP, TEXT } from "../../../tree/children";
import type { ChildRun } from "../../../validator/advisor";
import type { Matcher, Point } from "../../../validator/matcher";
import type { FixContext } from "../context";
import type { ContentChange } from "./changes";

/** Receives a candidate change, and the point after it. */
export type Offer = (change: ContentChange, at: number, state: State) => void;

/** A child that is moved forward is tried in this many places. */
const MAX_PLACES = 3;
/** A wrapper is tried with this many of the places where it could end. */
const MAX_ENDS = 12;
/** Missing elements are looked for in runs of up to this many. At the end of the content there is no such bound. */
const LONGEST_INSERTION = 4;
/** Among up to this many names, even a short one is suggested for a misspelling. */
const FEW_NAMES = 5;

/** Lists the changes that the model of one element accepts at a point. */
export class Candidates {
  readonly matcher: Matcher;
  readonly children: readonly Child[];
  readonly parentName: string;
  /** Whether more children may follow. */
  readonly isUnfinished: boolean;
  /** For each child, the index of the next one with another name. */
  readonly #runEnds: Int32Array;
  #firsts: { readonly start: number; readonly limit: number; readonly indexes: readonly number[] } | null = null;

  constructor(
    readonly context: FixContext,
    readonly run: ChildRun,
  ) {
    const { children } = run;
    this.matcher = context.matchers.of(run.type);
    this.children = children;
    this.parentName = context.table.name(run.element);
    this.isUnfinished = run.stop !== null;
    this.#runEnds = new Int32Array(children.length);
    for (let i = children.length - 1; i >= 0; i--)
      this.#runEnds[i] = children.at(i + 1)?.name === children[i].name ? this.#runEnds[i + 1] : i + 1;
  }

  /** Offers the changes to the child at the point, and the insertions before it. */
  local(point: Point, offer: Offer): void {
    const { at, state } = point;
    this.#insert(point, offer);
    const child = this.children.at(at);
    if (child === undefined || child.name === GAP) return;
    offer({ kind: "delete", at }, at + 1, state);
    for (const target of this.matcher.transitions(state).keys()) offer({ kind: "replace", at }, at + 1, target);
    if (child.name === TEXT) return;
    for (const name of this.nearMiss(state, child.name)?.names ?? [])
      this.#offerIf(offer, { kind: "rename", at, name }, at + 1, this.matcher.step(state, name));
    const inner = this.context.report.childrenOf(child.row);
    this.context.matchers.meter.spend(inner.length);
    if (inner.length > 0) this.#offerIf(offer, { kind: "unwrap", at }, at + 1, this.matcher.run(state, inner));
  }

  /**
   * Offers the moves and wrappers that start at the point, and reach the child `misfit` or beyond, but not past
   * `limit`.
   */
  ranging(point: Point, misfit: number, limit: number, offer: Offer): void {
    const name = this.children.at(point.at)?.name;
    if (name === undefined || name === GAP || (name === TEXT && this.matcher.allows(TEXT))) return;
    for (const names of this.#wrappersOf(point.state, name)) this.#wrap(point, names, misfit, limit, offer);
    // No new order helps a child that the model does not allow anywhere.
    const hasPlace = misfit >= limit || this.matcher.allows(this.children[misfit].name);
    if (!this.matcher.isOrdered || !hasPlace) return;
    for (const end of new Set([point.at + 1, this.#runEnds[point.at]])) this.#moveOn(point, end, misfit, limit, offer);
    this.#moveBack(point, misfit, limit, offer);
  }

  /**
   * The name that a misfit may be a misspelling of. A declared name is taken as meant, unless only its case differs.
   */
  nearMiss(state: State, name: string): NearMiss | null {
    return cached(this.context.misses, state, name, (): NearMiss | null => {
      if (this.matcher.step(state, name) !== null) return null;
      const expected = this.matcher.expected(state) ?? [];
      const isUndeclared = this.context.matchers.lacks(name);
      const measure = isUndeclared && expected.length <= FEW_NAMES ? shortDistance : typoDistance;
      const spellings = new Map<string, string>();
      const found = this.context.report.speller.nearMiss(
        bareName(name),
        this.#bareNames(name, expected, spellings),
        measure,
      );
      const miss = found && { ...found, names: found.names.map((each) => spellings.get(each) ?? each) };
      if (miss === null || isUndeclared) return miss;
      // With local elements, a name that is declared for some other parent is no more at home than any misspelling.
      const isForeign = this.context.matchers.schema.hasLocalTypes && !this.matcher.allows(name);
      return miss.distance <= Number(isForeign) ? { ...miss, isCertain: false } : null;
    });
  }

  /** Yields the names to compare with that of a child, and adds those that need a declaration to `spellings`. */
  *#bareNames(child: string, expected: readonly string[], spellings: Map<string, string>): Iterable<string> {
    const own = child.includes(" ") ? [child.slice(child.indexOf(" ") + 1)] : [];
    for (const name of expected) {
      const spelled = name.startsWith("*") ? null : spellingWith(own, name, (each) => this.matcher.childType(each));
      if (spelled === null) continue;
      const bare = bareName(spelled);
      if (bare !== spelled) spellings.set(bare, spelled);
      yield bare;
    }
  }

  /**
   * If a change wraps a text in a field, which holds only text, this returns all the fields that would do as well. They
   * lead to different states, so the search does not see them as rivals.
   */
  fieldsFor({ at, state }: Point, { end, names }: { end: number; names: readonly string[] }): string[] {
    const { matcher, context } = this;
    const child = this.children[at];
    const isField = (name: string): boolean => matcher.childType(name).isTextOnly;
    if (child.name !== TEXT || end > at + 1 || !isField(names[0]) || !context.matchers.schema.hasLocalTypes) return [];
    const text = context.table.value(child.row).trim();
    return (matcher.expected(state) ?? []).filter((name) => {
      const [type, next] = [matcher.childType(name), matcher.step(state, name)];
      const takesText =
        isField(name) && !needsAttributes(type) && type.text?.accepts(text, context.report.valueRules) !== false;
      return takesText && next !== null && this.#canGoOn(next, end);
    });
  }

  /** The matcher of the innermost of some nested wrappers, of which the first is a child of this element. */
  innermostOf(names: readonly string[]): Matcher {
    return names.reduce((parent, name) => parent.child(name), this.matcher);
  }

  /** How many of such wrappers need an attribute. */
  countNeedingAttributes(names: readonly string[]): number {
    let { type } = this.matcher;
    return names.filter((name) => needsAttributes((type = childTypeOf(this.context.matchers.schema, type, name))))
      .length;
  }

  #offerIf(offer: Offer, change: ContentChange, at: number, state: State | null): void {
    if (state !== null) offer(change, at, state);
  }

  /** Whether the child `at` can come next, or the content can end if there is none. */
  #canGoOn(state: State, at: number): boolean {
    const child = this.children.at(at);
    return child === undefined ? !this.isUnfinished && state.isFinal : this.matcher.step(state, child.name) !== null;
  }

  /** A breadth-first search for the runs of elements after which the content can go on. */
  #insert({ at, state: start }: Point, offer: Offer): void {
    const child = this.children.at(at);
    if (child !== undefined && (child.name === TEXT || !this.matcher.allows(child.name))) return;
    const longest = child === undefined ? Infinity : LONGEST_INSERTION;
    const reached = new Map<State, { names: string[]; choices: readonly string[] }>([
      [start, { names: [], choices: [] }],
    ]);
    for (const [state, { names, choices }] of reached) {
      if (names.length > 0 && this.#canGoOn(state, at)) {
        if (child === undefined || this.matcher.step(state, child.name) !== this.matcher.step(start, child.name))
          offer({ kind: "insert", at, names, choices }, at, state);
        if (child === undefined) return;
      } else if (names.length < longest) {
        for (const [target, labels] of this.matcher.transitions(state)) {
          if (!this.context.matchers.meter.spend(1 + names.length)) return;
          if (!reached.has(target))
            reached.set(target, { names: [...names, labels[0]], choices: names.length === 0 ? labels : choices });
        }
      }
    }
  }

  /**
   * Like `Matcher.match`, but it passes a run of children of one name in a single step where the state stays the same.
   */
  #match(matcher: Matcher, start: State, from: number, limit: number): Point {
    let [at, state] = [from, start];
    while (at < limit) {
      const next = matcher.step(state, this.children[at].name);
      if (next === null) break;
      at = next === state ? Math.min(this.#runEnds[at], limit) : at + 1;
      state = next;
    }
    return { at, state };
  }

  /** The state after the children from `start` up to `end`, or null if they do not all fit. */
  #after(state: State | null, start: number, end: number): State | null {
    const reached = state && this.#match(this.matcher, state, start, end);
    return reached?.at === end ? reached.state : null;
  }

  #moveOn({ at, state: start }: Point, end: number, misfit: number, limit: number, offer: Offer): void {
    if (!this.matcher.allows(this.children[at].name)) return;
    let to = Math.max(end + 1, misfit);
    let state = to > limit ? null : this.#after(start, end, to);
    for (
      let places = 0;
      state !== null && places < MAX_PLACES;
      state = to < limit ? this.#after(state, to, ++to) : null
    ) {
      const placed = this.#after(state, at, end);
      if (placed === null || !this.#canGoOn(placed, to)) continue;
      offer({ kind: "move", at, end, to }, to, placed);
      places++;
    }
  }

  /** Brings a later child to this point: in front of the child there, or in exchange for it. */
  #moveBack({ at: to, state }: Point, misfit: number, limit: number, offer: Offer): void {
    const { matcher, children } = this;
    for (const at of this.#firstOfEachName(Math.max(to + 1, misfit), limit)) {
      const first = matcher.step(state, children[at].name);
      if (first === null) continue;
      for (const end of new Set([at + 1, Math.min(this.#runEnds[at], limit)]))
        this.#offerIf(offer, { kind: "move", at, end, to }, end, this.#after(this.#after(first, at + 1, end), to, at));
      if (at > to + 1)
        this.#offerIf(
          offer,
          { kind: "swap", at: to, other: at },
          at + 1,
          this.#after(this.#after(first, to + 1, at), to, to + 1),
        );
    }
  }

  /**
   * The index of the first child of each name, from `start` up to `limit`. The answer is kept, as many points ask for
   * it.
   */
  #firstOfEachName(start: number, limit: number): readonly number[] {
    if (this.#firsts?.start === start && this.#firsts.limit === limit) return this.#firsts.indexes;
    const byName = new Map<string, number>();
    for (let at = start; at < limit && this.context.matchers.meter.spend(1); at = this.#runEnds[at]) {
      const { name } = this.children[at];
      if (name !== GAP && !byName.has(name)) byName.set(name, at);
    }
    return (this.#firsts = { start, limit, indexes: [...byName.values()] }).indexes;
  }

  #wrap({ at, state }: Point, names: readonly string[], misfit: number, limit: number, offer: Offer): void {
    const after = this.matcher.step(state, names[0]);
    const wrapper = this.innermostOf(names);
    let end = Math.max(at + 1, Math.min(misfit, limit));
    // A wrapper that starts before the misfit must hold it, or make room for it.
    const mayHelp = at >= misfit || (misfit < limit && wrapper.allows(this.children[misfit].name));
    if (after === null || !(mayHelp || this.#canGoOn(after, misfit))) return;
    let inside = this.#match(wrapper, wrapper.start, at, end);
    for (let offers = 0; inside.at === end && offers < MAX_ENDS;) {
      const further = end < limit ? this.#match(wrapper, inside.state, end, end + 1) : inside;
      // An undeclared child is at fault wherever it stands.
      const isLongest =
        further.at === end ||
        (this.context.matchers.lacks(this.children[end].name) &&
          wrapper.type.isMeantFor?.(this.children[end].name) !== true);
      if (inside.state.isFinal && (isLongest || this.#canGoOn(after, end))) {
        offer({ kind: "wrap", at, end, names }, end, after);
        offers++;
      }
      if (isLongest) return;
      [inside, end] = [further, end + 1];
    }
  }

  /**
   * The wrappers for a child: elements that can come next and can start with it. If there are none, pairs of nested
   * wrappers.
   */
  #wrappersOf(state: State, child: string): (readonly string[])[] {
    return cached(this.context.wrappers, state, child, (): (readonly string[])[] => {
      const isUndeclared = this.context.matchers.lacks(child);
      if (isUndeclared && !this.context.matchers.schema.hasLocalTypes) return [];
      const startsWithChild = (parent: Matcher, name: string): boolean => {
        const inner = parent.child(name);
        return (
          inner.type.content !== "undeclared" &&
          inner.type.isMeantFor?.(child) !== false &&
          inner.step(inner.start, child) !== null
        );
      };
      const outer = this.matcher.expected(state) ?? [];
      const direct = outer.filter((name) => startsWithChild(this.matcher, name));
      if (direct.length > 0 || isUndeclared || this.matcher.allows(child))
        return direct.map((name): string[] => [name]);
      return outer.flatMap((name): string[][] =>
        this.#onlyChildrenOf(name)
          .filter((inner) => startsWithChild(this.matcher.child(name), inner))
          .map((inner): string[] => [name, inner]),
      );
    });
  }

  /** The elements of which a single one is valid content for the element `name`. */
  #onlyChildrenOf(name: string): string[] {
    const matcher = this.matcher.child(name);
    if (matcher.type.content !== "children" || this.context.matchers.meter.isSpent) return [];
    return [...matcher.transitions(matcher.start)].flatMap(([target, names]): readonly string[] =>
      target.isFinal ? names : [],
    );
  }
}

function cached<T>(memo: Map<State, Map<string, T>>, state: State, name: string, make: () => T): T {
  let byName = memo.get(state);
  if (byName === undefined) memo.set(state, (byName = new Map<string, T>()));
  let value = byName.get(name);
  if (value === undefined) byName.set(name, (value = make()));
  return value;
}

import type { Meter } from "../../schema/meter";
import type { State, StateKey } from "../../schema/schema";
import { GAP, TEXT } from "../../tree/children";
import type { Matcher } from "../../validator/matcher";

/** Only this many of the siblings after the cursor are considered. */
const MAX_AFTER = 500;
/** A count that leaves room for the siblings and this many more elements is as good as none. */
const SPARE_COUNT = 20;

/**
 * The elements that a model accepts after the children `before`, without displacing any of the children `after`. An
 * element may need others after it, as `b` does in `(a, (b, c)?, d)`. Those that need none come first, and among them
 * the ones that complete the content.
 */
export function insertable(
  matcher: Matcher,
  before: readonly string[],
  after: readonly string[],
  meter: Meter,
): readonly string[] {
  const here = stateAfter(matcher, before);
  const expected =
    matcher.automaton === null ? [] : (matcher.expected(here) ?? [...(matcher.type.model?.names() ?? [])]);
  if (!matcher.isOrdered) return expected;

  // A misspelled sibling may be meant as anything, so the siblings after it prove nothing.
  const unknown = after.findIndex((name) => name === GAP || (name !== TEXT && !matcher.allows(name)));
  const rest = after.slice(0, unknown < 0 ? MAX_AFTER : Math.min(unknown, MAX_AFTER)).filter(isElement);
  const merge = merger(matcher, rest.length + SPARE_COUNT);
  const targets = new Map<string, State>();
  for (const name of expected) {
    const target = matcher.step(here, name);
    if (target !== null) targets.set(name, merge(target));
  }
  const sources = sourcesOf(matcher, [merge(here), ...targets.values()], merge, meter);
  const fits = new Map([...sources.keys()].map((state) => [state, fitOf(matcher, state, rest)]));
  if (meter.isSpent) return expected;

  const best = [...fits.values()].reduce((most, { count }) => Math.max(most, count), 0);
  const useful = new Set([...fits.keys()].filter((state) => fits.get(state)?.count === best));
  for (const state of useful) for (const source of sources.get(state) ?? []) useful.add(source);

  const byRank: string[][] = [[], [], []];
  for (const [name, target] of targets) {
    const fit = useful.has(target) && fits.get(target);
    if (fit) byRank[fit.count < best ? 2 : fit.isComplete ? 0 : 1].push(name);
  }
  return byRank.flat();
}

/** After a child that does not fit, matching goes on from any place in the model, as it does in the validator. */
function stateAfter(matcher: Matcher, children: readonly string[]): State {
  const { anywhere } = matcher;
  return children
    .filter(isElement)
    .reduce((state, name) => matcher.step(state, name) ?? matcher.step(anywhere, name) ?? anywhere, matcher.start);
}

function isElement(name: string): boolean {
  return name !== TEXT;
}

type Merge = (state: State) => State;

/** Returns a function that picks one state for all that accept the same next `horizon` children. */
function merger(matcher: Matcher, horizon: number): Merge {
  const byKey = new Map<StateKey, State>();
  return (state) => {
    const key = matcher.keyOf(state, horizon);
    if (!byKey.has(key)) byKey.set(key, state);
    return byKey.get(key) ?? state;
  };
}

/** Maps each state that can be reached from `starts` to the states that lead straight to it. */
function sourcesOf(matcher: Matcher, starts: readonly State[], merge: Merge, meter: Meter): Map<State, State[]> {
  const sources = new Map<State, State[]>(starts.map((start) => [start, []]));
  for (const state of sources.keys()) {
    if (meter.isSpent) break;
    for (const target of Array.from(matcher.transitions(state).keys(), merge))
      if (sources.get(target)?.push(state) === undefined) sources.set(target, [state]);
  }
  return sources;
}

interface Fit {
  /** How many of the children are accepted. */
  readonly count: number;
  readonly isComplete: boolean;
}

function fitOf(matcher: Matcher, start: State, children: readonly string[]): Fit {
  let state = start;
  for (const [count, name] of children.entries()) {
    const next = matcher.step(state, name);
    if (next === null) return { count, isComplete: false };
    state = next;
  }
  return { count: children.length, isComplete: state.isFinal };
}

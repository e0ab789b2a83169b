import type { Meter } from "../../../schema/meter";
import type { State, StateKey } from "../../../schema/schema";
import type { Point } from "../../../validator/matcher";
import type { Candidates } from "./candidates";
import type { ContentChange, RepairStep } from "./changes";
import { Costs } from "./costs";

/** Every kind of change is tried at this many children before the first misfit. */
const LOOK_BACK = 16;
/** Further back, a move or a wrapper may start at up to this many places where the name of the children changes. */
const FAR_POINTS = 48;
/** A change is judged by this many of the children after the misfit. */
const LOOK_AHEAD = 5000;
/** Up to this many changes that are close together are chosen as a whole. */
const MAX_TOGETHER = 3;
/** The cost in transitions of weighing a change, and of keeping a point. */
const OFFER_COST = 24;
const POINT_COST = 8;

/** A series of steps, as a linked list from its last. */
export interface RepairPath extends RepairStep {
  readonly cost: number;
  readonly previous: RepairPath | null;
  /** Other changes between the same two points, which cost more. */
  readonly rivals: RepairPath[];
}

interface PathEnd extends Point {
  readonly path: RepairPath | null;
}

/** All points that one number of changes leads to, in order. */
type SearchLevel = readonly PathEnd[];

/**
 * Finds the fewest changes that make children fit their model, and of those the cheapest.
 *
 * It is a breadth-first search by the number of changes. Level 0 matches children up to the first that does not fit.
 * Each further level makes one change at some point of the level before, and matches on from there. Paths that come
 * to the same state at the same child merge, so a level stays narrow. Once a path has gone well past its last change,
 * the next fault has nothing to do with that one: the path is final, and the search starts afresh.
 */
export class Aligner {
  /** Whether the steps that `align` has yielded make all the children fit. */
  isComplete: boolean = false;
  /** By child: the states that fewer changes have led to. */
  readonly #seen = new Map<number, Set<StateKey>>();
  private readonly costs: Costs;
  private readonly meter: Meter;

  constructor(private readonly candidates: Candidates) {
    this.costs = new Costs(candidates);
    this.meter = candidates.context.matchers.meter;
  }

  /** Yields the steps in order, each once it is final. It ends early if the meter runs out. */
  *align(state: State): Generator<RepairPath, void> {
    const { children } = this.candidates;
    let start: PathEnd = { at: 0, state, path: null };
    while (!this.#isDone(start)) {
      this.#seen.clear();
      let level = this.#match([start], children.length);
      let best = this.#furthest(level);
      const limit = Math.min(best.at + LOOK_AHEAD, children.length);
      for (let changes = 0; !this.#isDone(best) && isOpen(best, changes, limit, children.length); changes++) {
        level = this.#match(this.#change(level, best.at, limit, changes === 0), limit);
        if (this.meter.isSpent || level.length === 0) return;
        best = this.#furthest(level);
      }
      if (this.meter.isSpent) return;
      yield* stepsOf(best.path);
      start = { ...(best.path === null || this.#isDone(best) ? best : best.path.to), path: null };
    }
    this.isComplete = true;
  }

  /**
   * A count that leaves room for all the children makes no difference, so paths merge whatever they have used of it.
   */
  readonly #keyOf = (state: State): StateKey =>
    this.candidates.matcher.keyOf(state, this.candidates.children.length + LOOK_BACK);

  #isDone({ at, state }: Point): boolean {
    return at === this.candidates.children.length && (this.candidates.isUnfinished || state.isFinal);
  }

  #furthest(level: SearchLevel): PathEnd {
    const last = level[level.length - 1];
    let best = last;
    for (let i = level.length - 2; i >= 0 && level[i].at === last.at; i--) {
      const lead = Number(this.#isDone(level[i])) - Number(this.#isDone(best));
      if (lead > 0 || (lead === 0 && costAt(level[i]) <= costAt(best))) best = level[i];
    }
    return best;
  }

  /** Goes on from each of `starts` for as long as the children fit. */
  #match(starts: PathEnd[], limit: number): SearchLevel {
    const { matcher, children } = this.candidates;
    const level: PathEnd[] = [];
    starts.sort((a, b) => b.at - a.at);
    let live: PathEnd[] = [];
    while ((live.length > 0 || starts.length > 0) && !this.meter.isSpent) {
      const { at } = live.at(0) ?? starts[starts.length - 1];
      while (starts.at(-1)?.at === at) live.push(starts.pop() as PathEnd);
      const points = live.length === 1 ? live : cheapestByState(live, this.#keyOf);
      live = [];
      for (const point of points) {
        if (this.#seen.get(at)?.has(this.#keyOf(point.state)) === true) continue;
        this.meter.spend(POINT_COST);
        level.push(point);
        const state = at < limit ? matcher.step(point.state, children[at].name) : null;
        if (state !== null) live.push({ at: at + 1, state, path: point.path });
      }
    }
    return level.length === 0 && starts.length > 0 ? starts : level;
  }

  /** The points that one more change leads to. `misfit` is the furthest child that the level has reached. */
  #change(level: SearchLevel, misfit: number, limit: number, looksFar: boolean): PathEnd[] {
    const { candidates, meter } = this;
    const { children } = candidates;
    const near = level.filter(({ at }) => at >= misfit - LOOK_BACK);
    const startsRun = ({ at }: Point): boolean =>
      at < misfit - LOOK_BACK && (at === 0 || children[at].name !== children[at - 1].name);
    const far = looksFar ? level.filter(startsRun).slice(-FAR_POINTS) : [];
    for (const { at, state } of near)
      this.#seen.set(at, (this.#seen.get(at) ?? new Set<StateKey>()).add(this.#keyOf(state)));

    const starts: PathEnd[] = [];
    for (const from of [...far, ...near]) {
      if (meter.isSpent) break;
      const offer = (change: ContentChange, at: number, state: State): void => {
        if (this.#seen.get(at)?.has(this.#keyOf(state)) === true || !meter.spend(OFFER_COST)) return;
        const to = { at, state };
        const cost = costAt(from) + this.costs.of(change, from);
        starts.push({ at, state, path: { change, from, to, cost, previous: from.path, rivals: [] } });
      };
      if (from.at >= misfit - LOOK_BACK) candidates.local(from, offer);
      candidates.ranging(from, misfit, limit, offer);
    }
    return starts;
  }
}

/**
 * Whether to search one more level: a change is still needed, or may show that an earlier change on this path was
 * wrong.
 */
function isOpen({ at, path }: PathEnd, changes: number, limit: number, count: number): boolean {
  if (changes === 0) return true;
  return changes < MAX_TOGETHER && (at < limit || limit === count) && at - (path?.to.at ?? 0) <= LOOK_BACK;
}

function costAt({ path }: PathEnd): number {
  return path?.cost ?? 0;
}

function cheapestByState(points: PathEnd[], keyOf: (state: State) => StateKey): PathEnd[] {
  const byState = new Map<StateKey, PathEnd>();
  for (const point of points.sort((a, b) => costAt(a) - costAt(b))) {
    const { path } = point;
    const key = keyOf(point.state);
    const cheapest = byState.get(key)?.path;
    if (cheapest === undefined) byState.set(key, point);
    else if (path !== null && cheapest?.from === path.from && cheapest.to.at === path.to.at) cheapest.rivals.push(path);
  }
  return [...byState.values()];
}

function stepsOf(last: RepairPath | null): RepairPath[] {
  const steps: RepairPath[] = [];
  for (let path = last; path !== null; path = path.previous) steps.push(path);
  return steps.reverse();
}

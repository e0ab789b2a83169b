import { CountingDfa } from "../../counting-dfa";
import { compound, type Compound } from "../../counts";
import type { Meter } from "../../meter";
import type { CharClass } from "./classes";

/** For each character of a text. It allows for two ways to match. */
const FREE_COST = 60;

/** The patterns of one step of a derivation. A text has to match one of them, from its start to its end. */
export class Pattern {
  #dfa: CountingDfa<CharClass> | null = null;

  constructor(
    readonly texts: readonly string[],
    private readonly expressions: readonly Compound<CharClass>[],
  ) {}

  /** It never backtracks. Returns false if the meter runs out. */
  matches(text: string, meter: Meter): boolean {
    const dfa = (this.#dfa ??= this.#compile());
    let state = dfa.start;
    for (let i = 0; i < text.length; i++) {
      const codePoint = text.codePointAt(i) as number;
      if (codePoint > 0xffff) i++;
      const edge = dfa.step(state, codePoint, meter);
      if (edge === null) return false;
      state = edge.next;
    }
    return state.isFinal;
  }

  #compile(): CountingDfa<CharClass> {
    return new CountingDfa(compound("choice", this.expressions), (classes) => {
      const all = [...classes.keys()];
      return {
        freeCost: FREE_COST,
        candidates: () => all,
        matches: (label, codePoint) => label.has(codePoint),
        cost: classes.reduce((most, { cost }) => Math.max(most, cost), 1),
      };
    });
  }
}

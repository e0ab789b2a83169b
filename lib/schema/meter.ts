import { Per, type WorkBudget } from "../base/work-budget";

/**
 * Bounds the work that is done on content models, which a small schema and a small document can make very large. The
 * unit is one transition of an automaton, as in the limit `maxTransitions`.
 */
export class Meter {
  /** What is spent is also charged to `work`, at the rate `per`. */
  constructor(
    private left: number,
    private readonly work?: WorkBudget,
    private readonly per: Per = Per.Transition,
  ) {}

  get isSpent(): boolean {
    return this.left < 0;
  }

  covers(transitions: number): boolean {
    return transitions <= this.left;
  }

  /** Returns false once the limit is exceeded. */
  spend(transitions: number): boolean {
    this.work?.spend(Math.max(0, Math.min(transitions, this.left)), this.per);
    this.left -= transitions;
    return this.left >= 0;
  }
}

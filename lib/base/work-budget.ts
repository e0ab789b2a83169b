const MEGABYTE = 1_000_000;

/* eslint-disable @typescript-eslint/no-duplicate-enum-values -- the members are weights, and some are equal */

/** How many steps of each kind take as long as finding one fault and writing its fix. */
export const enum Per {
  Fault = 1,
  Request = 1,
  Edit = 3,
  Comparison = 100,
  SearchStep = 100,
  Slip = 400,
  Transition = 1000,
  Character = 1000,
  ExpandedCharacter = 2000,
  CharacterAhead = 8000,
}

/**
 * Counts the work of one call of `repair` against `maxFixes`. Each round is a whole check with budgets of its own, so
 * without this total a document could cost as many full budgets as there are rounds.
 */
export class WorkBudget {
  #spent: number = 0;
  #megabytes: number = 1;

  constructor(private readonly faultsPerMegabyte: number) {}

  /** The remaining budget, in faults. Negative once it is exceeded. */
  get left(): number {
    return this.faultsPerMegabyte * this.#megabytes - this.#spent;
  }

  /** Scales the budget to a document that has this many characters in all its files. */
  scaleTo(characters: number): void {
    this.#megabytes = Math.max(this.#megabytes, characters / MEGABYTE);
  }

  spend(steps: number, stepsPerFault: Per): void {
    this.#spent += steps / stepsPerFault;
  }
}

const MEGABYTE = 1_000_000;

/** How many steps of each kind take as long as one fault does, from finding it to writing its fix. */
export const Per = {
  Fault: 1,
  Request: 1,
  Edit: 3,
  Comparison: 100,
  SearchStep: 100,
  Slip: 400,
  Transition: 1000,
  Character: 1000,
  ExpandedCharacter: 2000,
  CharacterAhead: 8000,
} as const;
export type Per = (typeof Per)[keyof typeof Per];

/**
 * Counts the work of one `repair` against `maxFixes`. Each round is a whole check, with allowances of its own, so those
 * alone would let a document cost as many checks as there are rounds.
 */
export class Work {
  #spent: number = 0;
  #megabytes: number = 1;

  constructor(private readonly faultsPerMegabyte: number) {}

  /** In faults. */
  get left(): number {
    return this.faultsPerMegabyte * this.#megabytes - this.#spent;
  }

  /** A document that has so many characters, with all its files, may take more. */
  allowFor(characters: number): void {
    this.#megabytes = Math.max(this.#megabytes, characters / MEGABYTE);
  }

  spend(steps: number, per: Per): void {
    this.#spent += steps / per;
  }
}

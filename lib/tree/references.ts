import { IntList } from "../text/int-list";

/** The entity references in the content of one source, in order: where each starts, and the number of its name. */
export class References {
  readonly #starts = new IntList();
  readonly #nameIds = new IntList();

  /** An external entity that is included again has the same references, and they are listed once. */
  add(start: number, nameId: number): void {
    const { length } = this.#starts;
    if (length > 0 && start <= this.#starts.at(length - 1)) return;
    this.#starts.push(start);
    this.#nameIds.push(nameId);
  }

  nameIdAt(start: number): number | null {
    const index = this.#starts.lowerBound(start);
    return index < this.#starts.length && this.#starts.at(index) === start ? this.#nameIds.at(index) : null;
  }
}

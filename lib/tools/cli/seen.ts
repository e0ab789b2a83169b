import type { Diagnostic } from "../../index";

/** Tells a fault that has come before, in the result of another document. */
export class Seen {
  readonly #keys = new Set<string>();

  isNew({ location: { url, offset }, message }: Diagnostic): boolean {
    return this.#keys.size < this.#keys.add(`${url ?? ""} ${offset} ${message}`).size;
  }
}

import { detach } from "../../base/text/strings";
import type { ElementType } from "../../schema/schema";
import type { CacheBound, Forgetful } from "../../schema/xsd/view/cache";
import type { Memo } from "../element-checker";
import type { ElementRules, KnownState } from "../frame";

/** Marks the symbol of a name that an attribute may have if it declares a namespace, or is `xsi:type` or `xsi:nil`. */
export const MAY_BE_SPECIAL = 1;
const SPECIAL_NAME = /^xmlns(?::|$)|:(?:type|nil)$/;

/** What the validator has worked out for a schema. Most documents are short, and would each pay for it anew. */
export class SchemaMemo implements Memo, Forgetful {
  readonly rules = new Map<ElementType, ElementRules>();
  readonly #symbols = new Map<string, number>();
  #states: KnownState[] = [];
  /** No symbol is used again, since a validation that is under way may still have it. */
  #nextSymbol: number = 0;

  constructor(private readonly bound: CacheBound) {}

  /** A number for a name, which is the same in every document. */
  symbolFor(name: string): number {
    let symbol = this.#symbols.get(name);
    if (symbol !== undefined) return symbol;
    this.bound.makeRoom(this, name);
    symbol = (this.#nextSymbol += 2) + (SPECIAL_NAME.test(name) ? MAY_BE_SPECIAL : 0);
    this.#symbols.set(detach(name), symbol);
    return symbol;
  }

  makeRoom(state?: KnownState): void {
    this.bound.makeRoom(this);
    if (state !== undefined) this.#states.push(state);
  }

  forget(): void {
    for (const state of this.#states) state.edges = undefined;
    this.#states = [];
    this.rules.clear();
    this.#symbols.clear();
  }
}

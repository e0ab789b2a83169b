import type { Meter } from "../../meter";
import type { State } from "../../schema";
import type { ElementDeclaration, Label } from "../components";
import type { Name } from "../names";
import type { Wildcard } from "../wildcard";

/** A compiled content model, which goes by expanded names. All documents of a schema share it. */
export interface Model {
  /** The number of its positions. */
  readonly size: number;
  /** The first declaration of each name. */
  readonly elements: ReadonlyMap<Name, ElementDeclaration>;
  readonly wildcards: readonly Wildcard[];
  /** These are as in `Automaton`. */
  readonly start: State;
  readonly anywhere: State;
  step(
    state: State,
    name: Name,
    meter: Meter,
  ): { readonly next: State; readonly label: Label; readonly isTransient: boolean } | null;
  expected(state: State, meter: Meter): readonly Label[];
  needed?(state: State, meter: Meter): readonly Label[];
  /** How often an element of this name can stand in the content. */
  maxCount(name: Name): number;
}

const ONLY_STATE: State = { isFinal: true };

export const NO_ELEMENTS: Model = {
  size: 0,
  elements: new Map(),
  wildcards: [],
  start: ONLY_STATE,
  anywhere: ONLY_STATE,
  step: () => null,
  expected: () => [],
  maxCount: () => 0,
};

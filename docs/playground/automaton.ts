import type { Dtd } from "xmlvet";
import { compiledDtdOf } from "../../dist/dtd/compiled";
import { Dfa, Meter, type State } from "../../dist/validator/dfa";

/** More than this cannot be read, and takes long to lay out. */
const MOST_EDGES = 60;
const MOST_TRANSITIONS = 1_000_000;

export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly names: string[];
}

export interface Diagram {
  /** For each state, whether the content may end there. The first is the start. */
  readonly finals: readonly boolean[];
  readonly edges: readonly Edge[];
  readonly isComplete: boolean;
}

/** The automaton that the validator runs for an element, from the start outward. Null for `EMPTY` and `ANY`. */
export function diagramOf(dtd: Dtd, name: string): Diagram | null {
  const compiled = compiledDtdOf(dtd);
  const declaration = compiled.declarations.elements.get(name);
  const model = declaration === undefined ? null : compiled.modelOf(declaration);
  if (model === null) return null;
  const meter = new Meter(MOST_TRANSITIONS);
  const automaton = new Dfa(model.automaton, meter);
  const numbers = new Map<State, number>([[automaton.start, 0]]);
  const edges = new Map<string, Edge>();
  let isComplete = true;

  for (const [state, from] of numbers) {
    for (const child of automaton.expected(state)) {
      const next = automaton.after(state, child);
      if (next === null) continue;
      const to = numbers.get(next) ?? numbers.size;
      const edge = edges.get(`${from} ${to}`);
      if (edge !== undefined) edge.names.push(child);
      else if (edges.size === MOST_EDGES) isComplete = false;
      else {
        numbers.set(next, to);
        edges.set(`${from} ${to}`, { from, to, names: [child] });
      }
    }
  }
  const finals = Array.from(numbers.keys(), ({ isFinal }: State): boolean => isFinal);
  return { finals, edges: [...edges.values()], isComplete: isComplete && !meter.isSpent };
}

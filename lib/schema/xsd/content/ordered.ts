import { type Alphabet, CountingDfa, type CountingState, type Edge } from "../../counting-dfa";
import { compound, type Compound, type Expression, leaf } from "../../counts";
import type { Meter } from "../../meter";
import { type ElementDeclaration, isGroup, type Label, type Particle } from "../components";
import type { Origin } from "../derivation";
import type { Name } from "../names";
import { allows, type Wildcard } from "../wildcard";
import type { Model } from "./model";

/** Up to this many wildcards are listed among the candidates for each name. With more, all positions are tried. */
const MAX_LISTED_WILDCARDS = 16;
/** For each child. It allows for a counted element in a counted group, which can be matched in several ways. */
const FREE_COST = 180;
/** The symbol for an element in a namespace that no wildcard lists. */
const OTHER_SYMBOL = 0;

/** What a symbol of the automaton stands for: one name that the model declares, or all others of a namespace. */
interface SymbolMeaning {
  readonly name: Name | null;
  readonly namespace: string | null;
  readonly positions: number[];
}

/** A content model of sequences and choices. */
export class OrderedModel implements Model {
  readonly elements = new Map<Name, ElementDeclaration>();
  readonly wildcards: Wildcard[] = [];
  readonly dfa: CountingDfa<Label>;
  /** By position: the particle as the schema writes it. */
  readonly origins: (Origin | null)[] = [];
  readonly #symbols = new Map<Name | string, number>();
  readonly expression: Compound<Label>;

  constructor(particle: Particle) {
    this.expression = compound("seq", [this.#expand(particle)]);
    this.dfa = new CountingDfa(this.expression, (labels) => this.#alphabetOf(labels));
  }

  get size(): number {
    return this.origins.length;
  }

  get start(): CountingState<Label> {
    return this.dfa.start;
  }

  get anywhere(): CountingState<Label> {
    return this.dfa.anywhere;
  }

  step(state: CountingState<Label>, name: Name, meter: Meter): Edge<Label> | null {
    return this.dfa.step(state, this.#symbols.get(name) ?? this.#symbols.get(name.namespace) ?? OTHER_SYMBOL, meter);
  }

  expected(state: CountingState<Label>, meter: Meter): readonly Label[] {
    return this.dfa.expected(state, meter);
  }

  maxCount(name: Name): number {
    return maxCountIn(this.expression, name);
  }

  /** Writes out named groups and substitution groups, but not counts. */
  #expand({ min, max, term, origin }: Particle): Expression<Label> {
    if (isGroup(term)) {
      const particles = term.particles.map((each) => this.#expand(each));
      return compound(term.kind === "choice" ? "choice" : "seq", particles, min, max);
    }
    const labels = term.kind === "element" ? [term, ...term.substitutes] : [term];
    for (let i = 0; i < labels.length; i++) this.origins.push(origin);
    return labels.length === 1
      ? leaf(term, min, max)
      : compound(
          "choice",
          labels.map((each) => leaf(each)),
          min,
          max,
        );
  }

  #alphabetOf(labels: readonly Label[]): Alphabet<Label> {
    const meanings: SymbolMeaning[] = [{ name: null, namespace: null, positions: [] }];
    const meaningOf = (name: Name | null, namespace: string): SymbolMeaning => {
      const known = this.#symbols.get(name ?? namespace);
      if (known !== undefined) return meanings[known];
      this.#symbols.set(name ?? namespace, meanings.length);
      return meanings[meanings.push({ name, namespace, positions: [] }) - 1];
    };
    const wildcardPositions: number[] = [];
    labels.forEach((label, index) => {
      if (label.kind === "wildcard") wildcardPositions.push(index);
      else if (meaningOf(label.name, label.name.namespace).positions.push(index) === 1)
        this.elements.set(label.name, label);
    });
    for (const wildcard of new Set(wildcardPositions.map((index) => labels[index] as Wildcard))) {
      this.wildcards.push(wildcard);
      for (const namespace of wildcard.listed) meaningOf(null, namespace);
    }
    const isListed = wildcardPositions.length <= MAX_LISTED_WILDCARDS;
    if (isListed && wildcardPositions.length > 0)
      for (const { positions } of meanings)
        if (positions.push(...wildcardPositions) > 1) positions.sort((a, b) => a - b);
    return {
      candidates: (symbol) => (isListed ? meanings[symbol].positions : this.dfa.indexes),
      matches(label: Label, symbol: number): boolean {
        const { name, namespace } = meanings[symbol];
        if (label.kind === "element") return label.name === name;
        return namespace === null ? label.isNegated : allows(label, namespace);
      },
      cost: 1,
      freeCost: FREE_COST,
    };
  }
}

function maxCountIn(expression: Expression<Label>, name: Name): number {
  let count = 0;
  if (expression.kind === "name") {
    const { label } = expression;
    count = Number(label.kind === "element" ? label.name === name : allows(label, name.namespace));
  } else {
    for (const particle of expression.particles) {
      const inner = maxCountIn(particle, name);
      count = expression.kind === "seq" ? count + inner : Math.max(count, inner);
    }
  }
  return count === 0 ? 0 : count * expression.max;
}

import type { Finding } from "../../base/diagnostics/finding";
import type { AttributeDecl, Declarations, ElementDecl } from "./declarations";
import { type Automaton, glushkovAutomaton } from "../glushkov";
import { type Group, repeatableNames, tokenCount } from "../particles";
import type { Dtd } from "./types";
import { DtdView } from "./view";

/** Up to this many values, a search is quicker than a set. */
const SHORT_LIST = 16;

/** At least the first `capacity` errors and warnings of a DTD. */
interface DtdFindings {
  readonly findings: readonly Finding[];
  readonly capacity: number;
}

/** A content model, and its automaton once that is needed. */
export class CompiledModel {
  /** What it costs to compile follows from this. */
  readonly tokenCount: number;
  #automaton: Automaton | null = null;
  #repeatable: ReadonlySet<string> | null = null;

  constructor(
    private readonly model: Group,
    isMixed: boolean,
  ) {
    this.tokenCount = tokenCount(model, isMixed);
  }

  get automaton(): Automaton {
    return (this.#automaton ??= glushkovAutomaton(this.model));
  }

  /** The names that may occur more than once. */
  get repeatable(): ReadonlySet<string> {
    return (this.#repeatable ??= repeatableNames(this.model));
  }
}

/** A DTD that is fully read, and all that is worked out from it: each part on first use, and once for all documents. */
export class CompiledDtd {
  /** The faults of the declarations themselves, by the options that they were checked with. */
  readonly findings = new Map<string, DtdFindings>();
  readonly #models = new Map<ElementDecl, CompiledModel>();
  readonly #valueSets = new Map<AttributeDecl, Set<string>>();
  #view: Dtd | null = null;

  constructor(
    readonly declarations: Declarations,
    /** The cached external subset that some of the declarations are from. Its models are not compiled again. */
    private readonly shared: CompiledDtd | null = null,
  ) {}

  /** What users see of it. */
  get view(): Dtd {
    return (this.#view ??= Object.freeze(new PublicDtd(this)));
  }

  /** Null for `EMPTY` and `ANY`. */
  modelOf(declaration: ElementDecl): CompiledModel | null {
    const { name, model, content } = declaration;
    if (model === null) return null;
    if (this.shared?.declarations.elements.get(name) === declaration) return this.shared.modelOf(declaration);
    let compiled = this.#models.get(declaration);
    if (compiled === undefined)
      this.#models.set(declaration, (compiled = new CompiledModel(model, content === "mixed")));
    return compiled;
  }

  /** Whether `value` is among those that an enumerated attribute allows. */
  lists(declaration: AttributeDecl, value: string): boolean {
    const { values } = declaration;
    if (values.length <= SHORT_LIST) return values.includes(value);
    let set = this.#valueSets.get(declaration);
    if (set === undefined) this.#valueSets.set(declaration, (set = new Set(values)));
    return set.has(value);
  }
}

/** The compiled DTD that a user's `Dtd` is the view of. */
export let compiledDtdOf: (dtd: Dtd) => CompiledDtd;

class PublicDtd extends DtdView {
  readonly #compiled: CompiledDtd;

  constructor(compiled: CompiledDtd) {
    super(compiled.declarations);
    this.#compiled = compiled;
  }

  static {
    compiledDtdOf = (dtd: Dtd): CompiledDtd => {
      if (dtd instanceof PublicDtd) return dtd.#compiled;
      throw new TypeError("dtd must be the result of parseDtd, or the dtd of a doctype");
    };
  }
}

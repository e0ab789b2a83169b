import type { Finding } from "../base/diagnostics/finding";
import { Speller } from "../base/messages/spelling";
import type { Source, Span } from "../base/text/source";
import type { WorkBudget } from "../base/work-budget";
import { Meter } from "../schema/meter";
import type { ElementType, Schema, ValueRules } from "../schema/schema";
import { type Child, childrenOf } from "../tree/children";
import type { NodeTable } from "../tree/table";
import type { Tree } from "../tree/tree";
import type { Advisor, Damage } from "./advisor";
import { bindingOf, type BoundSchema } from "./binding";
import { withEntity } from "./dtd/entity-span";
import { type Matcher, Matchers } from "./matcher";

/** How many more findings than nodes a document may have before its repeats are cut short. */
const SPARE_FINDINGS = 100_000;
/** This many findings are a flood, however many nodes the document has. */
const MAX_BEFORE_FLOOD = 5_000_000;
/** Once entities have repeated this many faults, each reference gets only its first finding. */
const MAX_REPEATS = 20_000;

/** Findings are sorted by their rank: the row that they are about, plus one of these. */
export const enum Rank {
  /** For the end tag that comes before the row. */
  EndTagBefore = -0.5,
  /** For where a node stands, which is reported before the node's own faults. */
  Placement = -0.25,
}

interface RankedFinding {
  readonly finding: Finding;
  readonly rank: number;
}

/** What a validation needs besides the document. */
export interface ValidatorSetup {
  readonly schema: Schema;
  /** The DTD that declares the entities: the one to validate against, or else the document's own. */
  readonly dtd: Tree["dtd"];
  /** Whether `schema` is the DTD that the document was parsed with. */
  readonly isOwnDtd: boolean;
  readonly rootElement: string | undefined;
  readonly allowsInternalSubset: boolean;
  /** At least this many of the first faults are found. */
  readonly capacity: number;
  /** Called at the first fault, as a valid document needs no advisor. */
  readonly advise: (report: Report) => Advisor;
  readonly damage: Damage | null;
  readonly work: WorkBudget | undefined;
}

/** How a schema language other than the DTD checks values, and words its findings. */
export interface Dialect {
  readonly valueRules: ValueRules;
  /** Puts a finding at this rank in the terms of the language. Returns null if it only repeats another. */
  reword(finding: Finding, rank: number): Finding | null;
}

/** Collects the findings of one validation, and holds what its checks share. */
export class Report {
  readonly table: NodeTable;
  readonly schema: Schema;
  readonly binding: BoundSchema | null;
  /** Set by the validator, if the schema has a binding. */
  dialect: Dialect | null = null;
  readonly matchers: Matchers;
  readonly speller: Speller;
  readonly #findings: RankedFinding[] = [];
  #count: number = 0;
  #discardedRows: number = 0;
  /** The highest rank among the first `capacity` findings. After those, only a finding of a lower rank is of use. */
  #lastRank: number = 0;
  #advisor: Advisor | null = null;
  /** By file: the place and message of each finding that is inside an internal entity. */
  readonly #fromEntities = new Map<Source, Set<string>>();
  #repeats: number = 0;
  /** The place of the last fault inside an internal entity. */
  #lastInEntity: Span | null = null;

  constructor(
    readonly tree: Tree,
    readonly setup: ValidatorSetup,
  ) {
    this.table = tree.table;
    this.schema = setup.schema;
    this.binding = bindingOf(setup.schema);
    this.matchers = new Matchers(setup.schema, new Meter(tree.options.limits.maxTransitions, setup.work), 0);
    this.speller = new Speller(setup.work);
    tree.onCut?.((cut) => {
      this.#lastRank = cut.row(Math.ceil(this.#lastRank)) - (this.#lastRank < cut.firstKept ? 1 : 0);
      this.#discardedRows += cut.firstKept - cut.row(cut.firstKept);
      this.#fromEntities.delete(cut.before);
      this.#lastInEntity = this.#advisor = null;
      // A stream whose records each have new prefixes keeps making types.
      if (this.binding !== null) this.matchers.clear();
    });
  }

  get advisor(): Advisor {
    return (this.#advisor ??= this.setup.advise(this));
  }

  get valueRules(): ValueRules {
    return this.dialect?.valueRules ?? this.tree.options;
  }

  /** A number for a name. With a binding it is the same in all documents, so that they can share what is known of it. */
  symbolOf(nameId: number): number {
    return this.binding === null ? nameId : this.binding.symbolOf(nameId);
  }

  matcherOf({ rules }: { readonly rules: { readonly type: ElementType } }): Matcher {
    return this.matchers.of(rules.type);
  }

  childrenOf(element: number): Child[] {
    return childrenOf(this.table, element, this.binding);
  }

  /** Returns the findings since the last call, in document order. */
  take(): Finding[] {
    const ranked = this.#findings.splice(0).sort((a, b) => a.rank - b.rank);
    return ranked.map(({ finding }) => finding);
  }

  /** A fault that an internal entity or an inclusion repeats has the same place each time, and is reported once. */
  add(rank: number, found: Finding): void {
    if (this.isFullAt(rank) || this.setup.damage?.covers(found) === true) return;
    const finding = this.dialect === null ? found : this.dialect.reword(found, rank);
    if (finding === null) return;
    const { span, message } = finding;
    if (span.entity !== undefined || this.tree.inclusions !== undefined) {
      this.#lastInEntity = span;
      const known = this.#fromEntities.get(span.source) ?? new Set();
      this.#fromEntities.set(span.source, known);
      if (known.size === known.add(`${span.start} ${message}`).size) {
        this.#repeats++;
        return;
      }
    }
    this.#findings.push({ finding, rank });
    if (++this.#count <= this.setup.capacity) this.#lastRank = Math.max(this.#lastRank, rank);
  }

  /** Whether a fault at `row` is worth the work of wording it. If not, the document has other findings already. */
  hasRoomFor(row: number): boolean {
    if (this.isFullAt(row + Rank.EndTagBefore)) return false;
    if (this.#repeats < MAX_REPEATS) return true;
    const { source, start } = this.table.startPoint(row);
    return source !== this.#lastInEntity?.source || start !== this.#lastInEntity.start;
  }

  /** Whether there are enough findings before this rank. */
  isFullAt(rank: number): boolean {
    return this.#count >= this.setup.capacity && rank >= this.#lastRank;
  }

  /** Whether `count` findings are out of all proportion to the document. Only a schema or an entity can cause that. */
  isFlood(count: number = this.#count): boolean {
    return count > Math.min(this.#discardedRows + this.table.count + SPARE_FINDINGS, MAX_BEFORE_FLOOD);
  }

  /** Whether recovery has guessed at the content of this element. */
  doubts(element: number): boolean {
    return this.setup.damage?.doubts(element, this.table.name(element)) === true;
  }

  span(row: number): Span {
    return withEntity(this.tree, this.table.span(row));
  }

  /** The place of an attribute's value. `row` is the attribute, or the element if the value is a default. */
  valueSpan(row: number, isDefault: boolean): Span {
    return isDefault ? this.tagName(row) : this.span(row);
  }

  tagName(element: number): Span {
    return withEntity(this.tree, this.table.tagName(element));
  }

  endTag(element: number): Span {
    return withEntity(this.tree, this.table.endTag(element));
  }
}

import type { Finding } from "../base/diagnostics/finding";
import type { CompiledDtd } from "../schema/dtd/compiled";
import { type Declarations, referenceTo } from "../schema/dtd/declarations";
import type { Source, Span } from "../base/text/source";
import { Speller } from "../base/text/suggest";
import type { Work } from "../base/text/work";
import type { Cut } from "../tree/cut";
import type { NodeTable } from "../tree/table";
import type { Tree } from "../tree/tree";
import type { Advisor, Damage } from "./advisor";

/** How many more findings than nodes a document may have before its repeats are cut short. */
const SPARE_FINDINGS = 100_000;
/** However many nodes it has, this many findings are a flood. */
const MAX_BEFORE_FLOOD = 5_000_000;
/** Once entities have repeated this many faults, each reference gets only its first finding. */
const MAX_REPEATS = 20_000;

/** What to add to a row to get the rank of a finding, which is its place in document order. */
export const enum Rank {
  /** For the end tag that comes before the row. */
  EndTagBefore = -0.5,
  /** For where the node stands, which comes before what it has. */
  Placement = -0.25,
}

interface Ranked {
  readonly finding: Finding;
  readonly rank: number;
}

/** What a publisher asks of a document, beyond what its DTD does. */
export interface Requirements {
  readonly rootElement?: string;
  readonly internalSubset?: boolean;
}

/** What a validation needs besides the document and its DTD. */
export interface Setup {
  readonly requirements: Requirements;
  /** At least this many of the first faults are found. */
  readonly capacity: number;
  readonly advise: (report: Report) => Advisor;
  readonly damage: Damage | null;
  readonly work?: Work;
}

/** What the checks of one document share, and where they put their findings. */
export class Report {
  readonly capacity: number;
  readonly damage: Damage | null;
  readonly speller: Speller;
  readonly table: NodeTable;
  readonly dtd: Declarations;
  readonly isStandalone: boolean;
  /** Whether `dtd` is the one that the document was parsed with, and so supplied its defaults. */
  readonly isOwnDtd: boolean;
  readonly #findings: Ranked[] = [];
  #count: number = 0;
  #rowsCut: number = 0;
  /** Once there are `capacity` findings, only one that comes before the last of them is of use. */
  #lastRank: number = 0;
  #advisor: Advisor | null = null;
  /** By file: the place and message of each finding that is inside an internal entity. */
  readonly #fromEntities = new Map<Source, Set<string>>();
  #repeats: number = 0;
  /** The place of the last fault inside an internal entity. */
  #lastInEntity: Span | null = null;
  readonly #reportedOnce = new Set<object>();

  constructor(
    readonly tree: Tree,
    readonly compiled: CompiledDtd,
    readonly setup: Setup,
  ) {
    this.capacity = setup.capacity;
    this.damage = setup.damage;
    this.speller = new Speller(setup.work);
    this.table = tree.table;
    this.dtd = compiled.declarations;
    this.isOwnDtd = compiled === tree.dtd;
    this.isStandalone = this.isOwnDtd && tree.xmlDeclaration?.standalone === true;
  }

  get advisor(): Advisor {
    return (this.#advisor ??= this.setup.advise(this));
  }

  /** The findings since it was last called, in document order. */
  take(): Finding[] {
    const ranked = this.#findings.splice(0).sort((a: Ranked, b: Ranked): number => a.rank - b.rank);
    return ranked.map(({ finding }: Ranked): Finding => finding);
  }

  /** Goes on with the rows and the window that a cut has left. */
  follow(cut: Cut): void {
    this.#lastRank = cut.row(Math.ceil(this.#lastRank)) - (this.#lastRank < cut.firstKept ? 1 : 0);
    this.#rowsCut += cut.firstKept - cut.row(cut.firstKept);
    this.#fromEntities.delete(cut.before);
    this.#lastInEntity = this.#advisor = null;
  }

  /** A fault that an internal entity or an inclusion repeats has the same place each time, and is reported once. */
  add(rank: number, finding: Finding): void {
    if (this.isFullAt(rank) || this.damage?.covers(finding) === true) return;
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
    if (++this.#count <= this.capacity) this.#lastRank = Math.max(this.#lastRank, rank);
  }

  /** Whether a fault at `row` is worth putting into words. Where it is not, another one has been reported. */
  hasRoomFor(row: number): boolean {
    if (this.isFullAt(row + Rank.EndTagBefore)) return false;
    return this.#repeats < MAX_REPEATS || !startTogether(this.table.startPoint(row), this.#lastInEntity);
  }

  /** Whether there are enough findings before this rank. */
  isFullAt(rank: number): boolean {
    return this.#count >= this.capacity && rank >= this.#lastRank;
  }

  /** VC: Standalone Document Declaration. One fix serves all uses of a declaration, so only the first is reported. */
  checkStandalone(
    row: number,
    declaration: { readonly external: boolean; readonly span: Span },
    describe: () => [problem: string, span: Span],
  ): void {
    if (!declaration.external || !this.isStandalone || this.#reportedOnce.has(declaration)) return;
    this.#reportedOnce.add(declaration);
    const [problem, span] = describe();
    const message = `${problem} by a declaration outside the document, which says standalone="yes"; write standalone="no"`;
    this.add(row, { code: "not-standalone", message, span, related: { message: "declared", span: declaration.span } });
  }

  /** Whether `count` findings are out of all proportion to the document, as only a DTD or an entity can make them. */
  isFlood(count: number = this.#count): boolean {
    return count > Math.min(this.#rowsCut + this.table.count + SPARE_FINDINGS, MAX_BEFORE_FLOOD);
  }

  span(row: number): Span {
    return this.withEntity(this.table.span(row));
  }

  /** The place of a value. `row` is the attribute's, or the element's if the value is a default. */
  valueSpan(row: number, isDefault: boolean): Span {
    return isDefault ? this.tagName(row) : this.span(row);
  }

  tagName(element: number): Span {
    return this.withEntity(this.table.tagName(element));
  }

  endTag(element: number): Span {
    return this.withEntity(this.table.endTag(element));
  }

  /** What starts at a reference comes from that entity, and names it. */
  withEntity(span: Span, name: string | null = this.table.sources.referenceAt(span.source, span.start)): Span {
    const entity = name === null ? undefined : this.tree.dtd?.declarations.general.get(name);
    return entity === undefined ? span : { ...span, entity: { label: referenceTo(entity), span: entity.span } };
  }
}

function startTogether(span: Span, other: Span | null): boolean {
  return span.source === other?.source && span.start === other.start;
}

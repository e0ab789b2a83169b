import type { Finding } from "../diagnostics/finding";
import type { Authors } from "../dtd/authors";
import type { Lookups } from "../dtd/cache";
import type { Declarations, EntityDecl } from "../dtd/declarations";
import type { UnreadEntity } from "../dtd/types";
import type { Source } from "../text/source";
import { Speller } from "../text/suggest";
import { Row } from "../tree/rows";
import { NodeTable } from "../tree/table";
import type { SkippedReference, XmlDeclaration } from "../tree/tree";
import { Budget, BYTES_PER_CHARACTER, type Size } from "./budget";
import type { EntityText } from "./input";
import { NameIndex } from "./name-index";
import type { Settings } from "./options";
import { Scanner } from "./scanner";

/** What only a document with a DTD needs. */
export class DtdState {
  /** Each entity's text, from its first reference on; null if it could not be read. */
  readonly texts = new Map<EntityDecl, EntityText | null>();
  readonly speller = new Speller();
  /** Where each entity was last skipped, so that repeats inside one expansion are recorded once. */
  readonly lastSkipped = new Map<string, number>();
  /** Set while the external subset is read for the cache. */
  lookups: Lookups | null = null;
  /** Set while an entity declaration is read: who has had a hand in it so far. */
  authors: Authors | null = null;
  /** With an external subset or any parameter entity reference, an undeclared entity is only invalid (4.1). */
  hasExternalMarkup: boolean = false;
  /** After a parameter entity that was not read, entity and attribute-list declarations are not processed (5.1). */
  ignoresDeclarations: boolean = false;
  /** The first undeclared entity in the internal subset: fatal, unless external markup turns up after all. */
  firstUndeclared: Finding | null = null;

  constructor(public declarations: Declarations) {}
}

/** The state of one parse. The productions are functions that take it. */
export class Parser extends Scanner {
  readonly table: NodeTable;
  readonly names: NameIndex;
  readonly budget: Budget;
  readonly maxDepth: number;
  readonly skipped: SkippedReference[] = [];
  readonly unread: UnreadEntity[] = [];
  xmlDeclaration: XmlDeclaration | null = null;
  /** The number after the "1." of the document's version. */
  minorVersion: number = 0;
  dtd: DtdState | null = null;

  /** The row that new nodes are children of. */
  parent: number = Row.Document;
  /** How many elements are open. */
  depth: number = 0;
  /** The number of rows when an entity was last entered or left. Text that starts there continues earlier text. */
  seam: number = -1;

  constructor(
    source: Source,
    readonly settings: Settings,
    kind: "document" | "dtd",
  ) {
    super(source, settings.options.edition, settings.options.limits, kind === "dtd");
    this.table = new NodeTable(kind === "dtd" ? 0 : source.text.length);
    this.table.addSource(source);
    this.names = new NameIndex(this.table.names);
    this.budget = new Budget(source.text.length, settings.options.limits);
    this.maxDepth = settings.options.limits.maxDepth;
  }

  get isStandalone(): boolean {
    return this.xmlDeclaration?.standalone === true;
  }

  /** The table's position for a node that starts at `offset` in the current input. */
  startPosition(offset: number): number {
    const { base, origin } = this.input;
    return base + (origin === null ? offset : origin.start);
  }

  /** The table's position for a node that ends at the cursor. */
  endPosition(): number {
    const { base, origin } = this.input;
    return base + (origin === null ? this.pos : origin.end);
  }

  /** Accounts for text that the markup from `start` to the cursor adds to the document. */
  spend(characters: number, start: number): void {
    const { budget } = this;
    budget.expanded += characters;
    if (budget.expanded > budget.allowance) {
      const problem = `entities and attribute defaults expand ${budget.read} characters to more than ${Math.floor(budget.allowance)}`;
      this.exceed("maxExpansionRatio", problem, this.span(start));
    }
  }

  /** Accounts for a declaration or a reference. No mark in an entity's text stands for all that these cost. */
  keepObject(size: Size): void {
    this.keep(size);
    if (this.input.content.cost !== null) this.spend(size / BYTES_PER_CHARACTER, this.pos);
  }

  /** Accounts for what is kept on the heap. V8 aborts the process when that is full. */
  keep(bytes: number): void {
    const { budget } = this;
    budget.bytes += bytes;
    if (budget.bytes > budget.maxBytes)
      this.exceed(
        "maxMemory",
        "the declarations, the names and the text from entities take too much memory",
        this.span(this.pos),
      );
  }
}

/** A parser that has met a DOCTYPE. */
export type DtdParser = Parser & { dtd: DtdState };

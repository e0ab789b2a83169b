import { StringMap } from "../base/collections/string-map";
import type { Finding } from "../base/diagnostics/finding";
import { Speller } from "../base/messages/spelling";
import type { Source, Span } from "../base/text/source";
import type { Authors } from "../schema/dtd/authors";
import type { Lookups } from "../schema/dtd/cache";
import { Declarations, type EntityDecl, type ExternalId } from "../schema/dtd/declarations";
import type { Particle } from "../schema/particles";
import type { Cut } from "../tree/cut";
import type { Tree, XmlDeclaration } from "../tree/tree";
import { Budget } from "./budget";
import { Builder } from "./builder";
import { FastPathDriver } from "./fast-path/driver";
import { documentInput, EntityText, ReferenceContext } from "./input";
import type { Name } from "./name-table";
import type { Settings } from "./options";
import { Scanner } from "./scanner";

/** What a DOCTYPE says before its internal subset. */
export interface DoctypeHeader {
  readonly name: string;
  readonly id: ExternalId | null;
  readonly span: Span;
}

/** The parser's state for a document that has a DTD. */
export class DtdState {
  header: DoctypeHeader | null = null;
  declarations: Declarations = new Declarations();
  /** Each entity's text, from its first reference on; null if it could not be read. */
  readonly texts = new Map<EntityDecl, EntityText | null>();
  /** The name particles of content models, by their text, such as "para*". */
  readonly nameParticles = new StringMap<Particle>();
  readonly speller = new Speller();
  /** Where each entity was last skipped, so that repeats inside one expansion are recorded once. */
  readonly lastSkipped = new Map<string, number>();
  /** Set while the external subset is read for the cache. */
  lookups: Lookups | null = null;
  /** Set while an entity declaration is read: the files whose text has gone into it so far. */
  authors: Authors | null = null;
  /** With an external subset or any parameter entity reference, an undeclared entity is only invalid (4.1). */
  hasExternalMarkup: boolean = false;
  /** After a parameter entity that was not read, entity and attribute-list declarations are not processed (5.1). */
  ignoresDeclarations: boolean = false;
  /** The first undeclared entity in the internal subset: fatal, unless external markup turns up after all. */
  firstUndeclared: Finding | null = null;
}

/**
 * The state of one parse. Each production is a function that takes it, and knows XML and nothing else: it reads with
 * the scanner's methods, tells `builder` what it found, and reports a fault by throwing. Open elements and entities are
 * stacks in here, so input never sets the depth of the call stack, and reading can resume after a fault.
 */
export class Parser extends Scanner {
  readonly builder: Builder;
  readonly fastPathDriver: FastPathDriver;
  xmlDeclaration: XmlDeclaration | null = null;
  /** The number after the "1." of the document's version. */
  minorVersion: number = 0;
  dtd: DtdState | null = null;
  /** The stack of open elements: their names, and where each starts in its input. */
  readonly openNames: Name[] = [];
  readonly openStarts: number[] = [];
  /** How many start tags and empty-element tags the productions have begun. */
  tagCount: number = 0;
  #rowsAtMark: number = 0;
  #expandedAtMark: number = 0;

  constructor(
    source: Source,
    readonly settings: Settings,
    kind: "document" | "dtd",
    /** An included document shares the budget of the document that includes it. */
    budget: Budget = new Budget(source.text.length, settings.options.limits),
  ) {
    super(source, settings.options.edition, budget, kind === "dtd");
    this.builder = new Builder(this, kind === "dtd" ? 0 : source.text.length);
    this.fastPathDriver = new FastPathDriver(this, this.builder, this.openNames, this.openStarts);
  }

  get isStandalone(): boolean {
    return this.xmlDeclaration?.standalone === true;
  }

  treeSoFar(): Tree {
    return this.builder.treeSoFar(this.xmlDeclaration, this.settings.options);
  }

  /**
   * Marks the cursor as the start of a text or a piece of markup, to which `backToMark` can return. Returns the cursor.
   */
  setMark(): number {
    this.#rowsAtMark = this.builder.table.count;
    this.#expandedAtMark = this.budget.expanded;
    return (this.mark = this.pos);
  }

  /** Leaves the entities of the attribute value in which a production has failed. */
  leaveLiteral(): void {
    while (this.input.context === ReferenceContext.InLiteral) this.leave();
  }

  /** Takes back the content that was read since the mark. */
  backToMark(): void {
    this.leaveLiteral();
    if (this.builder.parent === this.#rowsAtMark) this.builder.discardElement();
    this.dtd?.lastSkipped.clear();
    this.budget.expanded = this.#expandedAtMark;
    this.pos = this.mark;
  }

  /** The cursor's offset in the window. The cursor must not be inside an entity. */
  get position(): number {
    return this.input.base + this.pos;
  }

  /** Continues in `text`, which is the part of the window from `base` on. The cursor must be at the mark. */
  moveTo(text: string, base: number): void {
    const shift = this.input.base - base;
    this.#setText(this.input.file, text, base, (index) => index + shift);
  }

  /** Moves to the window that a cut has left. The parser has no text until the next `moveTo`. */
  moveWith(cut: Cut): void {
    const { base } = this.input;
    const start = cut.position(this.position);
    this.#setText(cut.after, "", start, (index) => cut.position(base + index) - start);
    this.builder.moveWith(cut);
    this.setMark();
  }

  #setText(file: Source, text: string, base: number, move: (index: number) => number): void {
    const { openStarts } = this;
    this.input = documentInput(new EntityText(text, file, base), file, false);
    this.text = text;
    this.mark = this.pos = move(this.pos);
    for (let depth = 0; depth < openStarts.length; depth++) openStarts[depth] = move(openStarts[depth]);
    this.fastPathDriver.forgetText();
  }
}

/** A parser that has met a DOCTYPE. */
export type DtdParser = Parser & { dtd: DtdState };

import type { Finding } from "../../base/diagnostics/finding";
import type { DraftFix } from "../../base/diagnostics/fix";
import type { CompiledDtd } from "../../schema/dtd/compiled";
import { positionIn } from "../../parser/input";
import type { Name } from "../../parser/name-table";
import type { Parser } from "../../parser/parser";
import { findingOf } from "../../parser/recovery";
import type { Source } from "../../base/text/source";
import { Speller } from "../../base/text/suggest";
import { Per } from "../../base/text/work";
import { TEXT } from "../../tree/children";
import type { NodeTable } from "../../tree/table";
import { schemaOf } from "../../schema/dtd/schema";
import { Meter } from "../../schema/meter";
import { Models } from "./models";
import type { Faults } from "./faults";
import { type EndTags, LookAhead } from "./evidence/look-ahead";
import { VOID_IN_HTML, VOID_ONLY_IN_HTML } from "./patterns";
import { Survey } from "./evidence/survey";

/** Trying out readings against the DTD may take as long as this many transitions, and this many for each character. */
const EFFORT = 8_000_000;
const EFFORT_PER_CHARACTER = 4;
/** To survey a character takes as long as to look ahead at this many. */
const SURVEY_COST = 12;
/** Reading damaged tags may try this many slips, and this many for each character. */
const SLIPS = 500_000;
const SLIPS_PER_CHARACTER = 4;
/** The habits of a long text are known well enough from this many places. */
const MAX_SURVEYS = 4;
/** This many of the innermost open elements are held against the end tags to come. */
const MAX_OPEN = 16;

/** A fault as recovery sees it: at its cause, which is a range of the current input. */
export interface Cause extends Partial<Pick<Finding, "code" | "fixes" | "related" | "expected">> {
  readonly message: string;
  readonly start: number;
  readonly end: number;
}

/** What the ways to recover share: the parser, and what the DTD, the document so far and the text ahead can tell. */
export class Recovery {
  readonly table: NodeTable;
  readonly speller: Speller;
  readonly ahead: LookAhead;
  readonly meter: Meter;
  readonly slipMeter: Meter;
  /** The elements that have a stray end tag in them, which may have been meant as their own. */
  readonly unsettled = new Set<number>();
  /** The names of the two innermost elements that were open at the latest fault. */
  around: readonly string[] = [];
  /** Whether it is known that no slip of one key makes a tag of the text at the latest fault. */
  isBeyondSlips: boolean = false;
  /** By position: what to do at markup whose fault has been reported along with an earlier one. */
  readonly #awaited = new Map<number, () => void>();
  readonly #files = new Set<Source>();
  #survey: Survey | null = null;
  #surveys: number = 1;
  #models: Models | null = null;
  /** The grammar's fault, until it has been reported. */
  #fault: Finding | null = null;

  constructor(
    readonly p: Parser,
    readonly faults: Faults,
    /** The DTD that is checked against, if it is not the document's own. */
    private readonly dtd: CompiledDtd | null,
  ) {
    this.table = p.builder.table;
    this.speller = new Speller(faults.work);
    this.ahead = new LookAhead(p.text.length, faults.work);
    this.meter = new Meter(EFFORT + EFFORT_PER_CHARACTER * p.text.length, faults.work, Per.SearchStep);
    this.slipMeter = new Meter(SLIPS + SLIPS_PER_CHARACTER * p.text.length, faults.work, Per.Slip);
  }

  get models(): Models {
    const schema = schemaOf(this.dtd ?? this.p.builder.compiledDtd);
    if (this.#models?.schema !== schema) this.#models = new Models(schema, this.meter);
    return this.#models;
  }

  get survey(): Survey {
    const { text, mark } = this.p;
    const last = this.#survey;
    if (last?.text === text && (last.covers(mark) || this.#surveys++ >= MAX_SURVEYS)) return last;
    // Faults in many entities would have each text surveyed again and again.
    const survey = new Survey(this.ahead.spend(0) ? text : "", mark);
    this.ahead.spend(SURVEY_COST * (survey.to - survey.from));
    return (this.#survey = survey);
  }

  /** Whether the DTD declares such an element, or the document has one whose tags are sound. */
  knows(name: string): boolean {
    return this.models.declares(name) || (!this.models.lacks(name) && this.survey.count(name) > 0);
  }

  /** How many elements have started in the current input, and are open. */
  get depth(): number {
    return this.p.openNames.length - this.p.input.elementsOutside;
  }

  /** Starts on a fault that the grammar has found. */
  begin(fault: Finding): void {
    this.#fault = fault;
    this.isBeyondSlips = false;
    this.around = this.p.openNames
      .slice(-2)
      .map(({ text }: Name): string => text)
      .reverse();
  }

  /** If recovery had nothing better to say of that fault, it is reported as the grammar put it. */
  end(fixes?: readonly DraftFix[]): void {
    const fault = this.#fault;
    // The edits are in the current input, and the fault may be in an entity that was entered from there.
    const isHere = fault?.span.source === this.p.input.file && this.p.input.origin === null;
    if (fault !== null) this.faults.add(fixes !== undefined && isHere ? { ...fault, fixes } : fault);
    this.#fault = null;
  }

  /** The fault only follows from one that has been reported. */
  pass(): void {
    if (this.#fault !== null) this.faults.pass(this.#fault);
    this.#fault = null;
  }

  /** The first cause takes the place of the grammar's fault, and keeps its code, which is what `parse` throws. */
  report({ code = "syntax-error", start, end, ...rest }: Cause): void {
    this.faults.add({ code: this.#fault?.code ?? code, span: this.p.span(start, end), ...rest });
    this.#fault = null;
  }

  /** True the first time that it is asked of a file. */
  isFirstIn(file: Source): boolean {
    return this.#files.size < this.#files.add(file).size;
  }

  /** Runs a production, and gives its fault if it has one. */
  attempt(production: () => unknown): Finding | null {
    try {
      production();
      return null;
    } catch (error) {
      return findingOf(error);
    }
  }

  /** Whether markup ahead is awaited. */
  get isWaiting(): boolean {
    const { position, input } = this.p;
    return [...this.#awaited.keys()].some((at: number): boolean => at >= position && at <= input.file.length);
  }

  /** The grammar will fail at the markup that starts at `start`, for a cause that has been reported. */
  await(start: number, action: () => void): void {
    if (this.p.input.origin === null) this.#awaited.set(positionIn(this.p.input, start), action);
  }

  /** Does what was planned for the markup at `start`, if anything was. */
  takeAwaited(start: number): boolean {
    const action = this.p.input.origin === null ? this.#awaited.get(positionIn(this.p.input, start)) : undefined;
    if (action === undefined) return false;
    this.pass();
    action();
    return true;
  }

  /** The names of the open elements of this input, the innermost first, after `closed` of them have ended. */
  openNames(closed: number = 0): string[] {
    const { openNames, input } = this.p;
    const end = openNames.length - closed;
    const names = openNames.slice(Math.max(input.elementsOutside, end - MAX_OPEN), end);
    return names.map(({ text }: Name): string => text).reverse();
  }

  endTagsFrom(offset: number): EndTags {
    return this.ahead.endTags(this.p.text, offset, this.openNames());
  }

  /** The same from the next "<" on, so that readings of one tag share the search. */
  endTagsAfter(offset: number, open: readonly string[] = this.openNames()): EndTags {
    return this.ahead.endTags(this.p.text, offset + this.ahead.restOfTag(this.p.text, offset).length, open);
  }

  /** Above 0 if the end tags after `offset` say that such an element starts there, and below 0 if they say not. */
  startsElement(name: string, offset: number): number {
    const open = this.openNames();
    const endTags = this.endTagsAfter(offset, [name, ...open]);
    return endTags.mismatch(open) - endTags.mismatch([name, ...open]);
  }

  /** Whether the end tags after `offset` say that the innermost element ends there. */
  endsElement(offset: number): boolean {
    const endTags = this.endTagsAfter(offset);
    return endTags.mismatch(this.openNames(1)) < endTags.mismatch(this.openNames());
  }

  /** Whether such an element never has content, by the DTD or else by the custom of HTML. */
  isEmptyType(name: string): boolean {
    if (this.models.declares(name)) return this.models.of(name).isEmpty;
    if (VOID_ONLY_IN_HTML.test(name) && !this.openNames().some((each) => /^(html|head|div|form)$/i.test(each)))
      return false;
    return VOID_IN_HTML.test(name) && this.survey.countExamples(name) === this.survey.countEmpty(name);
  }

  /** Whether the DTD has no such element, nor one that this may be a misspelling of. */
  isNoElement(name: string): boolean {
    const { models } = this;
    return models.lacks(name) && this.speller.nearMiss(name, models.schema.elementNames) === null;
  }

  get allowsText(): boolean {
    const innermost = this.p.openNames.at(-1);
    return innermost !== undefined && this.models.of(innermost.text).allows(TEXT);
  }

  /** The file is not what its writer means to check, so none of its faults gets a fix. */
  leaveAlone(): void {
    this.faults.leftAlone.add(this.p.input.file.url);
  }

  /** The children of the innermost element may not be those that the writer gave it. */
  doubtContent(): void {
    this.faults.elements.add(this.p.builder.parent);
  }

  /** Ends the innermost element, with this range of the input for its end tag. */
  close(start: number, end: number): void {
    const { p, table } = this;
    const element = p.builder.parent;
    table.close(element, p.input.base + (p.input.origin?.end ?? end));
    this.setEndTagLength(element, end - start);
    p.builder.parent = table.parent(element);
    p.openNames.pop();
    p.openStarts.pop();
  }

  setEndTagLength(element: number, length: number): void {
    this.table.setSpaceIn("end", element, length - this.table.name(element).length - "</>".length);
  }
}

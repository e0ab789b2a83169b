import { normalizeValue, UNEXPANDED } from "../../base/characters/normalize";
import type { Finding } from "../../base/diagnostics/finding";
import type { DraftFix } from "../../base/diagnostics/fix";
import { Speller } from "../../base/messages/spelling";
import { type Source, startLocationOf } from "../../base/text/source";
import { Per } from "../../base/work-budget";
import { positionIn } from "../../parser/input";
import type { Name } from "../../parser/name-table";
import type { Parser } from "../../parser/parser";
import { findingOf } from "../../parser/recovery";
import { Meter } from "../../schema/meter";
import { NO_SCHEMA, type Schema } from "../../schema/schema";
import { TEXT } from "../../tree/children";
import { Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import { type EndTag, type EndTagsAhead, LookAhead } from "./evidence/look-ahead";
import { LocalTypes } from "./evidence/local-types";
import { Models, type SchemaFinder } from "./evidence/models";
import { ParsedNode } from "./evidence/parsed-node";
import type { ScannedAttribute, ScannedTag } from "./evidence/scanned-tag";
import { Survey } from "./evidence/survey";
import type { Faults } from "./faults";

// Each budget has a fixed part and a part for each character, so that recovery stays linear in the document's length.

/** What the type of one open element costs, in transitions. */
const LEVEL_COST = 20;
/** For trying children against content models, in transitions. */
const SEARCH_BUDGET = 8_000_000;
const SEARCH_BUDGET_PER_CHARACTER = 4;
/** For trying typos in damaged tags, in typos. */
const TYPO_BUDGET = 500_000;
const TYPO_BUDGET_PER_CHARACTER = 4;
/** What surveying one character takes from the budget of the look-ahead. */
const SURVEY_COST = 12;
/** Surveys of this many places show the usage of a long text well enough. */
const MAX_SURVEYS = 4;
/** Only this many of the innermost open elements are compared with the end tags ahead. */
const MAX_OPEN_NAMES = 16;

const VOID_IN_HTML = /^(area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/i;
/** The other void elements of HTML have content in some vocabularies, as <link> has in RSS. */
const VOID_EVERYWHERE = /^(br|hr|img|wbr)$/i;
const HTML_CONTAINER = /^(html|head|div|form)$/i;

/** A fault as recovery reports it: at its cause, which is a range of the current input. */
export interface Diagnosis extends Partial<Pick<Finding, "code" | "fixes" | "related" | "expected">> {
  readonly message: string;
  readonly start: number;
  readonly end: number;
}

/**
 * The state that all of recovery shares, by convention named `r`. It reports faults, changes the tree, and answers
 * questions from three kinds of evidence: the schema (`models`), the end tags still to come (`ahead`), and what the
 * document does elsewhere (`survey`).
 */
export class Recovery {
  readonly table: NodeTable;
  readonly speller: Speller;
  readonly ahead: LookAhead;
  readonly searchMeter: Meter;
  readonly typoMeter: Meter;
  /** The elements that hold a stray end tag, which may have been meant as their own end tag. */
  readonly withStrayEndTag = new Set<number>();
  /** The names of the two innermost elements that were open at the current fault, the innermost first. */
  namesAroundFault: readonly string[] = [];
  /** Whether a search has shown that no single typo explains the tag at the current fault. */
  isTypoRuledOut: boolean = false;
  /** By position: what to do at markup whose fault was reported together with an earlier fault. */
  readonly #plans = new Map<number, () => void>();
  readonly #filesWithFaults = new Set<Source>();
  #survey: Survey | null = null;
  #surveyCount: number = 1;
  #models: Models | null = null;
  /** A schema with local types, once it has been found, and how it looks from the current fault. */
  #bound: Schema | null = null;
  #localTypes: Schema | null = null;
  /** The grammar's fault, until it is reported, replaced or suppressed. */
  #pending: Finding | null = null;

  constructor(
    readonly p: Parser,
    readonly faults: Faults,
    private readonly schemaFor: SchemaFinder,
  ) {
    const { length } = p.text;
    this.table = p.builder.table;
    this.speller = new Speller(faults.work);
    this.ahead = new LookAhead(length, faults.work);
    this.searchMeter = new Meter(SEARCH_BUDGET + SEARCH_BUDGET_PER_CHARACTER * length, faults.work, Per.SearchStep);
    this.typoMeter = new Meter(TYPO_BUDGET + TYPO_BUDGET_PER_CHARACTER * length, faults.work, Per.Slip);
  }

  // Reporting

  /** Starts on a fault that the grammar has found. */
  beginFault(fault: Finding): void {
    this.#pending = fault;
    this.#localTypes = null;
    this.isTypoRuledOut = false;
    this.namesAroundFault = textsInReverse(this.p.openNames.slice(-2));
  }

  /**
   * The first diagnosis replaces the grammar's fault. It keeps that fault's code, which is the code that `parse`
   * throws.
   */
  report({ code = "syntax-error", start, end, ...rest }: Diagnosis): void {
    this.faults.add({ code: this.#pending?.code ?? code, span: this.p.span(start, end), ...rest });
    this.#pending = null;
  }

  reportAt(start: number, end: number, message: string, ...fixes: DraftFix[]): void {
    this.report({ message, start, end, fixes });
  }

  /** Reports the fault in the grammar's own words, unless it has been replaced or suppressed. */
  reportOriginal(fixes?: readonly DraftFix[]): void {
    const fault = this.#pending;
    // The edits are in the current input, but the fault may be in an entity that was entered from there.
    const isHere = fault?.span.source === this.p.input.file && this.p.input.origin === null;
    if (fault !== null) this.faults.add(fixes !== undefined && isHere ? { ...fault, fixes } : fault);
    this.#pending = null;
  }

  /** Drops the grammar's fault, because it only follows from a fault that has been reported. */
  suppress(): void {
    if (this.#pending !== null) this.faults.pass(this.#pending);
    this.#pending = null;
  }

  /** Takes the fixes from all faults of the current file, such as a template, which is not meant to be XML itself. */
  forbidFixes(): void {
    this.faults.leftAlone.add(this.p.input.file.url);
  }

  /** Keeps the validator from judging the children of the innermost element, which may not be what the writer meant. */
  markContentUncertain(): void {
    this.faults.elements.add(this.p.builder.parent);
  }

  /** Does the same for an element that may not be meant at all, and hides the validator's faults at its name. */
  doubtStartTag(element: number): void {
    this.faults.elements.add(element);
    this.faults.hide(this.table.tagName(element));
  }

  /** Notes that content was skipped, which may have held children of the innermost element, and IDs. */
  markContentSkipped(): void {
    this.markContentUncertain();
    this.faults.mayHideIds = true;
  }

  /** Returns true at the first call for a file. */
  isFirstFaultIn(file: Source): boolean {
    return this.#filesWithFaults.size < this.#filesWithFaults.add(file).size;
  }

  lineAt(offset: number): number {
    return startLocationOf(this.p.span(offset, offset)).line;
  }

  // Plans for markup ahead

  get hasPlansAhead(): boolean {
    const { position, input } = this.p;
    return [...this.#plans.keys()].some((at) => at >= position && at <= input.file.length);
  }

  /** Runs `action` in place of a new diagnosis when the grammar fails at the markup that starts at `start`. */
  plan(start: number, action: () => void): void {
    if (this.p.input.origin === null) this.#plans.set(positionIn(this.p.input, start), action);
  }

  planToSkip(start: number, end: number): void {
    this.plan(start, () => void (this.p.pos = end));
  }

  /** Runs the plan for the markup at `start`. Returns false if there is none. */
  runPlan(start: number): boolean {
    const action = this.p.input.origin === null ? this.#plans.get(positionIn(this.p.input, start)) : undefined;
    if (action === undefined) return false;
    this.suppress();
    action();
    return true;
  }

  // The parser and the tree

  /** Runs a production, and returns its fault, if any. */
  attempt(production: () => unknown): Finding | null {
    try {
      production();
      return null;
    } catch (error) {
      return findingOf(error);
    }
  }

  /** The text of the current input. */
  get text(): string {
    return this.p.text;
  }

  /** With another `name`, it is the node as it may have been meant. */
  node(row: number, name: string = this.table.name(row)): ParsedNode {
    return new ParsedNode(this, row, name);
  }

  get innermost(): ParsedNode {
    return this.node(this.p.builder.parent);
  }

  /** The number of open elements that started in the current input. */
  get depth(): number {
    return this.p.openNames.length - this.p.input.elementsOutside;
  }

  /** The offset of the innermost open element's start tag. */
  get innermostStart(): number {
    return this.p.openStarts[this.p.openStarts.length - 1];
  }

  /** The names of the open elements of this input, the innermost first, without the `skipped` innermost ones. */
  openNames(skipped: number = 0): string[] {
    const { openNames, input } = this.p;
    const end = openNames.length - skipped;
    return textsInReverse(openNames.slice(Math.max(input.elementsOutside, end - MAX_OPEN_NAMES), end));
  }

  /** Puts an element that the builder has started on the parser's stack. */
  open(name: Name, start: number): void {
    this.p.openNames.push(name);
    this.p.openStarts.push(start);
  }

  /** Ends the innermost element, with this range of the input as its end tag. By default, it ends at the cursor. */
  close(start: number = this.p.pos, end: number = start): void {
    const { p, table } = this;
    const element = p.builder.parent;
    table.close(element, p.input.base + (p.input.origin?.end ?? end));
    this.setEndTagLength(element, end - start);
    p.builder.parent = table.parent(element);
    p.openNames.pop();
    p.openStarts.pop();
  }

  setEndTagLength(element: number, length: number): void {
    this.table.setTagSpace("end", element, length - this.table.name(element).length - "</>".length);
  }

  /**
   * Reads a range of the input as the given tag. Its name and attributes have no location, so they are not validated.
   */
  readAsTag({ kind, name, attributes = [] }: MeantTag, start: number, end: number): void {
    const { p, table } = this;
    p.pos = end;
    if (kind === "end") {
      this.close(start, end);
      return;
    }
    const element = p.names.intern(name);
    p.builder.startElement(element, start);
    this.faults.hide(p.span(start));
    for (const { name: attribute, value } of attributes) {
      const text = value.includes("&") ? UNEXPANDED : normalizeValue(value);
      p.builder.attribute(p.names.intern(attribute), start, start, text);
    }
    if (kind === "empty") {
      p.builder.endEmptyElement();
      return;
    }
    const space = attributes.length > 0 ? -">".length : end - start - name.length - "<>".length;
    table.setTagSpace("start", p.builder.parent, space);
    this.open(element, start);
  }

  /**
   * Skips the rest of the input, and ends the elements that are open in it. There is no fix, as text may be missing.
   */
  abandonInput(): void {
    const { p, faults } = this;
    if (p.input.outer === null) {
      if (faults.isCutOff) this.suppress();
      faults.isCutOff = true;
    }
    this.reportOriginal([]);
    p.pos = p.text.length;
    faults.mayHideIds = true;
    while (this.depth > 0) {
      this.markContentUncertain();
      this.close();
    }
  }

  // Evidence

  get models(): Models {
    const schema = this.#localTypes ?? this.#schemaHere();
    if (this.#models?.schema !== schema) this.#models = new Models(schema, this.searchMeter);
    return this.#models;
  }

  #schemaHere(): Schema {
    const { p } = this;
    const schema = this.#bound ?? this.schemaFor(p);
    if (!schema.hasLocalTypes) return schema;
    this.#bound = schema;
    // The types of the open elements are worked out for each fault, as recovery changes their names and their nesting.
    const canAfford = this.searchMeter.spend(LEVEL_COST * p.openNames.length);
    return (this.#localTypes = canAfford ? new LocalTypes(schema, this.table, p.builder.parent) : NO_SCHEMA);
  }

  get survey(): Survey {
    const { text, mark } = this.p;
    const last = this.#survey;
    // Without the budget, faults in many entities would have each text surveyed again and again.
    const { hasBudget } = this.ahead;
    if (last?.text === text && (last.covers(mark) || !hasBudget || this.#surveyCount++ >= MAX_SURVEYS)) return last;
    const survey = new Survey(hasBudget ? text : "", mark);
    this.ahead.spend(SURVEY_COST * survey.window.length);
    return (this.#survey = survey);
  }

  /** Whether the schema declares this element, or else the document has such an element with matching tags. */
  isKnownElement(name: string): boolean {
    return this.models.declares(name) || (!this.models.lacks(name) && this.survey.count(name) > 0);
  }

  /** Whether the schema has no element of this name, and none that the name may be a misspelling of. */
  isForeignName(name: string): boolean {
    const { models } = this;
    return models.lacks(name) && this.speller.nearMiss(name, models.schema.elementNames) === null;
  }

  /** Whether such an element never has content, by the schema or else by the custom of HTML. */
  isAlwaysEmpty(name: string): boolean {
    const element = this.node(Row.None, name);
    if (this.models.declares(name)) return element.model.isEmpty;
    if (!VOID_EVERYWHERE.test(name) && !this.openNames().some((open) => HTML_CONTAINER.test(open))) return false;
    return VOID_IN_HTML.test(name) && element.examples === element.emptyExamples;
  }

  /** Whether the schema lets the innermost element hold text. */
  get allowsText(): boolean {
    return this.p.openNames.length > 0 && this.innermost.model.allows(TEXT);
  }

  endTagsFrom(offset: number): EndTagsAhead {
    return this.ahead.endTags(this.text, offset, this.openNames());
  }

  /** Returns the first end tag from `offset` on that has no start tag there. */
  unmatchedEndTagFrom(offset: number): EndTag | undefined {
    return this.endTagsFrom(offset).tags.at(0);
  }

  /** Starts at the next "<", so that all interpretations of one damaged tag share one search. */
  endTagsAfterTag(offset: number, open: readonly string[] = this.openNames()): EndTagsAhead {
    return this.ahead.endTags(this.text, offset + this.ahead.restOfTag(this.text, offset).length, open);
  }

  /**
   * Positive if the end tags after `offset` show that such an element starts there, negative if they show it does not.
   */
  evidenceOfStart(name: string, offset: number): number {
    const open = this.openNames();
    const endTags = this.endTagsAfterTag(offset, [name, ...open]);
    return endTags.mismatch(open) - endTags.mismatch([name, ...open]);
  }

  /** Positive if the end tags after `offset` show that the innermost element ends there, negative if it goes on. */
  evidenceOfEnd(offset: number): number {
    const endTags = this.endTagsAfterTag(offset);
    return endTags.mismatch(this.openNames()) - endTags.mismatch(this.openNames(1));
  }
}

interface MeantTag extends Pick<ScannedTag, "kind" | "name"> {
  readonly attributes?: readonly ScannedAttribute[];
}

function textsInReverse(names: readonly Name[]): string[] {
  return names.map(({ text }) => text).reverse();
}

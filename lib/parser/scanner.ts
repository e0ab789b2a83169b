import { charsExcept, type Edition, Is, isChar } from "../base/characters/characters";
import { normalizeLineEnds, normalizeValue } from "../base/characters/normalize";
import { Unit } from "../base/characters/units";
import type { DiagnosticCode } from "../base/diagnostics/codes";
import { pastLimit } from "../base/diagnostics/facts";
import { fail, type Finding, type Related } from "../base/diagnostics/finding";
import type { LimitName, Limits } from "../base/limits";
import { describeCharacter } from "../base/messages/wording";
import type { Source, Span } from "../base/text/source";
import { type EntityDecl, referenceTo } from "../schema/dtd/declarations";
import { type Budget, BYTES_PER_CHARACTER, Size } from "./budget";
import { Cursor } from "./cursor";
import { authorsIn, documentInput, EntityText, type Input, type ReferenceContext, shiftOf, spanIn } from "./input";
import { type Name, NameTable } from "./name-table";
import { FINAL_CODES, RecoverableFault, type RecoveryHooks } from "./recovery";
import type { WindowHooks } from "./window-hooks";

const CHARS = charsExcept("");

/**
 * A cursor in the innermost of a stack of inputs: the document, and the entities that it has entered. No token crosses
 * the end of an input. The scanner also enforces the limits, and holds the tuning that is kept out of the productions.
 */
export class Scanner extends Cursor {
  input: Input;
  readonly limits: Required<Limits>;
  readonly names: NameTable = new NameTable();
  /** Null if the first fault ends the parse. */
  recovery: RecoveryHooks | null = null;
  /** Null unless the document is read as a stream. */
  window: WindowHooks | null = null;
  /** Where the text or the markup that is being read starts. */
  mark: number = 0;
  #latestName: Name = this.names.byId[0];

  constructor(
    source: Source,
    edition: Edition,
    readonly budget: Budget,
    isExternal: boolean,
  ) {
    super(source.text, edition);
    this.limits = budget.limits;
    this.input = documentInput(new EntityText(source.text, source, 0), source, isExternal);
  }

  /** Continues reading in `entityText`, for a reference that runs from `start` to the cursor. */
  enter(
    entityText: EntityText,
    entity: EntityDecl | null,
    start: number,
    context: ReferenceContext,
    elementsOutside: number = 0,
  ): void {
    const outer = this.input;
    const { source } = entityText;
    this.input = {
      entityText,
      entity,
      outer,
      resumeAt: this.pos,
      depth: entity === null ? outer.depth : outer.depth + 1,
      file: source ?? outer.file,
      base: source === null ? outer.base - shiftOf(outer) : entityText.base,
      origin: source === null ? (outer.origin ?? this.span(start)) : null,
      isExternal: source !== null || outer.isExternal,
      context,
      elementsOutside,
      authors: authorsIn(source, entity, outer, context),
    };
    entityText.isOpen = true;
    this.text = entityText.text;
    this.pos = entityText.start;
  }

  leave(): void {
    const { entityText, outer, resumeAt } = this.input;
    if (outer === null) throw new RangeError("the outermost input cannot be left");
    entityText.isOpen = false;
    this.input = outer;
    this.text = outer.entityText.text;
    this.pos = resumeAt;
  }

  /** Whether more of the input follows the text that the scanner has. */
  get isPartial(): boolean {
    return this.window?.isLast === false && this.input.outer === null;
  }

  /** Call this after a token that more text could extend. At the end of a window, it waits for that text. */
  awaitRest(): void {
    if (this.pos === this.text.length && this.isPartial) this.window?.atEnd();
  }

  expect(token: string, purpose: string): void {
    if (!this.eat(token)) this.expected(`"${token}" ${purpose}`);
  }

  /** Reads the name of an element or attribute in a start tag. Null if no name is next. */
  nameInTag(): Name | null {
    const { successor } = this.#latestName;
    if (successor === null || !this.eatName(successor.text)) return this.#unpredictedName();
    return (this.#latestName = successor);
  }

  #unpredictedName(): Name | null {
    const start = this.pos;
    if (!this.atClass(Is.NameStart, 0)) return null;
    this.#skipName();
    const name = this.intern(start, this.pos);
    this.#latestName.successor = name;
    return (this.#latestName = name);
  }

  /** Interns the name from `start` to `end`, and accounts for the memory of a new one. */
  intern(start: number, end: number): Name {
    const known = this.names.byId.length;
    const name = this.names.intern(this.text, start, end);
    if (name.id === known) this.keep(Size.Name);
    return name;
  }

  /** Reads name characters. Returns "" if the first character is not of the given class. */
  token(first: Is.Name | Is.NameStart): string {
    const { text, pos: start } = this;
    if (start === text.length || ((this.classes[text.charCodeAt(start)] & first) === 0 && !this.atClass(first, 0)))
      return "";
    this.#skipName();
    return text.slice(start, this.pos);
  }

  #skipName(): void {
    const start = this.pos;
    this.skipNameChars();
    if (this.pos - start > this.limits.maxNameLength)
      this.exceed("maxNameLength", "this name is too long", this.span(start));
  }

  /** Moves over one character, and reports it if XML does not allow it. */
  skipCharacter(): void {
    const codePoint = this.text.codePointAt(this.pos) ?? Unit.End;
    if (!isChar(codePoint)) this.expected("a character");
    this.pos += codePoint > 0xffff ? 2 : 1;
  }

  /** Moves up to `closer`, and fails if there is none. `what` names the construct, which started at `start`. */
  skipUntil(closer: string, what: string, start: number): void {
    const end = this.text.indexOf(closer, this.pos);
    if (end < 0) this.unclosed(what, closer, start);
    this.skipTo(end);
  }

  /** Moves to `end`, checking each character. */
  skipTo(end: number): void {
    const text = this.text.slice(0, end);
    while (this.pos < end) {
      CHARS.lastIndex = this.pos;
      CHARS.test(text);
      this.pos = CHARS.lastIndex;
      if (this.pos < end) this.skipCharacter();
    }
  }

  /** The text from `start` on, with line ends normalised. Those in replacement text have been normalised already. */
  slice(start: number, end: number = this.pos): string {
    const text = this.text.slice(start, end);
    return this.input.origin === null ? normalizeLineEnds(text) : text;
  }

  span(start: number, end: number = this.pos): Span {
    return spanIn(this.input, start, end);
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

  /**
   * Accounts for a declaration or a reference. Inside a repeated entity that also costs expansion, as it is dearer than
   * its text.
   */
  keepObject(size: Size): void {
    this.keep(size);
    if (this.input.entityText.cost !== null) this.spend(size / BYTES_PER_CHARACTER, this.pos);
  }

  /**
   * Returns the attribute value from `start` to the quote just read, and accounts for it. It must refer to no declared
   * entity.
   */
  keepValue(start: number): string {
    const end = this.pos - 1;
    this.keep(Size.String + end - start);
    return normalizeValue(this.slice(start, end));
  }

  /** Accounts for what is kept on the heap. V8 aborts the process when that is full. */
  keep(bytes: number): void {
    const { budget } = this;
    budget.bytes += bytes;
    if (budget.bytes > budget.maxBytes) {
      const problem = "the declarations, the names and the text from entities take too much memory";
      this.exceed("maxMemory", problem, this.span(this.pos));
    }
  }

  /** Every fatal error of the grammar goes through here. The methods below make a finding, and call this. */
  report(finding: Finding, options?: ErrorOptions): never {
    this.window?.beforeFault(finding, options);
    if (this.recovery === null || FINAL_CODES.includes(finding.code)) fail(finding, options);
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- see Fault
    throw new RecoverableFault(finding);
  }

  fail(code: DiagnosticCode, message: string, start: number, end: number = this.pos, related?: Related): never {
    return this.report({ code, message, span: this.span(start, end), related });
  }

  exceed(limit: LimitName, problem: string, span: Span): never {
    if (limit === "maxExpansionRatio") this.window?.beforeTooMuchExpansion();
    return this.report({ code: "limit-exceeded", ...pastLimit(problem, limit, this.limits), span });
  }

  /** Fails at the cursor, where `what` should have been. */
  expected(what: string, code: DiagnosticCode = "syntax-error"): never {
    const { pos } = this;
    const codePoint = this.text.codePointAt(pos);
    if (codePoint === undefined) return this.#endsEarly(`expected ${what}`, pos, pos);
    const found = describeCharacter(codePoint);
    if (isChar(codePoint))
      this.fail(code, `expected ${what}, but found ${found}`, pos, pos + (codePoint > 0xffff ? 2 : 1));
    const advice =
      codePoint === 0 ? "remove it, or check whether the file is UTF-16 without a byte order mark" : "remove it";
    return this.fail("invalid-character", `the character ${found} is not allowed in XML; ${advice}`, pos, pos + 1);
  }

  unclosed(what: string, closer: string, start: number): never {
    const shown = closer === '"' ? `'"'` : `"${closer}"`;
    return this.#endsEarly(`this ${what} needs a closing ${shown}`, start, start + 1);
  }

  #endsEarly(problem: string, start: number, end: number): never {
    const { entity } = this.input;
    if (entity === null) this.fail("unclosed-markup", `${problem}, but the input ends`, start, end);
    const code = entity.kind === "general" ? "unbalanced-entity" : "unbalanced-parameter-entity";
    return this.fail(code, `${problem}, but the entity ${referenceTo(entity)} ends`, start, end);
  }
}

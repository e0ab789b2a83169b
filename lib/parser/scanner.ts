import type { DiagnosticCode } from "../diagnostics/codes";
import { fail, type Related } from "../diagnostics/finding";
import { THE_DOCUMENT } from "../dtd/authors";
import { type EntityDecl, referenceTo } from "../dtd/declarations";
import { classesOf, type Edition, Is, isChar, isSurrogatePair, Unit } from "../input/characters";
import { type LimitName, limitMessage, type Limits } from "../input/limits";
import { normalizeLineEnds } from "../input/normalize";
import type { Source, Span } from "../text/source";
import { describeCharacter } from "../text/wording";
import { authorsIn, Context, EntityText, type Input, spanIn } from "./input";

/** Serves both editions for all but names. As a constant of this module, it is read without a bounds check. */
const CLASSES = classesOf(5);

/** A cursor in the innermost of a stack of inputs. No token crosses the end of an input. */
export class Scanner {
  text: string;
  units: Uint16Array;
  view: DataView;
  pos: number = 0;
  input: Input;
  readonly classes: Uint8Array;

  constructor(
    source: Source,
    readonly edition: Edition,
    readonly limits: Required<Limits>,
    isExternal: boolean,
  ) {
    const content = new EntityText(source.text, source, 0);
    this.text = content.text;
    this.units = content.units;
    this.view = content.view;
    this.classes = classesOf(edition);
    this.input = {
      content,
      entity: null,
      outer: null,
      resumeAt: 0,
      depth: 0,
      file: source,
      base: 0,
      origin: null,
      isExternal,
      context: Context.BetweenDeclarations,
      authors: THE_DOCUMENT,
    };
  }

  /** Goes on in `content`, for a reference that runs from `start` to the cursor. */
  enter(content: EntityText, entity: EntityDecl | null, start: number, context: Context): void {
    const outer = this.input;
    const { source } = content;
    this.input = {
      content,
      entity,
      outer,
      resumeAt: this.pos,
      depth: entity === null ? outer.depth : outer.depth + 1,
      file: source ?? outer.file,
      base: source === null ? outer.base : content.base,
      origin: source === null ? (outer.origin ?? this.span(start)) : null,
      isExternal: source !== null || outer.isExternal,
      context,
      authors: authorsIn(source, entity, outer, context),
    };
    content.isOpen = true;
    this.#moveTo(content, content.start);
  }

  leave(): void {
    const { content, outer, resumeAt } = this.input;
    if (outer === null) throw new RangeError("the outermost input cannot be left");
    content.isOpen = false;
    this.input = outer;
    this.#moveTo(outer.content, resumeAt);
  }

  #moveTo(content: EntityText, pos: number): void {
    this.text = content.text;
    this.units = content.units;
    this.view = content.view;
    this.pos = pos;
  }

  /** Without a parameter, this is small enough for V8 to inline everywhere. */
  peek(): Unit {
    return this.units[this.pos];
  }

  peekAhead(ahead: number): Unit {
    return this.units[this.pos + ahead];
  }

  atEnd(): boolean {
    return this.pos === this.text.length;
  }

  at(token: string): boolean {
    return this.text.startsWith(token, this.pos);
  }

  eat(token: string): boolean {
    const found = this.at(token);
    if (found) this.pos += token.length;
    return found;
  }

  eatUnit(unit: Unit): boolean {
    const found = this.peek() === unit;
    if (found) this.pos++;
    return found;
  }

  expect(token: string, purpose: string): void {
    if (!this.eat(token)) this.expected(`"${token}" ${purpose}`);
  }

  /** Moves over the characters of a class, and returns the first unit that is not of it. */
  skip(kind: Exclude<Is, Is.Name | Is.NameStart>): Unit {
    const { units } = this;
    let { pos } = this;
    let unit = units[pos];
    while ((CLASSES[unit] & kind) !== 0) unit = units[++pos];
    this.pos = pos;
    return unit;
  }

  /** [3] S ::= (#x20 | #x9 | #xD | #xA)+ */
  skipSpace(): boolean {
    const start = this.pos;
    this.skip(Is.Space);
    return this.pos > start;
  }

  /** Moves over one character, which must be legal. */
  skipCharacter(): void {
    if (isSurrogatePair(this.peek(), this.peekAhead(1))) this.pos += 2;
    else if (isChar(this.peek())) this.pos++;
    else this.expected("a character");
  }

  /** Moves up to `closer`, which must come. `what` started at `start`. */
  skipUntil(closer: string, what: string, start: number): void {
    const end = this.text.indexOf(closer, this.pos);
    if (end < 0) this.unclosed(what, closer, start);
    this.skipTo(end);
  }

  /** Moves to `end`, checking each character. */
  skipTo(end: number): void {
    const { units } = this;
    for (let { pos } = this; pos < end; pos++) {
      if ((CLASSES[units[pos]] & Is.Char) !== 0) continue;
      this.pos = pos++;
      this.skipCharacter();
    }
    this.pos = end;
  }

  /** The text from `start` on. Line ends are normalised in files; in replacement text that has already happened. */
  slice(start: number, end: number = this.pos): string {
    const text = this.text.slice(start, end);
    return this.input.origin === null ? normalizeLineEnds(text) : text;
  }

  span(start: number, end: number = this.pos): Span {
    return spanIn(this.input, start, end);
  }

  fail(code: DiagnosticCode, message: string, start: number, end: number = this.pos, related?: Related): never {
    return fail({ code, message, span: this.span(start, end), related });
  }

  exceed(limit: LimitName, problem: string, span: Span): never {
    return fail({ code: "limit-exceeded", message: limitMessage(problem, limit, this.limits), span });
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

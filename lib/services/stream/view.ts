import type { Finding } from "../../base/diagnostics/finding";
import { LONGEST_TEXT_REFERENCE } from "../../parser/builder";
import { Context } from "../../parser/input";
import type { Parser } from "../../parser/parser";
import { FINAL_CODES } from "../../parser/recovery";
import type { WindowHooks } from "../../parser/window-hooks";
import { matchAt } from "../../base/text/layout";
import { WINDOW_SIZES } from "./sizes";

/** What more text is needed for. */
export const enum Need {
  /** The text or markup at the mark has not ended. */
  Rest,
  /** It has a fault, which is judged by what is around it. */
  LookAhead,
  /** Entities may add so much only to a longer document. */
  Allowance,
}

/** Thrown where the text ends too early. It is no `Error`, as a stack trace takes long. */
export class Underflow {
  constructor(readonly need: Need) {}
}

/* eslint-disable @typescript-eslint/only-throw-error -- see Underflow */

/** Thrown for a fatal error that is certain, but whose excerpt may go on after the window. */
export class Postponed {
  constructor(
    readonly finding: Finding,
    readonly options?: ErrorOptions,
  ) {}
}

export function postpone(finding: Finding, options?: ErrorOptions): never {
  throw new Postponed(finding, options);
}

/** What is known of the text after a window. */
export interface Beyond {
  /** Whether there is none, as the document ends there. */
  readonly isEnd: boolean;
  /** How much text belongs to the window, and has not been added yet. */
  readonly due: number;
  /** How much text a fault has to have after it. */
  readonly lookAhead: number;
  /** Whether more of the document could still count towards what entities may add. */
  readonly canAllowMore: boolean;
}

/** A fault this close to the end of the text may only be that of a keyword which is cut short. */
export const LONGEST_KEYWORD = 16;
const UNFINISHED_NUMBER = /&#\w*$/y;
/** A reference that is cut short would end the text that it is part of, so no view ends with one. */
const UNFINISHED_NAME = /&[^\s&;<>]*$/;

/**
 * The part of a window that a parser has as its text: a short one as long as all is well, and all of it for a fault.
 * It tells the parser's faults from those that its own end has caused.
 */
export class View implements WindowHooks {
  /** Where in the window it ends. */
  #end: number = 0;
  /** How much it had of what was being read when it ended. */
  unfinished: number = 0;

  constructor(
    private readonly p: Parser,
    private readonly beyond: Beyond,
  ) {}

  get isLast(): boolean {
    return this.beyond.isEnd && this.#end === this.p.builder.table.sources.document.length;
  }

  /** Whether the window has any more for this need. The parser is back at its mark. */
  canMeet(need: Need): boolean {
    const { input, position } = this.p;
    if (need === Need.Allowance || (need === Need.LookAhead && this.beyond.due > 0)) return false;
    this.unfinished = this.#end - position;
    return this.#end < input.file.length || (need === Need.LookAhead && input.base > 0);
  }

  /** Gives the parser its next text, unless it is in an entity. */
  meet(need: Need): void {
    const { p } = this;
    const { file, outer } = p.input;
    if (outer !== null) return;
    const isWhole = need === Need.LookAhead;
    const start = isWhole ? 0 : p.position;
    this.#end = isWhole ? file.length : this.#endFor(start);
    const text = isWhole ? file.text : file.slice(start, this.#end);
    const unfinished = this.isLast ? undefined : UNFINISHED_NAME.exec(text.slice(-LONGEST_TEXT_REFERENCE))?.[0];
    p.moveTo(unfinished === undefined ? text : text.slice(0, -unfinished.length), start);
  }

  /** It takes in twice what was unfinished, and ends with a part of the window's text where it can. */
  #endFor(start: number): number {
    const least = start + 2 * this.unfinished;
    return Math.min(this.p.input.file.endOfPart(least), least + WINDOW_SIZES.view);
  }

  atEnd(): void {
    throw new Underflow(Need.Rest);
  }

  beforeFault(finding: Finding, options: ErrorOptions | undefined): void {
    if (this.#isRecovering) return;
    const { p, isLast } = this;
    let { input, pos } = p;
    for (; input.context === Context.InLiteral && input.entity !== null && input.outer !== null; input = input.outer)
      pos = input.resumeAt;
    // To read the reference again would be to ask the resolver again.
    if (input.outer === null && !finding.code.startsWith("resolver-") && finding.code !== "input-too-large") {
      const { text } = input.entityText;
      const isUnfinished = finding.code === "unclosed-markup" || matchAt(UNFINISHED_NUMBER, text, pos) !== null;
      if (!isLast && (isUnfinished || text.length - pos < LONGEST_KEYWORD)) throw new Underflow(Need.Rest);
      const isWhole = input.base === 0 && this.#end === input.file.length && this.beyond.due === 0;
      if (!isWhole || (!isLast && text.length - pos < this.beyond.lookAhead)) throw new Underflow(Need.LookAhead);
    }
    if (p.recovery === null || FINAL_CODES.includes(finding.code)) postpone(finding, options);
  }

  beforeTooMuchExpansion(): void {
    if (this.beyond.canAllowMore && !this.#isRecovering) throw new Underflow(Need.Allowance);
  }

  /** What recovery has begun in content cannot be taken back. A prolog is read afresh. */
  get #isRecovering(): boolean {
    return this.p.recovery?.isBusy === true && this.p.builder.hasRoot;
  }
}

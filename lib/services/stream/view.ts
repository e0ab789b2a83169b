import type { Finding } from "../../base/diagnostics/finding";
import { matchAt } from "../../base/text/whitespace";
import { LONGEST_TEXT_REFERENCE } from "../../parser/builder";
import { ReferenceContext } from "../../parser/input";
import type { Parser } from "../../parser/parser";
import { FINAL_CODES } from "../../parser/recovery";
import type { WindowHooks } from "../../parser/window-hooks";
import { WINDOW_SIZES } from "./sizes";

/** What more text is needed for. */
export const enum Need {
  /** The text or markup at the mark has not ended. */
  Rest,
  /** The markup at the mark has a fault, which recovery judges by the text after it. */
  LookAhead,
  /** Entities have added more than the text so far allows, but a longer document would allow it. */
  Allowance,
}

/** Thrown where the text ends too early. It is not an `Error`, as a stack trace is slow to make. */
export class Underflow {
  constructor(readonly need: Need) {}
}

/* eslint-disable @typescript-eslint/only-throw-error -- see Underflow */

/** Thrown for a fatal error that is certain, but whose excerpt may go on after the window. */
export class PostponedFault {
  constructor(
    readonly finding: Finding,
    readonly options?: ErrorOptions,
  ) {}
}

export function postpone(finding: Finding, options?: ErrorOptions): never {
  throw new PostponedFault(finding, options);
}

/** What is known of the text after a window. */
export interface RestOfDocument {
  /** Whether the document ends with the window. */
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
 * The part of a window that the parser has as its text. It is short, as V8 makes short strings far faster, and becomes
 * the whole window at a fault. It tells real faults from those that only its own end has caused.
 */
export class View implements WindowHooks {
  /** The offset in the window at which the view ends. */
  #end: number = 0;
  /** How much of the unfinished construct was in the view when it ended. */
  unfinished: number = 0;

  constructor(
    private readonly p: Parser,
    private readonly beyond: RestOfDocument,
  ) {}

  get isLast(): boolean {
    return this.beyond.isEnd && this.#end === this.p.builder.table.sources.document.length;
  }

  /** Whether the window has more text for this need. The parser must be back at its mark. */
  canMeet(need: Need): boolean {
    const { input, position } = this.p;
    if (need === Need.Allowance || (need === Need.LookAhead && this.beyond.due > 0)) return false;
    this.unfinished = this.#end - position;
    return this.#end < input.file.length || (need === Need.LookAhead && input.base > 0);
  }

  /** Moves the parser to its next text, unless it is in an entity. */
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

  /**
   * The next view is at least twice as long as the unfinished construct, and ends with a piece of the window's text if
   * it can.
   */
  #endFor(start: number): number {
    const earliest = start + 2 * this.unfinished;
    return Math.min(this.p.input.file.endOfPart(earliest), earliest + WINDOW_SIZES.view);
  }

  atEnd(): void {
    throw new Underflow(Need.Rest);
  }

  beforeFault(finding: Finding, options: ErrorOptions | undefined): void {
    if (this.#isRecovering) return;
    const { p, isLast } = this;
    let { input, pos } = p;
    for (
      ;
      input.context === ReferenceContext.InLiteral && input.entity !== null && input.outer !== null;
      input = input.outer
    )
      pos = input.resumeAt;
    // A resolver's fault is final, as reading the reference again would ask the resolver again.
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

  /** Recovery in content cannot be taken back, so it must not be interrupted. A prolog can be read afresh. */
  get #isRecovering(): boolean {
    return this.p.recovery?.isBusy === true && this.p.builder.hasRoot;
  }
}

import type { Finding } from "../diagnostics/finding";
import { Context } from "../parser/input";
import type { Parser } from "../parser/parser";
import type { WindowHooks } from "../parser/window-hooks";

/** What more text is needed for. */
export const enum Need {
  /** The text or markup at the mark has not ended. */
  Rest,
  /** It has a fault, which is judged by what follows. */
  LookAhead,
  /** Entities may add so much only to a longer document. */
  Allowance,
}

/** Thrown where the window ends too early. It is no `Error`, as a stack trace takes long. */
export class Underflow {
  constructor(readonly need: Need) {}
}

/** Thrown for a fatal error that is certain, but whose excerpt may go on after the window. */
export class Postponed {
  constructor(
    readonly finding: Finding,
    readonly options: ErrorOptions | undefined,
  ) {}
}

/** A fault this close to the end of the window may only be that of a keyword which is cut short. */
export const LONGEST_KEYWORD = 16;

/** Tells a parser's faults from those that the end of its window has caused. */
export class UnderflowHooks implements WindowHooks {
  isLast: boolean = false;
  /** Whether more of the document could still count towards what entities may add. */
  canAllowMore: boolean = true;

  constructor(
    private readonly p: Parser,
    /** How much text a fault needs after it. */
    public lookAhead: number,
  ) {}

  /* eslint-disable @typescript-eslint/only-throw-error -- see Underflow */

  atEnd(): void {
    throw new Underflow(Need.Rest);
  }

  beforeFault(finding: Finding, options: ErrorOptions | undefined): void {
    if (this.isLast || this.#isRecovering) return;
    const { p } = this;
    let { input, pos } = p;
    for (; input.context === Context.InLiteral && input.entity !== null && input.outer !== null; input = input.outer)
      pos = input.resumeAt;
    // To read the reference again would be to ask the resolver again.
    if (input.outer === null && !finding.code.startsWith("resolver-") && finding.code !== "input-too-large") {
      const left = input.entityText.text.length - pos;
      if (left < LONGEST_KEYWORD || finding.code === "unclosed-markup") throw new Underflow(Need.Rest);
      if (left < this.lookAhead) throw new Underflow(Need.LookAhead);
    }
    if (p.recovery === null) throw new Postponed(finding, options);
  }

  beforeTooMuchExpansion(): void {
    if (this.canAllowMore && !this.#isRecovering) throw new Underflow(Need.Allowance);
  }

  /** What recovery has begun in content cannot be taken back. A prolog is read afresh. */
  get #isRecovering(): boolean {
    return this.p.recovery?.isBusy === true && this.p.builder.hasRoot;
  }
}

import { classesOf, type Edition, Is } from "../base/characters/characters";
import { isNamePair, nmtokenEnd } from "../base/characters/names";
import { Unit } from "../base/characters/units";

const SPACES = /[ \t\r\n]*/y;
const ASCII_NAME_CHARS = /[\w:.-]*/y;

/** A place in a text, with methods to look ahead and to move on. None of them reports an error. */
export class Cursor {
  pos: number = 0;
  readonly classes: Uint8Array;

  constructor(
    public text: string,
    readonly edition: Edition,
  ) {
    this.classes = classesOf(edition);
  }

  peek(): Unit {
    return this.pos < this.text.length ? this.text.charCodeAt(this.pos) : Unit.End;
  }

  peekAhead(ahead: number): Unit {
    return this.pos + ahead < this.text.length ? this.text.charCodeAt(this.pos + ahead) : Unit.End;
  }

  atEnd(): boolean {
    return this.pos === this.text.length;
  }

  /** In V8, `endsWith` is three times as fast as `startsWith`. */
  at(token: string): boolean {
    const end = this.pos + token.length;
    return end <= this.text.length && this.text.endsWith(token, end);
  }

  /** Whether the character that starts `ahead` units on is of this class. */
  atClass(kind: Is.Name | Is.NameStart, ahead: number): boolean {
    const unit = this.peekAhead(ahead);
    if ((this.classes[unit] & kind) !== 0) return true;
    return unit >= Unit.FirstSurrogate && isNamePair(unit, this.peekAhead(ahead + 1), this.edition);
  }

  eat(token: string): boolean {
    const found = this.at(token);
    if (found) this.pos += token.length;
    return found;
  }

  eatUnit(unit: Unit): boolean {
    const found = this.pos < this.text.length && this.text.charCodeAt(this.pos) === unit;
    if (found) this.pos++;
    return found;
  }

  /** Moves over this name, if it is next and is not the start of a longer one. */
  eatName(name: string): boolean {
    const found = this.at(name) && !this.atClass(Is.Name, name.length);
    if (found) this.pos += name.length;
    return found;
  }

  skipNameChars(): void {
    if (this.skipRun(ASCII_NAME_CHARS) >= Unit.FirstBeyondAscii)
      this.pos = nmtokenEnd(this.text, this.pos, this.edition);
  }

  /** Returns the code unit after the white space. */
  skipSpace(): Unit {
    const { text } = this;
    for (let { pos } = this; pos < text.length; pos++) {
      const unit = text.charCodeAt(pos);
      if (unit !== Unit.Space && unit !== Unit.LineFeed && unit !== Unit.Tab && unit !== Unit.Return) {
        this.pos = pos;
        return unit;
      }
    }
    this.pos = text.length;
    return Unit.End;
  }

  /** Like `skipSpace`, for a DTD. A DTD has long indents, and is mostly read before V8 has optimised the loop. */
  skipLongSpace(): Unit {
    const { text, pos } = this;
    const unit = pos < text.length ? text.charCodeAt(pos) : Unit.End;
    return unit > Unit.Space ? unit : this.skipRun(SPACES);
  }

  /** Moves over what a sticky pattern matches, which may be nothing, and returns the next code unit. */
  skipRun(pattern: RegExp): Unit {
    const { text } = this;
    pattern.lastIndex = this.pos;
    pattern.test(text);
    const end = (this.pos = pattern.lastIndex);
    return end < text.length ? text.charCodeAt(end) : Unit.End;
  }
}

/** V8 keeps the last text that any pattern matched alive, as `RegExp.input`. This replaces it with an empty one. */
export function releaseText(): void {
  SPACES.lastIndex = 0;
  SPACES.test("");
}

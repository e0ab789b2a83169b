import { quote } from "../../../base/messages/wording";
import { compound, type Compound, type Expression, leaf } from "../../counts";
import {
  ANY_BUT_LINE_END,
  type CharClass,
  type CharRange,
  classOfEscape,
  complement,
  difference,
  inRanges,
  singleCharacter,
  union,
} from "./classes";

// The regular expressions of Datatypes, Appendix F.

const QUANTITY = /\{(\d+)(,(\d*))?\}/y;
const SINGLE_ESCAPES: Readonly<Partial<Record<string, string>>> = { n: "\n", r: "\r", t: "\t" };

export class PatternSyntaxError extends Error {
  constructor(
    message: string,
    /** Counts from 0. */
    readonly offset: number,
    /** Whether the pattern is right, but nests deeper than it may. */
    readonly isTooDeep: boolean = false,
  ) {
    super(message);
  }
}

/** @throws PatternSyntaxError */
export function parsePattern(text: string, maxDepth: number): Compound<CharClass> {
  return new PatternParser(text, maxDepth).pattern();
}

class PatternParser {
  #at: number = 0;
  #depth: number = 0;
  readonly #singles = new Map<number, CharClass>();

  constructor(
    private readonly text: string,
    private readonly maxDepth: number,
  ) {}

  pattern(): Compound<CharClass> {
    const branches = this.#regExp();
    if (this.#at < this.text.length) this.#fail('this ")" closes no group; write "\\)" for the character');
    return compound("choice", branches);
  }

  /** [1] regExp ::= branch ( '|' branch )* */
  #regExp(): Expression<CharClass>[] {
    const branches = [this.#branch()];
    while (this.#skip("|")) branches.push(this.#branch());
    return branches;
  }

  /** [2] branch ::= piece* */
  #branch(): Expression<CharClass> {
    const pieces: Expression<CharClass>[] = [];
    while (!"|)".includes(this.#peek())) pieces.push(this.#piece());
    return pieces.length === 1 ? pieces[0] : compound("seq", pieces);
  }

  /** [3] piece ::= atom quantifier? */
  #piece(): Expression<CharClass> {
    const atom = this.#atom();
    const [min, max] = this.#quantifier();
    if (max === 0) return compound("seq", []);
    return Array.isArray(atom) ? compound("choice", atom, min, max) : leaf(atom, min, max);
  }

  /**
   * [4] quantifier ::= [?*+] | ( '{' quantity '}' )
   * [5] quantity ::= quantRange | quantMin | QuantExact
   */
  #quantifier(): [min: number, max: number] {
    if (this.#skip("?")) return [0, 1];
    if (this.#skip("*")) return [0, Infinity];
    if (this.#skip("+")) return [1, Infinity];
    if (this.#peek() !== "{") return [1, 1];
    QUANTITY.lastIndex = this.#at;
    const match =
      QUANTITY.exec(this.text) ?? this.#fail('a count is written as {3}, {1,3} or {3,}; write "\\{" for the character');
    const min = Math.min(Number(match[1]), Number.MAX_SAFE_INTEGER);
    const max = match.at(2) === undefined ? min : Number(match[3] || Infinity);
    if (max < min) this.#fail(`in ${quote(match[0])}, the minimum is greater than the maximum`);
    this.#at = QUANTITY.lastIndex;
    return [min, max];
  }

  /**
   * [9] atom ::= Char | charClass | ( '(' regExp ')' )
   * [11] charClass ::= charClassEsc | charClassExpr | WildcardEsc
   *
   * Returns the branches of a group, or else a class.
   */
  #atom(): Expression<CharClass>[] | CharClass {
    const character = this.#peek();
    if (character === "[") return this.#charClassExpr();
    if (this.#skip(".")) return ANY_BUT_LINE_END;
    if (character === "(") return this.#nested(")", () => this.#regExp());
    if (character === "?" && "(*+?}".includes(this.text[this.#at - 1]))
      this.#fail("XML Schema has no lazy quantifiers, and no groups that start with (?");
    if ("?*+{}]".includes(character))
      this.#fail(
        `"${character}" has nothing to ${character === "]" || character === "}" ? "close" : "repeat"}; write "\\${character}" for the character`,
      );
    const found = character === "\\" ? this.#charClassEsc() : this.#takeCharacter();
    if (typeof found !== "number") return found;
    const single = this.#singles.get(found) ?? singleCharacter(found);
    this.#singles.set(found, single);
    return single;
  }

  /**
   * [12] charClassExpr ::= '[' charGroup ']'
   * [13] charGroup ::= posCharGroup | negCharGroup | charClassSub
   * [15] negCharGroup ::= '^' posCharGroup
   * [16] charClassSub ::= ( posCharGroup | negCharGroup ) '-' charClassExpr
   */
  #charClassExpr(): CharClass {
    return this.#nested("]", () => {
      const group = this.#skip("^") ? complement(this.#posCharGroup()) : this.#posCharGroup();
      return this.#skip("-") ? difference(group, this.#charClassExpr()) : group;
    });
  }

  /** [14] posCharGroup ::= ( charRange | charClassEsc )+ */
  #posCharGroup(): CharClass {
    const start = this.#at;
    const ranges: CharRange[] = [];
    const classes = new Set<CharClass>();
    while (!"]".includes(this.#peek()) && !this.#sees("-[")) {
      const found = this.#charRange(this.#at === start);
      if ("has" in found) classes.add(found);
      else ranges.push(found);
    }
    if (this.#at === start) this.#fail("a class needs at least one character");
    return union(ranges.length === 0 ? [...classes] : [inRanges(ranges), ...classes]);
  }

  /**
   * [17] charRange ::= seRange | XmlCharIncDash
   * [18] seRange ::= charOrEsc '-' charOrEsc
   */
  #charRange(isFirst: boolean): CharRange | CharClass {
    const isAtEnd = (): boolean => this.#sees("-]") || this.#sees("--[");
    if (this.#peek() === "-" && (isFirst || isAtEnd())) return [this.#takeCharacter(), "-".charCodeAt(0)];
    const first = this.#charOrEsc();
    if (typeof first !== "number") return first;
    if (isAtEnd() || this.#sees("-[") || !this.#skip("-")) return [first, first];
    const last = this.#charOrEsc();
    if (typeof last !== "number") return this.#fail("a range has to end with a single character");
    if (last < first) this.#fail("this range ends before it starts");
    return [first, last];
  }

  /** [20] charOrEsc ::= XmlChar | SingleCharEsc. This also reads the other escapes. */
  #charOrEsc(): number | CharClass {
    const character = this.#peek();
    if (character === "") this.#fail('a "]" is missing');
    if ("-[".includes(character)) this.#fail(`at this place in a class, write "\\${character}" for the character`);
    return character === "\\" ? this.#charClassEsc() : this.#takeCharacter();
  }

  /** [23] charClassEsc ::= SingleCharEsc | MultiCharEsc | catEsc | complEsc */
  #charClassEsc(): number | CharClass {
    const start = this.#at + 1;
    const letter = this.text.charAt(start);
    if (letter === "") this.#fail('it ends with a backslash; write "\\\\" for the character');
    const single = SINGLE_ESCAPES[letter] ?? ("\\|.?*+(){}-[]^".includes(letter) ? letter : null);
    const isProperty = "pP".includes(letter) && this.text[start + 1] === "{";
    const end = isProperty ? this.text.indexOf("}", start) + 1 || this.text.length + 1 : start + 1;
    const escape = this.text.slice(start, end);
    const found = single?.charCodeAt(0) ?? (end <= this.text.length ? classOfEscape(escape) : null);
    const advice = /^[^\p{L}\p{N}]$/u.test(escape) ? "; leave out the backslash" : "";
    if (found === null) this.#fail(`XML Schema has no escape ${quote(`\\${escape}`)}${advice}`);
    this.#at = end;
    return found;
  }

  #nested<T>(closer: string, read: () => T): T {
    if (++this.#depth > this.maxDepth) throw new PatternSyntaxError("it is nested too deeply", this.#at, true);
    this.#at++;
    const inner = read();
    if (!this.#skip(closer)) this.#fail(`a "${closer}" is missing`);
    this.#depth--;
    return inner;
  }

  /** Returns "" at the end, which every string includes. */
  #peek(): string {
    return this.text.charAt(this.#at);
  }

  #sees(text: string): boolean {
    return this.text.startsWith(text, this.#at);
  }

  #skip(character: string): boolean {
    const isThere = this.#peek() === character;
    if (isThere) this.#at++;
    return isThere;
  }

  #takeCharacter(): number {
    const codePoint = this.text.codePointAt(this.#at) ?? 0;
    this.#at += codePoint > 0xffff ? 2 : 1;
    return codePoint;
  }

  #fail(problem: string): never {
    throw new PatternSyntaxError(problem, this.#at);
  }
}

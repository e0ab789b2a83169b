import { Is, Unit } from "../input/characters";
import { quote } from "../text/wording";
import { ncName } from "./names";
import type { Parser } from "./parser";
import type { Scanner } from "./scanner";

export const MISPLACED_DECLARATION =
  "the XML declaration must be the very first thing in the file; remove everything before it, blank lines included";

/** [15] Comment ::= '<!--' ((Char - '-') | ('-' (Char - '-')))* '-->' */
export function comment(s: Scanner): void {
  const start = s.pos;
  s.pos += "<!--".length;
  const hyphens = s.text.indexOf("--", s.pos);
  if (hyphens < 0 || !s.text.includes("-->", hyphens)) s.unclosed("comment", "-->", start);
  s.skipTo(hyphens);
  if (!s.eat("-->")) {
    s.fail("double-hyphen-in-comment", 'a comment cannot hold "--"; put a space between the hyphens', s.pos, s.pos + 2);
  }
}

/** [16] PI ::= '<?' PITarget (S (Char* - (Char* '?>' Char*)))? '?>' */
export function pi(p: Parser): { target: string; dataStart: number } {
  const start = p.pos;
  p.pos += "<?".length;
  const target = piTarget(p);
  if (!p.skipSpace() && !p.at("?>")) p.expected('a space or "?>" after the target');
  const dataStart = p.pos;
  p.skipUntil("?>", "processing instruction", start);
  p.pos += "?>".length;
  return { target, dataStart };
}

/** [17] PITarget ::= Name - (('X' | 'x') ('M' | 'm') ('L' | 'l')) */
function piTarget(p: Parser): string {
  const start = p.pos - "<?".length;
  const target = ncName(p, "the target of a processing instruction");
  if (target === "xml") {
    const message =
      p.input.origin === null ? MISPLACED_DECLARATION : "an internal entity cannot have an XML declaration; remove it";
    p.fail("misplaced-xml-declaration", message, start);
  }
  if (target.toLowerCase() === "xml") {
    p.fail(
      "invalid-xml-declaration",
      `the target ${quote(target)} is reserved; an XML declaration starts with "<?xml" in lower case`,
      start,
    );
  }
  return target;
}

/** [25] Eq ::= S? '=' S? */
export function eq(s: Scanner): void {
  if (s.peek() !== Unit.Equals && s.skip(Is.Space) !== Unit.Equals) s.expected('"=" and a quoted value after the name');
  s.pos++;
  if (s.peek() <= Unit.Space) s.skip(Is.Space);
}

export function atQuote(s: Scanner): boolean {
  return s.peek() === Unit.Quote || s.peek() === Unit.Apostrophe;
}

export function openingQuote(s: Scanner, what: string): Unit {
  if (!atQuote(s)) s.expected(`${what} in quotes`);
  return s.units[s.pos++];
}

/** A quoted string in which references mean nothing. */
export function literal(s: Scanner, what: string): string {
  const start = s.pos;
  s.skipUntil(String.fromCharCode(openingQuote(s, what)), "quoted text", start);
  return s.slice(start + 1, s.pos++);
}

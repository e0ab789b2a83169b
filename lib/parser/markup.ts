import { Unit } from "../base/characters/units";
import { quote } from "../base/messages/wording";
import { ncName } from "./names";
import type { Parser } from "./parser";

export const MISPLACED_DECLARATION =
  "the XML declaration must be the very first thing in the file; remove everything before it, blank lines included";

/** [3] S ::= (#x20 | #x9 | #xD | #xA)+ */
export function S(p: Parser): boolean {
  const start = p.pos;
  p.skipSpace();
  return p.pos > start;
}

/** [15] Comment ::= '<!--' ((Char - '-') | ('-' (Char - '-')))* '-->' */
export function comment(p: Parser): void {
  const start = p.pos;
  p.pos += "<!--".length;
  const hyphens = p.text.indexOf("--", p.pos);
  if (hyphens < 0 || !p.text.includes("-->", hyphens)) p.unclosed("comment", "-->", start);
  p.skipTo(hyphens);
  if (!p.eat("-->")) {
    p.fail("double-hyphen-in-comment", 'a comment cannot hold "--"; put a space between the hyphens', p.pos, p.pos + 2);
  }
}

/** [16] PI ::= '<?' PITarget (S (Char* - (Char* '?>' Char*)))? '?>' */
export function pi(p: Parser): { target: string; dataStart: number } {
  const start = p.pos;
  p.pos += "<?".length;
  const target = piTarget(p);
  if (!S(p) && !p.at("?>")) p.expected('a space or "?>" after the target');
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
export function eq(p: Parser): void {
  if (p.skipSpace() !== Unit.Equals) p.expected('"=" and a quoted value after the name');
  p.pos++;
  S(p);
}

export function atQuote(p: Parser): boolean {
  return p.peek() === Unit.Quote || p.peek() === Unit.Apostrophe;
}

export function openingQuote(p: Parser, what: string): Unit {
  const unit = p.peek();
  if (unit !== Unit.Quote && unit !== Unit.Apostrophe) p.expected(`${what} in quotes`);
  p.pos++;
  return unit;
}

/** A quoted string in which references mean nothing. */
export function literal(p: Parser, what: string): string {
  const start = p.pos;
  p.skipUntil(String.fromCharCode(openingQuote(p, what)), "quoted text", start);
  return p.slice(start + 1, p.pos++);
}

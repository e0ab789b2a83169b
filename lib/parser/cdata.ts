import type { Parser } from "./parser";

/** [18] CDSect ::= CDStart CData CDEnd */
export function cdSect(p: Parser): void {
  const start = p.pos;
  cdStart(p);
  cData(p, start);
  cdEnd(p);
  p.builder.cdata(start);
}

/** [19] CDStart ::= '<![CDATA[' */
function cdStart(p: Parser): void {
  if (p.eat("<![CDATA[")) return;
  const message = 'inside an element, "<!" must start "<!--" or "<![CDATA["; declarations belong in the DTD';
  p.fail("syntax-error", message, p.pos, p.pos + 2);
}

/** [20] CData ::= (Char* - (Char* ']]>' Char*)) */
function cData(p: Parser, sectionStart: number): void {
  p.skipUntil("]]>", "CDATA section", sectionStart);
}

/** [21] CDEnd ::= ']]>' */
function cdEnd(p: Parser): void {
  p.expect("]]>", "to end the CDATA section");
}

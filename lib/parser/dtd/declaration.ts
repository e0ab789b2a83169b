import type { Declared, ExternalId } from "../../dtd/declarations";
import { normalizePublicId } from "../../input/normalize";
import type { Reading } from "../../resolve/drive";
import type { Span } from "../../text/source";
import { Size } from "../budget";
import { type Input, spanIn } from "../input";
import { atQuote, literal } from "../markup";
import type { DtdParser } from "../parser";
import type { Scanner } from "../scanner";
import { requiredSpace, space } from "./separators";

/** Where a declaration, a group or a conditional section opened. */
export interface Opening {
  readonly input: Input;
  readonly start: number;
}

const SPLIT_PARTS = {
  "declaration-split-by-entity": 'the "<!" and the ">" of this declaration',
  "group-split-by-entity": 'the "(" and the ")" of this group',
  "section-split-by-entity": 'the "<![", the "[" and the "]]>" of this section',
};

export function here(s: Scanner): Opening {
  return { input: s.input, start: s.pos };
}

export function spanFrom(s: Scanner, { input, start }: Opening): Span {
  return spanIn(input, start, s.input === input ? s.pos : start + 1);
}

export function isExternalMarkup({ input }: Opening): boolean {
  return input.isExternal || input.entity !== null;
}

/** Records a fault unless the cursor is in the entity where `opening` was. Tells whether it is. */
export function checkNesting(p: DtdParser, opening: Opening, code: keyof typeof SPLIT_PARTS): boolean {
  if (p.input === opening.input) return true;
  p.keepObject(Size.Declaration);
  const message = `${SPLIT_PARTS[code]} are in different parameter entities; put them in the same one`;
  p.dtd.declarations.add({ kind: "fault", finding: { code, message, span: spanFrom(p, opening) } });
  return false;
}

/** The `S? '>'` that ends every markup declaration. */
export function* endDeclaration(p: DtdParser, opening: Opening): Reading<Omit<Declared, "name">> {
  yield* space(p);
  p.expect(">", "to end the declaration");
  checkNesting(p, opening, "declaration-split-by-entity");
  return { span: spanFrom(p, opening), external: isExternalMarkup(opening) };
}

/**
 * [75] ExternalID ::= 'SYSTEM' S SystemLiteral | 'PUBLIC' S PubidLiteral S SystemLiteral
 * [83] PublicID   ::= 'PUBLIC' S PubidLiteral
 */
export function* externalId(p: DtdParser, expected: string, orPublicId: boolean = false): Reading<ExternalId> {
  if (p.eat("SYSTEM")) {
    yield* requiredSpace(p, "after SYSTEM");
    return { publicId: null, systemId: systemLiteral(p) };
  }
  if (!p.eat("PUBLIC")) p.expected(expected);
  yield* requiredSpace(p, "after PUBLIC");
  const publicId = pubidLiteral(p);
  const isSpaced = yield* space(p);
  if (orPublicId && !atQuote(p)) return { publicId, systemId: null };
  if (!isSpaced) p.expected("a space and a system identifier after the public identifier");
  return { publicId, systemId: systemLiteral(p) };
}

/** [11] SystemLiteral ::= ('"' [^"]* '"') | ("'" [^']* "'") */
function systemLiteral(s: Scanner): string {
  return literal(s, "a system identifier");
}

/**
 * [12] PubidLiteral ::= '"' PubidChar* '"' | "'" (PubidChar - "'")* "'"
 * [13] PubidChar    ::= #x20 | #xD | #xA | [a-zA-Z0-9] | [-'()+,./:=?;!*#@$_%]
 */
function pubidLiteral(s: Scanner): string {
  const start = s.pos + 1;
  const id = literal(s, "a public identifier");
  const bad = s.text.slice(start, s.pos - 1).search(/[^ \r\n\w'()+,./:=?;!*#@$%-]/);
  if (bad >= 0) {
    s.pos = start + bad;
    s.expected("a letter, a digit, a space or one of -'()+,./:=?;!*#@$_% in a public identifier");
  }
  return normalizePublicId(id);
}

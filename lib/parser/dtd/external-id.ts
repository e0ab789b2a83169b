import { normalizePublicId } from "../../base/characters/normalize";
import type { ParseTask } from "../../resolver/drive";
import type { ExternalId } from "../../schema/dtd/declarations";
import { atQuote, literal } from "../markup";
import type { DtdParser } from "../parser";
import { requiredSpace, space } from "./separators";

/**
 * [75] ExternalID ::= 'SYSTEM' S SystemLiteral | 'PUBLIC' S PubidLiteral S SystemLiteral
 *
 * With `orPublicId`, a PublicID alone will do as well.
 */
export function* externalId(p: DtdParser, expected: string, orPublicId: boolean = false): ParseTask<ExternalId> {
  if (p.eat("SYSTEM")) {
    yield* requiredSpace(p, "after SYSTEM");
    return { publicId: null, systemId: systemLiteral(p) };
  }
  const id = yield* publicId(p, expected);
  const isSpaced = yield* space(p);
  if (orPublicId && !atQuote(p)) return { publicId: id, systemId: null };
  if (!isSpaced) p.expected("a space and a system identifier after the public identifier");
  return { publicId: id, systemId: systemLiteral(p) };
}

/** [83] PublicID ::= 'PUBLIC' S PubidLiteral */
function* publicId(p: DtdParser, expected: string): ParseTask<string> {
  if (!p.eat("PUBLIC")) p.expected(expected);
  yield* requiredSpace(p, "after PUBLIC");
  return pubidLiteral(p);
}

/** [11] SystemLiteral ::= ('"' [^"]* '"') | ("'" [^']* "'") */
function systemLiteral(p: DtdParser): string {
  return literal(p, "a system identifier");
}

/** [13] PubidChar ::= #x20 | #xD | #xA | [a-zA-Z0-9] | [-'()+,./:=?;!*#@$_%] */
const PUBID_CHAR = " \r\na-zA-Z0-9\\-'()+,./:=?;!*#@$_%";
const OTHER_CHAR = new RegExp(`[^${PUBID_CHAR}]`);

/** [12] PubidLiteral ::= '"' PubidChar* '"' | "'" (PubidChar - "'")* "'" */
function pubidLiteral(p: DtdParser): string {
  const start = p.pos + 1;
  const id = literal(p, "a public identifier");
  const other = p.text.slice(start, p.pos - 1).search(OTHER_CHAR);
  if (other >= 0) {
    p.pos = start + other;
    p.expected("a letter, a digit, a space or one of -'()+,./:=?;!*#@$_% in a public identifier");
  }
  return normalizePublicId(id);
}

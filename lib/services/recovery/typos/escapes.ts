import type { Trial } from "../../../base/diagnostics/fix";
import { matchAt } from "../../../base/text/layout";
import type { Recovery } from "../recovery";
import { REACH, textBefore, type WrittenTag } from "../evidence/scanned-tag";

// To escape a "<" or a "&" always gives well-formed text, so the question is whether that text is damaged markup. The
// patterns match at the reference that a fix has written.

/** The rest of a tag, a comment or a declaration. */
const TAG =
  /&(?:lt|amp);(?![a-z]+:\/\/)(?:[^<>&]{0,400}(?:=\s*["'][^<>]{0,400}|\/ ?|--)>|[^\s<>/:&]{0,80} ?\/ ?[\w:.-]{1,80} ?>)|&lt; ?[!?][\w[-]/y;
/** Any word in brackets but an address, or more brackets than an operator has. */
const MAY_BE_TAG =
  /&(?:lt|amp);(?![a-z]+:\/\/|[\w.+-]+@\w+\.)(?:[^\s<>&]{0,80} ?| [a-z][\w:]{0,20})>|&lt;(?:\s?[!?[]|&lt;&lt;)/y;
const REFERENCE = /&amp;(?:[\w.-]{1,12}| ?# ?\w{1,8}| (?:amp|lt|gt|quot|apos|nbsp)) ?;/y;
const MAY_BE_REFERENCE = /&amp;(?:[a-z]{0,20} [a-z][\w.-]{0,40};|;)/y;
/** The end of a CDATA section or of a comment, with no start before it. */
const LOST_OPENER = /^(?:(?!<!)[^])*?(?:\]\]>|-->)/;
/** A tag that ends in the mark, which may stand for its ">". */
const OPEN_TAG = /<\/?[\w:.-]+(?:\s[^<>]*["'])?\s?\/?$/;
/** In a value: a "<" that touches a word and starts no tag, so it may stand for a letter. "a<b" and "n<=1" compare. */
const LESS_THAN_IN_A_WORD = /(?<=[a-z]{2})&lt;[a-z]{2}|(?:(?<=\w\w)&lt;(?!=)|&lt;[a-z]\w)(?![^"']{0,400}>)/y;
/** The same for a "&", which is also on the key of the 7. A query, "R&D" and "a & b" have one by right. */
const AMPERSAND_IN_A_WORD = /(?<![\sA-Z]|\?[^"']{0,200})&amp;(?![\w.%[\]-]*=|&amp;|(?<=;&amp;)\s)|(?<=\s)&amp;\d/y;
/** In a value: a quote in an expression, which a template would take as it is. */
const IN_AN_EXPRESSION = /(?<=(?:[$#]\{|@\w)[^"']{0,200})&(?:quot|apos);/y;

/** For a reference that a fix has written at `at` in the text of an element. */
export function tryInText(text: string, at: number): Trial {
  const isLike = (pattern: RegExp): boolean => matchAt(pattern, text, at) !== null;
  const mayBeInSection = isLike(/&(?:lt|amp);/y) && LOST_OPENER.test(text.slice(at, at + REACH));
  const isClean =
    !isLike(MAY_BE_TAG) && !isLike(MAY_BE_REFERENCE) && !mayBeInSection && !OPEN_TAG.test(textBefore(text, at));
  return { isClean, hidesMarkup: isLike(TAG) || isLike(REFERENCE), lead: Infinity };
}

/** The same in a value of a tag. */
export function tryInValue({ models }: Recovery, text: string, at: number, { name, attributes }: WrittenTag): Trial {
  const attribute = attributes.findLast(({ valueStart }): boolean => valueStart <= at);
  const isToken = models.attribute(name, attribute?.name ?? "")?.type.isText === false;
  const isDoubtful = [MAY_BE_REFERENCE, LESS_THAN_IN_A_WORD, AMPERSAND_IN_A_WORD, IN_AN_EXPRESSION].some(
    (each) => matchAt(each, text, at) !== null,
  );
  return { isClean: !isToken && !isDoubtful, hidesMarkup: matchAt(REFERENCE, text, at) !== null, lead: Infinity };
}

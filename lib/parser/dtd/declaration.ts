import type { Span } from "../../base/text/source";
import type { Declared } from "../../schema/dtd/declarations";
import { Size } from "../budget";
import { type Input, spanIn } from "../input";
import type { DtdParser } from "../parser";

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

export function here(p: DtdParser): Opening {
  return { input: p.input, start: p.pos };
}

export function spanFrom(p: DtdParser, { input, start }: Opening): Span {
  return spanIn(input, start, p.input === input ? p.pos : start + 1);
}

export function isExternalMarkup({ input }: Opening): boolean {
  return input.isExternal || input.entity !== null;
}

/**
 * Records a validity fault unless the cursor is in the entity that has `opening`, and returns whether it is. Only the
 * parser can see such a fault, so it is kept as an entry of the DTD, for the validator to report.
 */
export function checkNesting(p: DtdParser, opening: Opening, code: keyof typeof SPLIT_PARTS): boolean {
  if (p.input === opening.input) return true;
  p.keepObject(Size.Declaration);
  const message = `${SPLIT_PARTS[code]} are in different parameter entities; put them in the same one`;
  p.dtd.declarations.add({ kind: "fault", finding: { code, message, span: spanFrom(p, opening) } });
  return false;
}

/** The ">" that ends every markup declaration. */
export function endDeclaration(p: DtdParser, opening: Opening): Omit<Declared, "name"> {
  p.expect(">", "to end the declaration");
  checkNesting(p, opening, "declaration-split-by-entity");
  return { span: spanFrom(p, opening), external: isExternalMarkup(opening) };
}

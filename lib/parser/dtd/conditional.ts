import { fail } from "../../diagnostics/finding";
import type { Reading } from "../../resolve/drive";
import { Context, type Input } from "../input";
import type { DtdParser } from "../parser";
import { checkNesting, here, type Opening, spanFrom } from "./declaration";
import { MISSING_PART, space } from "./separators";

export interface Section {
  readonly opening: Opening;
  /** Whether its delimiters have all been in one entity so far. */
  readonly isNested: boolean;
}

/**
 * [61] conditionalSect ::= includeSect | ignoreSect
 * [62] includeSect     ::= '<![' S? 'INCLUDE' S? '[' extSubsetDecl ']]>'
 *
 * Reads an ignored section whole. Of an included one it reads the start, and gives it to be closed later.
 */
export function* conditionalSect(p: DtdParser): Reading<Section | null> {
  const opening = here(p);
  p.pos += "<![".length;
  if (!p.input.isExternal) {
    p.fail("syntax-error", "a conditional or CDATA section is not allowed in the internal subset", opening.start);
  }
  let isIncluded = false;
  try {
    yield* space(p);
    isIncluded = p.eat("INCLUDE");
    if (!isIncluded && !p.eat("IGNORE")) p.expected("INCLUDE or IGNORE");
    yield* space(p);
    p.expect("[", "to start the section");
  } catch (error) {
    if (error !== MISSING_PART) throw error;
  }
  const section = { opening, isNested: checkNesting(p, opening, "section-split-by-entity") };
  if (isIncluded) return section;
  ignoreSectContents(p, section);
  closeSection(p, section);
  return null;
}

/**
 * [63] ignoreSect         ::= '<![' S? 'IGNORE' S? '[' ignoreSectContents* ']]>'
 * [64] ignoreSectContents ::= Ignore ('<![' ignoreSectContents ']]>' Ignore)*
 * [65] Ignore             ::= Char* - (Char* ('<![' | ']]>') Char*)
 */
function ignoreSectContents(p: DtdParser, section: Section): void {
  const delimiter = /<!\[|\]\]>|$/g;
  for (let depth = 0; ;) {
    delimiter.lastIndex = p.pos;
    p.skipTo(delimiter.exec(p.text)?.index ?? p.text.length);
    if (p.eat("<![")) depth++;
    else if (!p.atEnd()) {
      if (depth-- === 0) return;
      p.pos += "]]>".length;
    } else if (p.input.context === Context.InDeclaration) p.leave();
    else unclosedSection(p, section);
  }
}

export function closeSection(p: DtdParser, section: Section): void {
  if (anchorOf(p.input) !== anchorOf(section.opening.input)) {
    p.fail(
      "unbalanced-parameter-entity",
      'this "]]>" ends a section that starts outside the parameter entity',
      p.pos,
      p.pos + 3,
    );
  }
  p.pos += "]]>".length;
  if (section.isNested) checkNesting(p, section.opening, "section-split-by-entity");
}

export function unclosedSection(p: DtdParser, { opening }: Section): never {
  const code = p.input.entity === null ? "unclosed-markup" : "unbalanced-parameter-entity";
  return fail({
    code,
    message: 'this conditional section needs a closing "]]>" in the same entity',
    span: spanFrom(p, opening),
  });
}

/** The subset, or the parameter entity between declarations, that must hold a section whole. */
export function anchorOf(innermost: Input): Input {
  let input = innermost;
  while (input.context === Context.InDeclaration && input.outer !== null) input = input.outer;
  return input;
}

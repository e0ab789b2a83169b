import type { ParseTask } from "../../resolver/drive";
import { Size } from "../budget";
import { type Input, ReferenceContext } from "../input";
import type { DtdParser } from "../parser";
import { checkNesting, here, type Opening, spanFrom } from "./declaration";
import { MISSING_PART, space } from "./separators";

export interface Section {
  readonly opening: Opening;
  /** Whether its delimiters have all been in one entity so far. */
  readonly isInOneEntity: boolean;
}

/**
 * [61] conditionalSect ::= includeSect | ignoreSect
 *
 * Returns the section if it is included, and so still open.
 */
export function* conditionalSect(p: DtdParser): ParseTask<Section | null> {
  if (!p.input.isExternal) misplacedSection(p);
  const opening = here(p);
  p.keep(Size.Declaration);
  p.pos += "<![".length;
  const hasKeyword = yield* spaceBeforeKnownText(p);
  if (hasKeyword && p.eat("INCLUDE")) return yield* includeSect(p, opening);
  if (hasKeyword && !p.eat("IGNORE")) p.expected("INCLUDE or IGNORE");
  yield* ignoreSect(p, opening, hasKeyword);
  return null;
}

/**
 * [62] includeSect ::= '<![' S? 'INCLUDE' S? '[' extSubsetDecl ']]>'
 *
 * Reads from the keyword to the "[". The loop of `extSubsetDecl` goes on from there, and closes the section.
 */
function* includeSect(p: DtdParser, opening: Opening): ParseTask<Section> {
  yield* openingBracket(p);
  return sectionFrom(p, opening);
}

/**
 * [63] ignoreSect ::= '<![' S? 'IGNORE' S? '[' ignoreSectContents* ']]>'
 *
 * Reads from the keyword on. A section whose keyword is in an entity that was not read is ignored too.
 */
function* ignoreSect(p: DtdParser, opening: Opening, hasKeyword: boolean): ParseTask<void> {
  if (hasKeyword) yield* openingBracket(p);
  const section = sectionFrom(p, opening);
  ignoreSectContents(p, section);
  closeSection(p, section);
}

/** [64] ignoreSectContents ::= Ignore ('<![' ignoreSectContents ']]>' Ignore)* */
function ignoreSectContents(p: DtdParser, section: Section): void {
  for (let depth = 0; ;) {
    ignore(p);
    if (p.eat("<![")) depth++;
    else if (!p.atEnd()) {
      if (depth-- === 0) return;
      p.pos += "]]>".length;
    } else if (p.input.context === ReferenceContext.InDeclaration) p.leave();
    else unclosedSection(p, section);
  }
}

/** [65] Ignore ::= Char* - (Char* ('<![' | ']]>') Char*) */
function ignore(p: DtdParser): void {
  const delimiter = /<!\[|\]\]>/g;
  delimiter.lastIndex = p.pos;
  p.skipTo(delimiter.exec(p.text)?.index ?? p.text.length);
}

function* openingBracket(p: DtdParser): ParseTask<void> {
  if (yield* spaceBeforeKnownText(p)) p.expect("[", "to start the section");
}

/** Reads `S?`. Returns false if what comes next is in a parameter entity that is missing. */
function* spaceBeforeKnownText(p: DtdParser): ParseTask<boolean> {
  try {
    yield* space(p);
    return true;
  } catch (error) {
    if (error !== MISSING_PART) throw error;
    return false;
  }
}

function sectionFrom(p: DtdParser, opening: Opening): Section {
  return { opening, isInOneEntity: checkNesting(p, opening, "section-split-by-entity") };
}

export function misplacedSection(p: DtdParser): never {
  const message = "a conditional or CDATA section is not allowed in the internal subset";
  return p.fail("syntax-error", message, p.pos, p.pos + "<![".length);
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
  if (section.isInOneEntity) checkNesting(p, section.opening, "section-split-by-entity");
}

export function unclosedSection(p: DtdParser, { opening }: Section): never {
  const code = p.input.entity === null ? "unclosed-markup" : "unbalanced-parameter-entity";
  return p.report({
    code,
    message: 'this conditional section needs a closing "]]>" in the same entity',
    span: spanFrom(p, opening),
  });
}

/** The subset, or the parameter entity between declarations, that must hold a section whole. */
export function anchorOf(innermost: Input): Input {
  let input = innermost;
  while (input.context === ReferenceContext.InDeclaration && input.outer !== null) input = input.outer;
  return input;
}

import { Unit } from "../../base/characters/units";
import type { ParseStep, ParseTask } from "../../resolver/drive";
import { Size } from "../budget";
import { type Input, ReferenceContext } from "../input";
import { atQuote, comment, literal, pi } from "../markup";
import type { DtdParser } from "../parser";
import { findingOf } from "../recovery";
import { startExternalEntity } from "../xml-declaration";
import { attlistDecl } from "./attlist-decl";
import {
  anchorOf,
  closeSection,
  conditionalSect,
  misplacedSection,
  type Section,
  unclosedSection,
} from "./conditional";
import { here } from "./declaration";
import { elementdecl } from "./element-decl";
import { entityDecl } from "./entity-decl";
import { notationDecl } from "./notation-decl";
import { MISSING_PART, peReference } from "./separators";

/** [28b] intSubset ::= (markupdecl | DeclSep)* */
export function* intSubset(p: DtdParser): ParseTask<void> {
  const subset = p.input;
  for (;;) {
    const start = p.pos;
    try {
      const entering = declSep(p);
      if (entering !== null) yield* entering;
      else if (p.atEnd() || p.peek() === Unit.CloseBracket) return;
      else if (p.at("<![")) misplacedSection(p);
      else yield* markupdecl(p);
    } catch (error) {
      yield* recover(p, error, subset, start);
    }

    // WFC: PE Between Declarations
    if (p.input !== subset) {
      yield* extSubsetDecl(p);
      p.leave();
    }
  }
}

/** [30] extSubset ::= TextDecl? extSubsetDecl */
export function* extSubset(p: DtdParser, documentMinor: number | null): ParseTask<void> {
  startExternalEntity(p, documentMinor);
  yield* extSubsetDecl(p);
}

/**
 * [31] extSubsetDecl ::= (markupdecl | conditionalSect | DeclSep)*
 *
 * Reads to the end of the current input. One loop reads the included sections and the parameter entities in it, so
 * depth costs no call stack.
 */
function* extSubsetDecl(p: DtdParser): ParseTask<void> {
  const outermost = p.input;
  const sections: Section[] = [];
  for (;;) {
    const { input, pos: start } = p;
    try {
      const entering = declSep(p);
      const section = sections.at(-1);
      if (entering !== null) {
        yield* entering;
      } else if (p.atEnd()) {
        if (section !== undefined && anchorOf(section.opening.input) === p.input) {
          sections.pop();
          unclosedSection(p, section);
        }
        if (p.input === outermost) return;
        p.leave();
      } else if (p.at("<![")) {
        const included = yield* conditionalSect(p);
        if (included !== null) sections.push(included);
      } else if (section !== undefined && p.at("]]>")) {
        sections.pop();
        closeSection(p, section);
      } else {
        yield* markupdecl(p);
      }
    } catch (error) {
      yield* recover(p, error, input, start);
    }
  }
}

function* recover(p: DtdParser, error: unknown, input: Input, start: number): ParseTask<void> {
  if (p.recovery === null || !(yield* p.recovery.inSubset(findingOf(error), input, start))) throw error;
}

/**
 * [28a] DeclSep ::= PEReference | S
 *
 * Moves over any S. Returns the reading of the PEReference after it, or null if none follows.
 */
function declSep(p: DtdParser): ParseStep<unknown> | null {
  return p.skipLongSpace() === Unit.Percent ? peReference(p, ReferenceContext.BetweenDeclarations) : null;
}

/** [29] markupdecl ::= elementdecl | AttlistDecl | EntityDecl | NotationDecl | PI | Comment */
export function* markupdecl(p: DtdParser): ParseTask<void> {
  const opening = here(p);
  p.keepObject(Size.Declaration);
  try {
    if (p.at("<!--")) comment(p);
    else if (p.eat("<!ENTITY")) yield* entityDecl(p, opening);
    else if (p.eat("<!ATTLIST")) yield* attlistDecl(p, opening);
    else if (p.eat("<!ELEMENT")) yield* elementdecl(p, opening);
    else if (p.eat("<!NOTATION")) yield* notationDecl(p, opening);
    else if (p.at("<?")) instruction(p);
    else if (p.eat("<!")) p.expected('ELEMENT, ATTLIST, ENTITY, NOTATION or "--" after "<!"');
    else p.expected(p.input.isExternal ? "a declaration" : 'a declaration, or "]" to end the internal subset');
  } catch (error) {
    if (error !== MISSING_PART) throw error;
    p.dtd.authors = null;
    skipDeclaration(p);
  }
}

function instruction(p: DtdParser): void {
  const start = p.pos;
  const { target, dataStart } = pi(p);
  p.dtd.declarations.add({
    kind: "instruction",
    target,
    data: p.slice(dataStart, p.pos - "?>".length),
    span: p.span(start),
  });
}

function skipDeclaration(p: DtdParser): void {
  while (!p.eatUnit(Unit.Greater)) {
    if (atQuote(p)) literal(p, "a value");
    else if (!p.atEnd()) p.skipCharacter();
    else if (p.input.context === ReferenceContext.InDeclaration) p.leave();
    else return;
  }
}

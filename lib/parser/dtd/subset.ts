import { Is, Unit } from "../../input/characters";
import type { Reading } from "../../resolve/drive";
import { Size } from "../budget";
import { Context } from "../input";
import { atQuote, comment, literal, pi } from "../markup";
import type { DtdParser } from "../parser";
import { attlistDecl } from "./attlist-decl";
import { closeSection, conditionalSect, type Section, unclosedSection, anchorOf } from "./conditional";
import { here } from "./declaration";
import { elementdecl } from "./element-decl";
import { entityDecl, notationDecl } from "./entity-decl";
import { MISSING_PART, peReference } from "./separators";

/**
 * [28a] DeclSep       ::= PEReference | S
 * [28b] intSubset     ::= (markupdecl | DeclSep)*
 * [31]  extSubsetDecl ::= (markupdecl | conditionalSect | DeclSep)*
 *
 * Reads to the end of the external subset, or up to the "]" of the internal one.
 */
export function* declarations(p: DtdParser): Reading<void> {
  const subset = p.input;
  const sections: Section[] = [];
  for (;;) {
    const unit = p.skip(Is.Space);
    const section = sections.at(-1);
    if (unit === Unit.Percent) {
      yield* peReference(p, Context.BetweenDeclarations);
    } else if (p.atEnd()) {
      if (section !== undefined && anchorOf(section.opening.input) === p.input) unclosedSection(p, section);
      if (p.input === subset) return;
      p.leave();
    } else if (p.at("<![")) {
      p.keep(Size.Declaration);
      const included = yield* conditionalSect(p);
      if (included !== null) sections.push(included);
    } else if (section !== undefined && p.at("]]>")) {
      closeSection(p, section);
      sections.pop();
    } else if (unit === Unit.CloseBracket && p.input === subset && !subset.isExternal) {
      return;
    } else {
      p.keepObject(Size.Declaration);
      yield* markupdecl(p);
    }
  }
}

/** [29] markupdecl ::= elementdecl | AttlistDecl | EntityDecl | NotationDecl | PI | Comment */
function* markupdecl(p: DtdParser): Reading<void> {
  const opening = here(p);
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
    else if (p.input.context === Context.InDeclaration) p.leave();
    else return;
  }
}

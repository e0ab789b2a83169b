import { isChar } from "../base/characters/characters";
import { Unit } from "../base/characters/units";
import { withRemedy } from "../base/diagnostics/facts";
import { quote, tag } from "../base/messages/wording";
import type { ParseTask } from "../resolver/drive";
import { commentOrPi, element, openElements } from "./content";
import { doctypedecl, impliedDoctype } from "./dtd/doctype";
import { MISPLACED_DECLARATION, S } from "./markup";
import { atName } from "./names";
import type { Parser } from "./parser";
import { xmlDecl } from "./xml-declaration";

/**
 * [1] document ::= prolog element Misc*
 *
 * After a fault or at the end of a window, it can be called again, and goes on where it stopped.
 */
export function* document(p: Parser): ParseTask<void> {
  if (p.builder.hasRoot) {
    yield* openElements(p);
  } else {
    yield* prolog(p);
    yield* element(p);
  }
  trailingMisc(p);
}

/**
 * [22] prolog ::= XMLDecl? Misc* (doctypedecl Misc*)?
 *
 * Reads up to the start tag of the root. After a fault, it can be restarted between any two of its parts.
 */
function* prolog(p: Parser): ParseTask<void> {
  if (p.pos === 0) xmlDecl(p);
  while (misc(p));
  if (p.dtd === null && p.at("<!DOCTYPE")) yield* doctypedecl(p);
  while (misc(p));
  const { externalSubset } = p.settings;
  if (p.peek() !== Unit.Less || p.peekAhead(1) === Unit.Bang || p.peekAhead(1) === Unit.Slash) notTheRoot(p);
  if (p.dtd === null && externalSubset !== undefined && atName(p, 1)) yield* impliedDoctype(p, externalSubset);
}

function trailingMisc(p: Parser): void {
  while (misc(p));
  p.awaitRest();
  if (!p.atEnd()) afterTheRoot(p);
}

/** [27] Misc ::= Comment | PI | S */
function misc(p: Parser): boolean {
  p.setMark();
  return commentOrPi(p) || S(p);
}

function notTheRoot(p: Parser): never {
  const { pos, text } = p;
  if (p.atEnd()) {
    const problem = text.trim() === "" ? "the input is empty" : "the input ends before any element";
    p.fail("missing-root", `${problem}; a document needs a root element`, pos);
  }
  const markup = text.indexOf("<", pos);
  if (markup > pos && text.startsWith("<?xml ", markup))
    p.fail("misplaced-xml-declaration", MISPLACED_DECLARATION, pos, markup);
  if (p.at("<!DOCTYPE")) p.fail("syntax-error", "a document has only one DOCTYPE; remove this one", pos, pos + 9);
  if (/^<!doctype/i.test(text.slice(pos, pos + 9)))
    p.fail("syntax-error", 'XML needs "<!DOCTYPE" in capitals', pos, pos + 9);
  if (p.peek() !== Unit.Less) p.expected("the start tag of the root element", "content-outside-root");
  if (/^<!(ELEMENT|ATTLIST|ENTITY|NOTATION)/.test(text.slice(pos, pos + 10))) {
    const head = "a declaration belongs inside <!DOCTYPE name [ … ]>; if this whole file is a DTD, ";
    p.report({ code: "syntax-error", ...withRemedy(head, { kind: "read-as-dtd" }), span: p.span(pos, pos + 2) });
  }
  const message = `expected the start tag of the root element, but found ${quote(text.slice(pos, pos + 2))}`;
  return p.fail("syntax-error", message, pos, pos + 2);
}

function afterTheRoot(p: Parser): never {
  if (!isChar(p.text.codePointAt(p.pos) ?? 0)) p.expected("the end of the document");
  const { table, root } = p.builder;
  const name = tag(table.name(root));
  const message =
    p.peek() === Unit.Less && atName(p, 1)
      ? `a document has only one root element; move this one into ${name}, or put both inside another`
      : `only comments and processing instructions may follow the root element; move this into ${name}, or remove it`;
  return p.fail("content-outside-root", message, p.pos, p.pos + 1, {
    message: `${name} ends`,
    span: table.endPoint(root),
  });
}

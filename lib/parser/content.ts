import { charsExcept } from "../base/characters/characters";
import { Unit } from "../base/characters/units";
import { endTag, tag } from "../base/messages/wording";
import type { ParseTask } from "../resolver/drive";
import { type EntityDecl, referenceTo } from "../schema/dtd/declarations";
import { cdSect } from "./cdata";
import { enterEntity, loadEntity, needsLoading } from "./entities";
import { ReferenceContext } from "./input";
import { comment, pi } from "./markup";
import type { DtdParser, Parser } from "./parser";
import { builtInReference, entityRef, generalEntity, hasDtd, textReference } from "./references";
import { eTag, innermostName, openedAt, sTag } from "./tags";

const TEXT = charsExcept("<&]");

/** A reference to an external entity that the resolver has not been asked for yet. */
interface PendingReference {
  readonly parser: DtdParser;
  readonly entity: EntityDecl;
  readonly start: number;
}

/**
 * [39] element ::= EmptyElemTag | STag content ETag
 *
 * Reads the root element. `content` reads its ETag, like that of every other element.
 */
export function* element(p: Parser): ParseTask<void> {
  sTag(p);
  yield* openElements(p);
}

/** Reads to the end of the elements that are open, and asks for the external entities in them. */
export function* openElements(p: Parser): ParseTask<void> {
  for (let pending = content(p); pending !== null; pending = content(p)) {
    const { parser, entity, start } = pending;
    const unread = yield* loadEntity(parser, entity, start);
    if (unread !== null) p.builder.skippedReference(entity.name, unread.span, unread);
    include(parser, entity, start);
  }
}

/**
 * [43] content ::= CharData? ((element | Reference | CDSect | PI | Comment) CharData?)*
 *
 * One loop reads the tags and the content of all nested elements and entities, so depth costs no call stack. It stays
 * out of the generator, where it would run slower, and returns when the root ends or a resolver is needed.
 */
function content(p: Parser): PendingReference | null {
  while (p.openNames.length > 0) {
    p.fastPathDriver.readAhead();
    text(p);
    p.setMark();
    const unit = p.peek();
    if (unit === Unit.Less) {
      const next = p.peekAhead(1);
      if (next === Unit.Slash) eTag(p);
      else if (next !== Unit.Bang && next !== Unit.Question) sTag(p);
      else if (!commentOrPi(p)) cdSect(p);
    } else if (unit === Unit.Ampersand) {
      const pending = reference(p);
      if (pending !== null) return pending;
    } else {
      endOfEntity(p);
    }
  }
  return null;
}

/** CharData, and the references in it that stand for nothing but characters. Together they make one text. */
function text(p: Parser): void {
  const start = p.setMark();
  let next = p.skipSpace();
  const afterSpace = p.pos;
  if (!endsCharData(p, next)) next = charData(p);
  while (next === Unit.Ampersand && (builtInReference(p) || textReference(p, start))) next = charData(p);
  p.awaitRest();
  const isBlank = p.pos === afterSpace;
  if (p.pos > start) p.builder.text(start, isBlank);
}

/**
 * [14] CharData ::= [^<&]* - ([^<&]* ']]>' [^<&]*)
 *
 * Returns the code unit after it.
 */
function charData(p: Parser): Unit {
  for (;;) {
    const unit = p.skipRun(TEXT);
    if (endsCharData(p, unit)) return unit;
    if (p.at("]]>")) p.fail("cdata-end-in-text", '"]]>" is not allowed in text; write "]]&gt;"', p.pos, p.pos + 3);
    p.skipCharacter();
  }
}

function endsCharData(p: Parser, next: Unit): boolean {
  return next === Unit.Less || next === Unit.Ampersand || p.atEnd();
}

/**
 * [67] Reference ::= EntityRef | CharRef
 *
 * `text` has already read each CharRef, each predefined entity, and most entities that are only characters.
 */
function reference(p: Parser): PendingReference | null {
  const start = p.pos;
  const name = entityRef(p);
  const entity = generalEntity(p, name, start, false);
  p.builder.reference(start);
  if (entity === null || !hasDtd(p)) p.builder.unexpandedReference(name, start);
  else if (needsLoading(p, entity)) return { parser: p, entity, start };
  else include(p, entity, start);
  return null;
}

/** 4.4.2 Included */
function include(p: DtdParser, entity: EntityDecl, start: number): void {
  if (enterEntity(p, entity, start, ReferenceContext.InContent)) p.builder.startEntity(entity);
  else p.builder.unexpandedReference(entity.name, start);
}

function endOfEntity(p: Parser): void {
  const { entity, elementsOutside } = p.input;
  if (p.openNames.length > elementsOutside) {
    const open = innermostName(p).text;
    const ending = entity === null ? "the input" : `the entity ${referenceTo(entity)}`;
    const message = `${ending} ends while ${tag(open)} is still open; add ${endTag(open)}`;
    p.fail(entity === null ? "unclosed-element" : "unbalanced-entity", message, p.pos, p.pos, openedAt(p));
  }
  p.leave();
  p.builder.entityBoundary();
}

/** Reads a comment or a processing instruction of the document, if one is next. */
export function commentOrPi(p: Parser): boolean {
  const start = p.pos;
  if (p.at("<!--")) {
    comment(p);
    p.builder.comment(start);
  } else if (p.at("<?")) {
    const { target, dataStart } = pi(p);
    p.builder.instruction(target, start, dataStart);
  }
  return p.pos > start;
}

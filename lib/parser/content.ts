import { type EntityDecl, referenceTo } from "../dtd/declarations";
import { Is, Unit } from "../input/characters";
import { replaceReferences } from "../input/normalize";
import { leapInIndent, leapInText } from "../input/units";
import type { Reading } from "../resolve/drive";
import { endTag, tag } from "../text/wording";
import { Flag, Info, Kind, Row } from "../tree/rows";
import { Size } from "./budget";
import { enterEntity, loadEntity, needsLoading } from "./entities";
import { comment, pi } from "./markup";
import type { DtdParser, Parser } from "./parser";
import { entityRef, generalEntity, hasDtd, skipBuiltInReference } from "./references";
import { eTag, openedAt, sTag } from "./tags";

/** A reference to an external entity that has yet to be asked for. */
interface Pending {
  readonly parser: DtdParser;
  readonly entity: EntityDecl;
  readonly start: number;
}

/** [39] element ::= EmptyElemTag | STag content ETag */
export function* element(p: Parser): Reading<void> {
  sTag(p);
  for (let pending = content(p); pending !== null; pending = content(p)) {
    const { parser, entity, start } = pending;
    const unread = yield* loadEntity(parser, entity, start);
    if (unread !== null) p.skipped.push({ row: p.table.count, name: entity.name, span: unread.span, unread });
    include(parser, entity, start);
  }
}

/**
 * [43] content ::= CharData? ((element | Reference | CDSect | PI | Comment) CharData?)*
 *
 * One loop reads all nested elements and entities, so depth costs no call stack. It stays out of the generator,
 * where it would run slower, and returns when the root ends or a resolver is needed.
 */
function content(p: Parser): Pending | null {
  while (p.parent !== Row.Document) {
    if (p.peek() !== Unit.Less) charData(p);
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
      endOfInput(p);
    }
  }
  return null;
}

/**
 * [14] CharData ::= [^<&]* - ([^<&]* ']]>' [^<&]*)
 *
 * Takes character references and predefined entities along; they are checked now and replaced when the text is read.
 * Most text is an indent, or plain up to the next tag, and one leap crosses it.
 */
function charData(p: Parser): void {
  const { units, view, table, pos: start } = p;
  let flags = Flag.Blank;
  if (units[start] === Unit.LineFeed) p.pos = leapInIndent(view, start + 1);
  else if (units[start] > Unit.Space) {
    p.pos = leapInText(view, start);
    flags = Flag.None;
  }
  if (p.peek() !== Unit.Less) flags = skipText(p, flags);
  if (p.pos === start) return;

  const { base, origin } = p.input;
  if (origin !== null || p.seam === table.count) joinText(p, start, flags);
  else table.append(Kind.Text | flags, p.parent, base + start, base + start, base + p.pos);
}

/** Moves to the end of text that has these flags so far, and gives those of the whole. */
function skipText(p: Parser, flagsSoFar: Flag): Flag {
  let flags = flagsSoFar;
  if (p.skip(Is.PlainSpace) === Unit.Return) {
    flags |= Flag.Raw;
    p.skip(Is.Space);
  }
  const afterSpace = p.pos;
  for (let unit = p.peek(); unit !== Unit.Less && !p.atEnd(); unit = p.skip(Is.PlainText)) {
    if (unit === Unit.Ampersand) {
      if (!skipBuiltInReference(p)) break;
    } else if (unit === Unit.Greater && p.text.endsWith("]]", p.pos)) {
      p.fail("cdata-end-in-text", '"]]>" is not allowed in text; write "]]&gt;"', p.pos - 2, p.pos + 1);
    } else {
      p.skipCharacter();
    }
    if (unit === Unit.Ampersand || unit === Unit.Return) flags |= Flag.Raw;
    p.pos = leapInText(p.view, p.pos);
  }
  return p.pos > afterSpace ? flags & ~Flag.Blank : flags;
}

/** Text from an internal entity is no range of a file, and text next to any entity may continue a node. */
function joinText(p: Parser, start: number, flags: Flag): void {
  const value = (flags & Flag.Raw) === 0 ? p.text.slice(start, p.pos) : replaceReferences(p.slice(start));
  p.keep(Size.String + value.length);
  p.table.joinText(value, flags & Flag.Blank, p.parent, p.startPosition(start), p.endPosition());
}

/** [67] Reference ::= EntityRef | CharRef, of which `charData` has left only entities that a DTD declares */
function reference(p: Parser): Pending | null {
  const start = p.pos;
  const name = entityRef(p);
  const entity = generalEntity(p, name, start, p.table.count);
  p.table.mark(p.parent, Flag.HasReference);
  if (entity === null || !hasDtd(p)) keepReference(p, name, start);
  else if (needsLoading(p, entity)) return { parser: p, entity, start };
  else include(p, entity, start);
  return null;
}

function include(p: DtdParser, entity: EntityDecl, start: number): void {
  if (enterEntity(p, entity, start, p.parent)) p.seam = p.table.count;
  else keepReference(p, entity.name, start);
}

function keepReference(p: Parser, name: string, start: number): void {
  const info = Kind.EntityReference | (p.names.idOf(name) << Info.NameShift);
  p.table.append(info, p.parent, 0, p.startPosition(start), p.endPosition());
}

function endOfInput(p: Parser): void {
  const { entity, context } = p.input;
  if (p.parent !== context) {
    const open = p.table.name(p.parent);
    const ending = entity === null ? "the input" : `the entity ${referenceTo(entity)}`;
    const message = `${ending} ends while ${tag(open)} is still open; add ${endTag(open)}`;
    p.fail(entity === null ? "unclosed-element" : "unbalanced-entity", message, p.pos, p.pos, openedAt(p));
  }
  p.leave();
  p.seam = p.table.count;
}

/** Adds a comment or a processing instruction to the tree, if one is next. */
export function commentOrPi(p: Parser): boolean {
  const start = p.pos;
  if (p.at("<!--")) {
    comment(p);
    addLeaf(p, Kind.Comment, start, start + "<!--".length, "-->");
  } else if (p.at("<?")) {
    const { target, dataStart } = pi(p);
    addLeaf(p, Kind.Instruction | (p.names.idOf(target) << Info.NameShift), start, dataStart, "?>");
  }
  return p.pos > start;
}

/** [18] CDSect ::= '<![CDATA[' (Char* - (Char* ']]>' Char*)) ']]>' */
function cdSect(p: Parser): void {
  const start = p.pos;
  if (!p.eat("<![CDATA[")) {
    p.fail(
      "syntax-error",
      'inside an element, "<!" must start "<!--" or "<![CDATA["; declarations belong in the DTD',
      start,
      start + 2,
    );
  }
  const dataStart = p.pos;
  p.skipUntil("]]>", "CDATA section", start);
  p.pos += "]]>".length;
  addLeaf(p, Kind.Cdata, start, dataStart, "]]>");
}

function addLeaf(p: Parser, info: number, start: number, dataStart: number, closer: string): void {
  const { table, parent } = p;
  const { base, origin } = p.input;
  if (origin === null) {
    table.append(info | Flag.Raw, parent, base + dataStart, base + start, base + p.pos);
    return;
  }
  p.keep(Size.String);
  table.appendStored(info, parent, p.slice(dataStart, p.pos - closer.length), p.startPosition(start), p.endPosition());
}

import { clip } from "../../base/messages/wording";
import { matchAt } from "../../base/text/whitespace";
import { Meter } from "../../schema/meter";
import { childTypeOf, type ElementType, NO_SCHEMA, type Schema } from "../../schema/schema";
import { ElementFlag, Kind, Row } from "../../tree/rows";
import { ownTypesOf } from "../../validator/dtd/own-dtd";
import { Matchers } from "../../validator/matcher";
import { completionOf } from "./choices";
import { isEnded, type ParsedFile, rowAt, typeAt } from "./file";
import { insertable } from "./insertable";
import { CursorPosition } from "./position";
import { nameAt, type OffsetRange, type Word } from "./tags";
import type { TokenOf } from "./token";
import type { Completion } from "./types";

/** The search of a content model may take as long as this many transitions. */
const EFFORT = 5_000_000;

type InsertedText = Pick<Completion, "text" | "stops" | "endTag">;

/** Completes after a "<". An existing element only gets another name, and a new element is written whole. */
export function completeStartTag(file: ParsedFile, { tag }: TokenOf<"start-tag">, offset: number): Completion[] {
  const { tree, schema, source } = file;
  if (tree !== null && tag.isComplete) {
    const row = rowAt(tree.table, Kind.Element, source.url, tag.start);
    if (row !== Row.None && isEnded(tree.table, row))
      return renamings(file, new CursorPosition(tree, schema, row), tag.name);
  }
  if (tag.attributes.some(({ value }) => value !== null))
    return elementsAt(file, CursorPosition.of(file, tag), tag.name, nameAlone);
  // An editor may have added the ">". Any other text after the cursor was there before.
  const isName = tag.name.end === offset || typeAt(file, tag.name.text, tag.start).content !== "undeclared";
  const isBare = isName && /^\/?>$/.test(source.slice(tag.name.end, tag.end));
  const range = { start: tag.name.start, end: isBare ? tag.end : offset };
  return newTagsAt(file, CursorPosition.of(file, { ...range, start: tag.start }), range, "");
}

/** The names to which an element that has both its tags can be renamed. */
function renamings(file: ParsedFile, position: CursorPosition, name: Word): Completion[] {
  const { table, row: element } = position;
  const hasContent = table.firstChild(element) !== Row.None;
  const start = table.endTag(element).start + "</".length;
  const { text } = file.source;
  const hasEndTag = !table.hasFlag(element, ElementFlag.EmptyTag) && text.endsWith("</", start);
  const endTag = { start, end: nameAt(text, start, file.edition).end };
  return elementsAt(file, position, name, (label, type) =>
    hasContent && type.content === "EMPTY" ? null : { ...nameAlone(label), ...(hasEndTag && { endTag }) },
  );
}

function nameAlone(name: string): InsertedText {
  return { text: name, stops: [] };
}

/**
 * Completes where no "<" has been typed. In mixed content it does so only after a space, so that no list comes up for
 * each word.
 */
export function completeInText(file: ParsedFile, { start }: Word, offset: number): Completion[] {
  const range = { start, end: offset };
  if (file.source.slice(start - 2, start) === "&#") return [];
  const position = CursorPosition.of(file, range);
  if (start < offset && position?.parentType?.content !== "children") return [];
  return newTagsAt(file, position, range, "<");
}

export function completeEndTag(file: ParsedFile, token: Word, offset: number): Completion[] {
  const closer = matchAt(token.end === offset ? /[ \t]*>/y : />/y, file.source.text, token.end);
  const [start, end] = [token.start, closer === null ? offset : token.end + closer[0].length];
  const label = CursorPosition.of(file, { start: start - "</".length, end })?.nameToEnd ?? null;
  return label === null ? [] : [completionOf({ kind: "end-tag", label, detail: "end tag" }, start, end, `${label}>`)];
}

/** The parent's end tag if it is missing, and whole elements. `opener` is the "<", unless that has been typed. */
function newTagsAt(
  file: ParsedFile,
  position: CursorPosition | null,
  range: OffsetRange,
  opener: string,
): Completion[] {
  const elements = elementsAt(file, position, range, (name, type) => wholeElement(opener, name, type));
  const name = position?.unended ?? null;
  if (name === null) return elements;
  const label = `/${name}`;
  const text = `${opener}${label}>`;
  return [completionOf({ kind: "end-tag", label, detail: "end tag" }, range.start, range.end, text), ...elements];
}

/** The elements that may stand at a position. `write` returns the text to insert for one, or null to leave it out. */
function elementsAt(
  file: ParsedFile,
  position: CursorPosition | null,
  { start, end }: OffsetRange,
  write: (name: string, type: ElementType) => InsertedText | null,
): Completion[] {
  if (position === null) return [];
  const { parentType } = position;
  // A DTD that an option names is read only once there is a root.
  const schema =
    position.schema === NO_SCHEMA && parentType === null ? file.withText("<root/>").schema : position.schema;
  if (schema === NO_SCHEMA) return [];
  return namesAt(file, position, schema).flatMap((label) => {
    const type = parentType === null ? schema.typeOf(label) : childTypeOf(schema, parentType, label);
    const text = schema.lacks(label) ? null : write(label, type);
    if (text === null) return [];
    const { summary = "", comment = null } = type.describe() ?? {};
    return { kind: "element", label, detail: clip(summary), comment, start, end, ...text };
  });
}

function namesAt({ rootElement }: ParsedFile, position: CursorPosition, schema: Schema): readonly string[] {
  const { tree, parentType } = position;
  const { before, after } = position.siblings();
  if (parentType === null) {
    const root = rootElement ?? (schema === ownTypesOf(tree).schema ? tree.doctype?.name : undefined);
    return before.length + after.length > 0 ? [] : root === undefined ? schema.elementNames : [root];
  }
  if (parentType.content === "ANY") return schema.elementNames;
  const meter = new Meter(EFFORT + before.length * 10);
  return insertable(new Matchers(schema, meter).of(parentType), before, after, meter);
}

/** An element with its required attributes and its end tag. */
function wholeElement(opener: string, name: string, type: ElementType): InsertedText {
  let text = opener + name;
  const stops = Array.from(type.attributes.required, (attribute) => {
    text += ` ${attribute.name}=""`;
    return text.length - '"'.length;
  });
  if (type.content === "EMPTY") return { text: `${text}/>`, stops };
  return { text: `${text}></${name}>`, stops: [...stops, text.length + ">".length] };
}

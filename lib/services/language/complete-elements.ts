import { clip } from "../../base/messages/wording";
import { matchAt } from "../../base/text/whitespace";
import { Meter } from "../../schema/meter";
import { childTypeOf, type ElementType, NO_SCHEMA, type Schema } from "../../schema/schema";
import { ElementFlag, Kind, Row } from "../../tree/rows";
import { ownTypesOf } from "../../validator/dtd/own-dtd";
import { Matchers } from "../../validator/matcher";
import { isEnded, type ParsedFile, rowAt, typeAt } from "./file";
import { insertable } from "./insertable";
import { CursorPosition } from "./position";
import { nameAt, type OffsetRange, type PartialStartTag } from "./tags";
import type { TokenOf } from "./token";
import type { Completion } from "./types";

/** The search of a content model may take as long as this many transitions. */
const EFFORT = 5_000_000;

type InsertedText = Pick<Completion, "text" | "stops">;

/** Completes after a "<". An existing element only gets another name, and a new element is written whole. */
export function completeStartTag(file: ParsedFile, { tag }: TokenOf<"start-tag">, offset: number): Completion[] {
  const { tree, schema, source } = file;
  const row = tree === null || !tag.isComplete ? Row.None : rowAt(tree.table, Kind.Element, source.url, tag.start);
  if (tree !== null && row !== Row.None && isEnded(tree.table, row))
    return renamings(file, new CursorPosition(tree, schema, row), row, tag);
  if (tag.attributes.some(({ value }) => value !== null))
    return elementsAt(file, CursorPosition.of(file, tag), tag.name, nameAlone);
  // An editor may have added the ">". Any other text after the cursor was there before.
  const isName = tag.name.end === offset || typeAt(file, tag.name.text, tag.start).content !== "undeclared";
  const isBare = isName && /^\/?>$/.test(source.slice(tag.name.end, tag.end));
  const range = { start: tag.name.start, end: isBare ? tag.end : offset };
  const position = CursorPosition.of(file, { ...range, start: tag.start });
  return [...endTagAt(position, range, ""), ...elementsAt(file, position, range, wholeElement)];
}

/** The names to which an element that has both its tags can be renamed. */
function renamings(
  file: ParsedFile,
  position: CursorPosition,
  element: number,
  { name }: PartialStartTag,
): Completion[] {
  const { table } = position;
  const hasContent = table.firstChild(element) !== Row.None;
  const start = table.endTag(element).start + "</".length;
  const { text } = file.source;
  const hasEndTag = !table.hasFlag(element, ElementFlag.EmptyTag) && text.endsWith("</", start);
  const endTag = { start, end: nameAt(text, start, file.edition).end };
  const write = (label: string, type: ElementType): InsertedText | null =>
    hasContent && type.content === "EMPTY" ? null : nameAlone(label);
  return elementsAt(file, position, name, write).map((completion) =>
    hasEndTag ? { ...completion, endTag } : completion,
  );
}

function nameAlone(name: string): InsertedText {
  return { text: name, stops: [] };
}

/**
 * Completes where no "<" has been typed. In mixed content it does so only after a space, so that no list comes up for
 * each word.
 */
export function completeInText(file: ParsedFile, { start }: TokenOf<"text">, offset: number): Completion[] {
  const range = { start, end: offset };
  if (file.source.slice(start - 2, start) === "&#") return [];
  const position = CursorPosition.of(file, range);
  if (position === null) return [];
  if (start < offset && position.parentType?.content !== "children") return [];
  const write = (name: string, type: ElementType): InsertedText => {
    const { text, stops } = wholeElement(name, type);
    return { text: `<${text}`, stops: stops.map((stop) => stop + "<".length) };
  };
  return [...endTagAt(position, range, "<"), ...elementsAt(file, position, range, write)];
}

export function completeEndTag(file: ParsedFile, token: TokenOf<"end-tag">, offset: number): Completion[] {
  const closer = matchAt(token.end === offset ? /[ \t]*>/y : />/y, file.source.text, token.end);
  const [start, end] = [token.start, closer === null ? offset : token.end + closer[0].length];
  const label = CursorPosition.of(file, { start: start - "</".length, end })?.nameToEnd ?? null;
  if (label === null) return [];
  return [{ kind: "end-tag", label, detail: "end tag", comment: null, start, end, text: `${label}>`, stops: [] }];
}

function endTagAt(position: CursorPosition | null, { start, end }: OffsetRange, opener: string): Completion[] {
  const name = position?.unended ?? null;
  if (name === null) return [];
  const text = `${opener}/${name}>`;
  return [{ kind: "end-tag", label: `/${name}`, detail: "end tag", comment: null, start, end, text, stops: [] }];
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
  return namesAt(file, position, schema).flatMap((label): Completion | [] => {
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

/** All of an element after its "<": the name, the required attributes, and the end tag. */
function wholeElement(name: string, type: ElementType): InsertedText {
  let text = name;
  const stops = type.attributes.required.map((attribute) => {
    text += ` ${attribute.name}=""`;
    return text.length - '"'.length;
  });
  if (type.content === "EMPTY") return { text: `${text}/>`, stops };
  return { text: `${text}></${name}>`, stops: [...stops, text.length + ">".length] };
}

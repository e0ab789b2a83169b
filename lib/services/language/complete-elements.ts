import { bareName, clip } from "../../base/messages/wording";
import { matchAt } from "../../base/text/whitespace";
import { Meter } from "../../schema/meter";
import {
  childTypeOf,
  declarationIn,
  type ElementType,
  NO_SCHEMA,
  type Schema,
  spellingWith,
} from "../../schema/schema";
import { localNameOf, prefixDeclaredBy } from "../../tree/namespaces";
import { ElementFlag, Kind, Row } from "../../tree/rows";
import { isEnded } from "../../tree/written";
import { typesOf } from "../../validator/dtd/own-dtd";
import { Matchers } from "../../validator/matcher";
import { completionOf } from "./choices";
import { completeText } from "./complete-values";
import { type ParsedFile, rowAt, typeAt } from "./file";
import { insertable } from "./insertable";
import { CursorPosition } from "./position";
import { nameAt, type OffsetRange, type PartialStartTag, type Word } from "./tags";
import type { TokenOf } from "./token";
import type { Completion } from "./types";

/** The search of a content model may take as long as this many transitions. */
const EFFORT = 5_000_000;

type InsertedText = Pick<Completion, "label" | "text" | "stops" | "endTag">;
/** Returns the text to insert for an element, or null to leave it out. */
type Writer = (name: string, typeOf: (name: string) => ElementType) => InsertedText | null;

/** Completes after a "<". An existing element only gets another name, and a new element is written whole. */
export function completeStartTag(file: ParsedFile, { tag }: TokenOf<"start-tag">, offset: number): Completion[] {
  const { tree, schema, source } = file;
  if (tree !== null && tag.isComplete) {
    const row = rowAt(tree.table, Kind.Element, source.url, tag.start);
    if (row !== Row.None && isEnded(tree.table, row))
      return renamings(file, new CursorPosition(tree, schema, row), tag);
  }
  if (tag.attributes.some(({ value }) => value !== null))
    return elementsAt(file, CursorPosition.of(file, tag), tag.name, namesFor(file, tag));
  // An editor may have added the ">". Any other text after the cursor was there before.
  const isName = tag.name.end === offset || typeAt(file, tag.name.text, tag.start).type.content !== "undeclared";
  const isBare = isName && /^\/?>$/.test(source.slice(tag.name.end, tag.end));
  const range = { start: tag.name.start, end: isBare ? tag.end : offset };
  return newTagsAt(file, CursorPosition.of(file, { ...range, start: tag.start }), range, "");
}

/** The names to which an element that has both its tags can be renamed. */
function renamings(file: ParsedFile, position: CursorPosition, tag: PartialStartTag): Completion[] {
  const { table, row: element } = position;
  const hasContent = table.firstChild(element) !== Row.None;
  const start = table.endTag(element).start + "</".length;
  const { text } = file.source;
  const hasEndTag = !table.hasFlag(element, ElementFlag.EmptyTag) && text.endsWith("</", start);
  const endTag = { start, end: nameAt(text, start, file.edition).end };
  const write = namesFor(file, tag);
  return elementsAt(file, position, tag.name, (name, typeOf) => {
    const written = hasContent && typeOf(name).content === "EMPTY" ? null : write(name, typeOf);
    if (written === null || !hasEndTag) return written;
    // The end tag gets the same text, so that cannot hold a declaration.
    return written.text === written.label ? { ...written, endTag } : null;
  });
}

/** Spells the names for a tag that is written already, and may have namespace declarations of its own. */
function namesFor({ source, schema }: ParsedFile, { attributes }: PartialStartTag): Writer {
  const declarations = schema.hasLocalTypes
    ? attributes.filter(({ name }) => prefixDeclaredBy(name.text) !== null)
    : [];
  const own = declarations.flatMap(({ name, value }) =>
    value ? `${name.text}="${source.slice(value.start, value.end)}"` : [],
  );
  return (name, typeOf) => {
    const spelled = spellingWith(own, name, typeOf);
    if (spelled === null) return null;
    const isDeclared = own.some((each) => spelled.endsWith(` ${each}`));
    return {
      label: bareName(spelled),
      text: bareName(spelled) + (isDeclared ? "" : declarationIn(spelled)),
      stops: [],
    };
  };
}

/**
 * Completes where no "<" has been typed. In mixed content it does so only after a space, so that no list comes up for
 * each word.
 */
export function completeInText(file: ParsedFile, word: Word, offset: number): Completion[] {
  const { start } = word;
  const range = { start, end: offset };
  if (file.source.slice(start - 2, start) === "&#") return [];
  const position = CursorPosition.of(file, range);
  const type = position?.parentType;
  const values = type?.isTextOnly === true ? completeText(file, type, word, offset) : [];
  return start < offset && type?.content !== "children"
    ? values
    : [...values, ...newTagsAt(file, position, range, "<")];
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
  const elements = elementsAt(file, position, range, (name, typeOf) => wholeElement(opener, name, typeOf(name)));
  const name = position?.unended ?? null;
  if (name === null) return elements;
  const label = `/${name}`;
  const text = `${opener}${label}>`;
  return [completionOf({ kind: "end-tag", label, detail: "end tag" }, range.start, range.end, text), ...elements];
}

/** The elements that may stand at a position. */
function elementsAt(
  file: ParsedFile,
  position: CursorPosition | null,
  { start, end }: OffsetRange,
  write: Writer,
): Completion[] {
  if (position === null) return [];
  const { parentType } = position;
  // A DTD that an option names is read only once there is a root.
  const schema =
    position.schema === NO_SCHEMA && parentType === null ? file.withText("<root/>").schema : position.schema;
  if (schema === NO_SCHEMA) return [];
  const typeOf = (name: string): ElementType =>
    parentType === null ? schema.typeOf(name) : childTypeOf(schema, parentType, name);
  return namesAt(file, position, schema).flatMap((name) => {
    if (schema.lacks(name)) return [];
    const text = write(name, typeOf);
    if (text === null) return [];
    const { summary = "", comment = null } = typeOf(name).describe(parentType) ?? {};
    return { kind: "element", detail: clip(summary), comment, start, end, ...text };
  });
}

function namesAt({ rootElement }: ParsedFile, position: CursorPosition, schema: Schema): readonly string[] {
  const { tree, parentType } = position;
  const { before, after } = position.siblings();
  if (parentType === null) {
    const root = rootElement ?? (schema === typesOf(tree).schema ? tree.doctype?.name : undefined);
    if (before.length + after.length > 0) return [];
    if (root === undefined) return schema.elementNames;
    return schema.hasLocalTypes ? schema.elementNames.filter((name) => haveSameLocalName(name, root)) : [root];
  }
  if (parentType.content === "ANY") return parentType.namesFor?.(null) ?? schema.elementNames;
  const meter = new Meter(EFFORT + before.length * 10);
  const names = insertable(new Matchers(schema, meter).of(parentType), before, after, meter);
  const [wildcards, declared] = [true, false].map((isWild) => names.filter((name) => name.startsWith("*") === isWild));
  return [...new Set([...declared, ...wildcards.flatMap((wildcard) => parentType.namesFor?.(wildcard) ?? [])])];
}

function haveSameLocalName(a: string, b: string): boolean {
  return localNameOf(bareName(a)) === localNameOf(b);
}

/** An element with its required attributes, the namespace declarations that the names need, and its end tag. */
function wholeElement(opener: string, spelled: string, type: ElementType): InsertedText {
  const name = bareName(spelled);
  const required = [
    ...type.attributes.required,
    ...(type.instanceAttributes?.() ?? []).filter((use) => use.isRequired),
  ];
  let text = opener + name + [...new Set([spelled, ...required.map((use) => use.name)].map(declarationIn))].join("");
  const stops = required.map((attribute) => {
    text += ` ${bareName(attribute.name)}=""`;
    return text.length - '"'.length;
  });
  if (type.content === "EMPTY") return { label: name, text: `${text}/>`, stops };
  return { label: name, text: `${text}></${name}>`, stops: [...stops, text.length + ">".length] };
}

import type { Edition } from "../../base/characters/characters";
import { bareName } from "../../base/messages/wording";
import type { Source, Span } from "../../base/text/source";
import type { Declarations } from "../../schema/dtd/declarations";
import type { AttributeMap, AttributeUse, ElementType, Schema } from "../../schema/schema";
import { Flag, Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import { isEnded } from "../../tree/written";
import { ElementTypes } from "../../validator/element-types";
import type { IdIndex } from "./ids";
import type { SourceRange } from "./types";

/** A file, and the recovered tree of the document that it is, or is a part of. */
export interface ParsedFile {
  readonly source: Source;
  readonly isDtd: boolean;
  readonly edition: Edition;
  readonly tree: Tree | null;
  /** The DTD that declares its entities and notations. */
  readonly dtd: Declarations | null;
  readonly schema: Schema;
  readonly ids: IdIndex;
  /** The name that the root must have, if one is asked for. */
  readonly rootElement: string | undefined;
  /** The declarations of the entities that the file may refer to. A document that XInclude puts in has only its own. */
  entities(): Declarations | null;
  /** Parses the same file with another text. */
  withText(text: string): Pick<ParsedFile, "tree" | "dtd" | "schema"> & { readonly isWellFormed: boolean };
}

export function rangeOf({ source, start, end }: Span): SourceRange {
  return { location: source.locate(start), endLocation: source.locate(end) };
}

/** The first node of this kind that is written at an offset of the file at `url`, or `Row.None`. */
export function rowAt(table: NodeTable, kind: Kind, url: string | null, offset: number): number {
  for (let row = Row.Document + 1; row < table.count; row++) {
    if (table.kind(row) !== kind || table.hasFlag(row, Flag.FromEntity)) continue;
    const { source, start } = table.startPoint(row);
    if (start === offset && source.url === url) return row;
  }
  return Row.None;
}

/** The type of an element, and that of its parent, which is null at the top. */
export interface TypeInPlace {
  readonly type: ElementType;
  readonly parent: ElementType | null;
}

/**
 * The type of an element named `name` whose start or end tag is at an offset of the file. The tag may be half typed.
 */
export function typeAt(file: ParsedFile, name: string, offset: number): TypeInPlace {
  const { tree, schema } = file;
  if (tree === null || !schema.hasLocalTypes) return { type: schema.typeOf(name), parent: null };
  const { table } = tree;
  const types = new ElementTypes(tree, schema);
  const row = elementAt(file, offset);
  // The tag's own attributes may change its namespace or its type.
  const isOwnTag =
    row !== Row.Document &&
    table.name(row) === name &&
    (offset < table.startTag(row).end || (isEnded(table, row) && offset >= table.endTag(row).start));
  const parent = isOwnTag ? table.parent(row) : row;
  return {
    type: isOwnTag ? types.of(row) : types.ofChild(parent, name),
    parent: parent === Row.Document ? null : types.of(parent),
  };
}

/** The innermost element that is written around an offset of the file, with its tags, or else the document. */
export function elementAt({ tree, source }: ParsedFile, offset: number): number {
  if (tree === null) return Row.Document;
  const { table } = tree;
  const holdsOffset = (row: number): boolean => {
    const start = table.startPoint(row);
    const end = table.endPoint(row).end + Number(!isEnded(table, row));
    return start.source.url === source.url && start.start <= offset && offset < end;
  };
  let row = table.count - 1;
  while (row > Row.Document && !(table.isElement(row) && !table.hasFlag(row, Flag.FromEntity) && holdsOffset(row)))
    row--;
  return row;
}

/** The attributes that an element may have, by their names as they are written. */
export function attributesOf(type: ElementType): Pick<AttributeMap, "get" | "has" | "values"> {
  const { byName } = type.attributes;
  const more = type.instanceAttributes?.() ?? [];
  const get = (name: string): AttributeUse | undefined =>
    more.find((each) => bareName(each.name) === name) ?? byName.get(name);
  return { get, has: (name) => get(name) !== undefined, values: () => [...byName.values(), ...more] };
}

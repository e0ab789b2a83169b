import type { Edition } from "../../base/characters/characters";
import type { Source, Span } from "../../base/text/source";
import type { Declarations } from "../../schema/dtd/declarations";
import type { ElementType, Schema } from "../../schema/schema";
import { ElementFlag, Flag, Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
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

/** Whether an element has an end tag in the text. An element that recovery has ended gets an end tag of length 0. */
export function isEnded(table: NodeTable, element: number): boolean {
  if (table.hasFlag(element, Flag.FromEntity) || table.hasFlag(element, ElementFlag.EmptyTag)) return true;
  const { start, end } = table.endTag(element);
  return end > start;
}

/**
 * The type of an element named `name` whose start or end tag is at an offset of the file. The tag may be half typed.
 */
export function typeAt({ tree, schema, source }: ParsedFile, name: string, offset: number): ElementType {
  if (tree === null || !schema.hasLocalTypes) return schema.typeOf(name);
  const { table } = tree;
  const holdsOffset = (row: number): boolean => {
    const start = table.startTag(row);
    const end = isEnded(table, row) ? table.endTag(row).start : table.endPoint(row).end + 1;
    return start.source.url === source.url && start.end <= offset && offset < end;
  };
  let parent = table.count - 1;
  while (parent > Row.Document && !(table.kind(parent) === Kind.Element && holdsOffset(parent))) parent--;
  return new ElementTypes(tree, schema).ofChild(parent, name);
}

import type { Examination } from "../check/examine";
import type { Declarations } from "../../schema/dtd/declarations";
import type { Source, Span } from "../../base/text/source";
import { Kind, Row } from "../../tree/rows";
import { rowAt } from "./file";

const MODULE = /\.(mod|ent|elt|pen)$/i;
const ANY_MARKUP = /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|(\S.{0,9})/g;
const START_TAG = /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|<![A-Z](?:[^"'<>]|"[^"]*"|'[^']*')*|(<[^\s!?/<>])/g;
const DECLARATION = /^(%|<!(ELEMENT|ATTLIST|ENTITY|NOTATION|\[(?!CDATA)))/;

/** A file that was read for a document or a DTD. */
export interface OtherFile {
  readonly source: Source;
  readonly isDtd: boolean;
}

/** A module has the same extensions as a chapter may have. */
export function kindOf(url: string | null, textOf: () => string): "document" | "dtd" {
  if (isDtdUrl(url)) return "dtd";
  return isModule(url) && startsLikeDtd(textOf()) ? "dtd" : "document";
}

/** Whether the first thing in a text, if there is any but comments and instructions, is a declaration or leads to some. */
export function startsLikeDtd(text: string): boolean {
  const first = firstMarkup(text, ANY_MARKUP);
  return first === null || DECLARATION.test(first[1]);
}

/** The first match of a pattern's group that is not in a comment or an instruction. */
function firstMarkup(text: string, pattern: RegExp): RegExpExecArray | null {
  for (const match of text.matchAll(pattern)) if (match.at(1) !== undefined) return match;
  return null;
}

function isDtdUrl(url: string | null): boolean {
  return url !== null && /\.dtd$/i.test(url);
}

export function isModule(url: string | null): boolean {
  return url !== null && MODULE.test(url);
}

/** By URL. A DTD from the cache was not read again, but its declarations know their files. */
export function otherFilesOf({ read, faults, dtd }: Examination): Map<string, OtherFile> {
  const files = new Map<string, OtherFile>();
  const add = (source: Source, isDtd: boolean): void => {
    if (source.url !== null && source.url !== read?.source.url && !files.has(source.url))
      files.set(source.url, { source, isDtd });
  };
  for (const source of sourcesOf(dtd?.declarations)) add(source, true);
  for (const [source, reference] of faults.references) {
    const { start, source: from } = reference;
    const isInDtd = /^(%|<!DOCTYPE)/.test(from.slice(start, start + "<!DOCTYPE".length));
    add(source, isInDtd || isDtdUrl(source.url));
  }
  return files;
}

function sourcesOf(declarations: Declarations | undefined): Set<Source> {
  const sources = new Set<Source>();
  for (const entry of declarations?.entries ?? []) if ("span" in entry) sources.add(entry.span.source);
  return sources;
}

/** The reference in the outermost file by which another came to be read. */
export function linkTo({ read, faults, tree }: Examination, { source }: OtherFile): Span | null {
  let reference = faults.references.get(source);
  while (reference !== undefined && reference.source !== read?.source)
    reference = faults.references.get(reference.source);
  return reference ?? tree?.doctype?.span ?? null;
}

/** Whether XInclude has put a file in. It is then a document of its own, and no entity. */
export function isIncluded({ faults }: Examination, source: Source): boolean {
  const reference = faults.references.get(source);
  return reference !== undefined && /^<[^!]/.test(reference.source.slice(reference.start, reference.start + 2));
}

/** Whether a pointer has picked less than the root of a file. */
export function isPiece(examination: Examination, source: Source): boolean {
  const { faults, tree } = examination;
  const reference = faults.references.get(source);
  if (reference === undefined || tree === null || !isIncluded(examination, source)) return false;
  if (!reference.source.slice(reference.start, reference.end).includes("xpointer")) return false;
  const root = firstMarkup(source.text, START_TAG);
  return root !== null && rowAt(tree.table, Kind.Element, source.url, root.index) === Row.None;
}

import { MarkupScanner, skipMisc } from "../../base/markup/scanner";
import type { Source, Span } from "../../base/text/source";
import { Kind, Row } from "../../tree/rows";
import type { Examination } from "../check/examine";
import { rowAt } from "./file";

const MODULE_EXTENSION = /\.(mod|ent|elt|pen)$/i;
const DTD_START = /^(%|<!(ELEMENT|ATTLIST|ENTITY|NOTATION|\[(?!CDATA)))/;

/** A file that was read for a document or a DTD. */
export interface LoadedFile {
  readonly source: Source;
  readonly isDtd: boolean;
}

/** A DTD module and a chapter may have the same extension, so for those extensions the text decides. */
export function inputKindOf(url: string | null, textOf: () => string): "document" | "dtd" {
  return isDtdUrl(url) || (isModule(url) && startsLikeDtd(textOf())) ? "dtd" : "document";
}

/** Whether, after comments and instructions, a text is empty or starts with markup that only a DTD has. */
export function startsLikeDtd(text: string): boolean {
  const start = skipMisc(text);
  return start === text.length || DTD_START.test(text.slice(start));
}

function isDtdUrl(url: string | null): boolean {
  return url !== null && /\.dtd$/i.test(url);
}

export function isModule(url: string | null): boolean {
  return url !== null && MODULE_EXTENSION.test(url);
}

/** The files that went into a document or a DTD, by URL. */
export function loadedFilesOf({ read, faults, dtd }: Examination): Map<string, LoadedFile> {
  const files = new Map<string, LoadedFile>();
  const add = (source: Source, isDtd: boolean): void => {
    if (source.url !== null && source.url !== read?.source.url && !files.has(source.url))
      files.set(source.url, { source, isDtd });
  };
  // A cached DTD was not read again, so its files are found through its declarations.
  for (const entry of dtd?.entries ?? []) if ("span" in entry) add(entry.span.source, true);
  for (const [source, { kind }] of faults.references)
    add(source, kind === "subset" || kind === "parameter" || isDtdUrl(source.url));
  return files;
}

/** The reference in the outermost file that led, directly or not, to reading another file. */
export function linkTo({ read, faults, tree }: Examination, { source }: LoadedFile): Span | null {
  let reference = faults.references.get(source);
  while (reference !== undefined && reference.source !== read?.source)
    reference = faults.references.get(reference.source);
  return reference ?? tree?.doctype?.span ?? null;
}

/** Whether XInclude loaded a file, which makes it a document of its own and not an entity. */
export function isIncluded({ faults }: Examination, source: Source): boolean {
  const kind = faults.references.get(source)?.kind;
  return kind === "include" || kind === "include-part";
}

/** Whether an XPointer selected less than the root element of an included file. */
export function isPartlyIncluded({ faults, tree }: Examination, source: Source): boolean {
  if (tree === null || faults.references.get(source)?.kind !== "include-part") return false;
  const root = new MarkupScanner(["comment", "instruction", "declaration"]).findOutside(source.text, /<[^\s!?/<>]/g);
  return root !== null && rowAt(tree.table, Kind.Element, source.url, root.index) === Row.None;
}

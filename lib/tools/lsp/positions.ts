import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Position, Range, TextEdit } from "vscode-languageserver/node";
import type { SourceRange } from "../../editor";
import type { Location } from "../../index";
import { applyEdits, type Edit } from "../../internal";

// The protocol counts lines and UTF-16 units as the library does, but from 0. It also counts a byte order mark
// if the client has sent one, which the library's offsets do not.

const MAX_EDITS = 10_000;

function markLength(document: TextDocument | undefined): number {
  return document?.getText().startsWith("\ufeff") ? 1 : 0;
}

/** As the protocol requires, a position past the end of a line or of the text means that end. */
export function offsetAt(document: TextDocument, { line, character }: Position): number {
  const sanitize = (value: number): number => Math.max(0, Math.floor(value) || 0);
  return sanitize(document.offsetAt({ line: sanitize(line), character: sanitize(character) }) - markLength(document));
}

export function editIn(document: TextDocument, { start, end, text }: Edit): TextEdit {
  const mark = markLength(document);
  return { range: { start: document.positionAt(start + mark), end: document.positionAt(end + mark) }, newText: text };
}

/** Merges very many edits into one, since an edit takes far more room in a message than its text does. */
export function editsIn(document: TextDocument, edits: readonly Edit[]): TextEdit[] {
  if (edits.length <= MAX_EDITS) return edits.map((edit) => editIn(document, edit));
  const [{ start }, { end }] = [edits[0], edits[edits.length - 1]];
  const text = document.getText().slice(markLength(document));
  return [editIn(document, { start, end, text: applyEdits(text, edits, start, end) })];
}

/** `document` is undefined for a file that is not open. */
export function rangeIn(document: TextDocument | undefined, { location, endLocation }: SourceRange): Range {
  const positionOf = ({ line, column }: Location): Position => ({
    line: line - 1,
    character: column - 1 + (line === 1 ? markLength(document) : 0),
  });
  return { start: positionOf(location), end: positionOf(endLocation) };
}

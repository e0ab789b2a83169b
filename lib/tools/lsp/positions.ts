import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Location as LspLocation, Position, Range, TextEdit as LspEdit } from "vscode-languageserver/node";
import type { SourceRange } from "../../editor";
import type { Location } from "../../index";
import { applyEdits, type Edit, replacement } from "../../internal";
import type { Workspace } from "./workspace";

// The protocol counts lines and UTF-16 units as the library does, but from 0. It also counts a byte order mark
// if the client has sent one, which the library's offsets do not.

const MAX_EDITS = 10_000;

function markLength(document: TextDocument | undefined): number {
  return document?.getText().startsWith("\ufeff") === true ? 1 : 0;
}

/** As the protocol requires, a position past the end of a line or of the text means that end. */
export function offsetAt(document: TextDocument, { line, character }: Position): number {
  const sanitize = (value: number): number => Math.max(0, Math.floor(value) || 0);
  return Math.max(
    0,
    document.offsetAt({ line: sanitize(line), character: sanitize(character) }) - markLength(document),
  );
}

export function rangeAt(document: TextDocument, { start, end }: Pick<Edit, "start" | "end">): Range {
  const mark = markLength(document);
  return { start: document.positionAt(start + mark), end: document.positionAt(end + mark) };
}

export function editIn(document: TextDocument, edit: Edit): LspEdit {
  return { range: rangeAt(document, edit), newText: edit.text };
}

/** Merges very many edits into one, since an edit takes far more room in a message than its text does. */
export function editsIn(document: TextDocument, edits: readonly Edit[]): LspEdit[] {
  if (edits.length <= MAX_EDITS) return edits.map((edit) => editIn(document, edit));
  const [{ start }, { end }] = [edits[0], edits[edits.length - 1]];
  const text = document.getText().slice(markLength(document));
  return [editIn(document, replacement(start, end, applyEdits(text, edits, start, end)))];
}

/** `document` is undefined for a file that is not open. */
export function rangeIn(document: TextDocument | undefined, { location, endLocation }: SourceRange): Range {
  const positionOf = ({ line, column }: Location): Position => ({
    line: line - 1,
    character: column - 1 + (line === 1 ? markLength(document) : 0),
  });
  return { start: positionOf(location), end: positionOf(endLocation) };
}

/** Uses the client's own spelling of the URI if the file is open. */
export function locationOf(workspace: Workspace, range: SourceRange): LspLocation {
  const { url } = range.location;
  const document = workspace.documentAt(url);
  return { uri: document?.uri ?? url ?? "", range: rangeIn(document, range) };
}

import type { TextDocument } from "vscode-languageserver-textdocument";
import { type Diagnostic, XmlError } from "../../index";
import {
  contentOf,
  declaredEncodingOf,
  decodeWithRecovery,
  DEFAULT_LIMITS,
  Faults,
  readEntityFile,
  toDiagnostics,
  urlOf,
} from "../../internal";
import { stampOnDisk } from "../project/dependencies";

interface SavedFile {
  readonly stamp: string;
  /** The encoding that the saved file declares. */
  readonly declared: string | null;
  readonly fault: Diagnostic | null;
}

const SAVED = new WeakMap<TextDocument, SavedFile>();

/**
 * An editor sends text that it has already decoded, so only the saved bytes can show a wrong encoding. Returns the
 * first such fault, or null once the editor's text declares another encoding.
 */
export function encodingFaultOf(document: TextDocument, path: string): Diagnostic | null {
  const stamp = stampOnDisk(path);
  let saved = SAVED.get(document);
  if (saved?.stamp !== stamp) SAVED.set(document, (saved = readSaved(path, stamp)));
  const { declared, fault } = saved;
  const text = document.getText().replace(/^\ufeff/, "");
  if (fault === null || declared !== declaredEncodingOf(text)) return null;
  // The fix has offsets into the saved text, so it is offered only if they still fit the editor's text.
  const isInPlace = declared !== null && text.startsWith(declared, fault.location.offset);
  return isInPlace && fault.code === "encoding-mismatch" ? fault : { ...fault, fixes: undefined };
}

function readSaved(path: string, stamp: string): SavedFile {
  const url = urlOf(path);
  const bytes = contentOf(readEntityFile(path, url))?.content ?? "";
  const faults = new Faults({ ...DEFAULT_LIMITS, maxSyntaxErrors: Infinity });
  try {
    const { source } = decodeWithRecovery(faults, bytes, url, undefined, false);
    const first = [...faults.extraErrors, ...faults.findings].slice(0, 1);
    return { stamp, declared: declaredEncodingOf(source.text), fault: toDiagnostics(first).at(0) ?? null };
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    return {
      stamp,
      declared: declaredEncodingOf(Buffer.from(bytes).toString("latin1", 0, 1000)),
      fault: error.diagnostic,
    };
  }
}

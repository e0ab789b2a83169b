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
import { stampOf } from "../project/dependencies";

interface Saved {
  readonly stamp: string;
  readonly declared: string | null;
  readonly fault: Diagnostic | null;
}

/** An editor sends text that it has decoded in its own way, so only the saved bytes show a wrong encoding. */
export class SavedEncodings {
  readonly #saved = new WeakMap<object, Saved>();

  /** The first fault in the bytes of an open file, while its text declares the same encoding as they do. */
  faultOf(document: object, path: string, text: string): Diagnostic | null {
    const stamp = stampOf(path);
    let saved = this.#saved.get(document);
    if (saved?.stamp !== stamp) this.#saved.set(document, (saved = { stamp, ...read(path) }));
    const { declared, fault } = saved;
    const own = text.startsWith("\ufeff") ? text.slice(1) : text;
    if (fault === null || declared !== declaredEncodingOf(own)) return null;
    // Its fix counts in the saved text, which the editor's may have left behind.
    const isInPlace = declared !== null && own.startsWith(declared, fault.location.offset);
    return isInPlace && fault.code === "encoding-mismatch" ? fault : { ...fault, fixes: undefined };
  }
}

function read(path: string): Omit<Saved, "stamp"> {
  const url = urlOf(path);
  const bytes = contentOf(readEntityFile(path, url))?.content ?? "";
  const faults = new Faults({ ...DEFAULT_LIMITS, maxSyntaxErrors: Infinity });
  try {
    const { source } = decodeWithRecovery(faults, bytes, url, undefined, false);
    const first = [...faults.extraErrors, ...faults.findings].slice(0, 1);
    return { declared: declaredEncodingOf(source.text), fault: toDiagnostics(first).at(0) ?? null };
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    return { declared: declaredEncodingOf(Buffer.from(bytes).toString("latin1", 0, 1000)), fault: error.diagnostic };
  }
}

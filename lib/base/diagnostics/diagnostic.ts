import { printable } from "../messages/wording";
import type { Excerpt, Location } from "../text/source";
import type { DiagnosticCode, Severity } from "./codes";
import type { Fix } from "./fix";

/** A second place that explains a diagnostic, such as the declaration that the document breaks. */
export interface RelatedLocation {
  readonly message: string;
  readonly location: Location;
}

/** One fault. It is plain data: it survives JSON and keeps no document alive. */
export interface Diagnostic {
  readonly severity: Severity;
  readonly code: DiagnosticCode;
  /** One sentence on what is wrong and, where that is known, what to change. */
  readonly message: string;
  /** The specification's name for the broken rule, such as `VC: Element Valid`. */
  readonly constraint?: string;
  readonly location: Location;
  /** Just past the text at fault. */
  readonly endLocation: Location;
  readonly excerpt: Excerpt | null;
  readonly related: readonly RelatedLocation[];
  /** The element names or attribute values that would have been right here. */
  readonly expected?: readonly string[];
  /** How many more there are, where `expected` was too long to be given whole. */
  readonly expectedOmitted?: number;
  /** Ways to mend the fault, the best first. Left out if none is known. */
  readonly fixes?: readonly Fix[];
}

/** Thrown when input cannot be parsed. `cause` holds what a resolver threw, if that is the reason. */
export class XmlError extends Error {
  /** The fault that stopped the parser. */
  readonly diagnostic: Diagnostic;

  constructor(diagnostic: Diagnostic, options?: { readonly cause?: unknown }) {
    const { url, line, column } = diagnostic.location;
    super(`${printable(url ?? "<input>")}:${line}:${column}: ${diagnostic.message}`, options);
    this.name = "XmlError";
    this.diagnostic = diagnostic;
    // Until the stack is first read, V8 holds on to the objects in its frames: the parser, and with it the document.
    this.stack = String(this.stack);
  }
}

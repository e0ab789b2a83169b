import type { EntityRequest } from "../resolver/types";
import type { DiagnosticCode } from "../base/diagnostics/codes";
import type { Finding } from "../base/diagnostics/finding";
import type { Reading } from "../resolver/drive";
import type { Source, Span } from "../base/text/source";
import type { Input } from "./input";

/** Nothing is read after one of these. */
export const FINAL_CODES: readonly DiagnosticCode[] = [
  "limit-exceeded",
  "input-too-large",
  "resolver-failed",
  "resolver-is-async",
];

/** Thrown in place of an `XmlError` where a recovery will catch it. It is no `Error`, as a stack trace takes long. */
export class Fault {
  constructor(readonly finding: Finding) {}
}

/** The finding of a fault that can be recovered from. Anything else is thrown again. */
export function findingOf(error: unknown): Finding {
  if (error instanceof Fault) return error.finding;
  throw error;
}

/** The markup that caused a file to be read. `include-part` is an XInclude element with an `xpointer`. */
export interface FileReference extends Span {
  readonly kind: EntityRequest["kind"] | "include" | "include-part";
}

/**
 * A fault ends the production that finds it, and all those around it. Most can then be started again further on.
 * These are for the ones that cannot. Each records the fault, and moves the cursor to where reading can go on.
 */
export interface RecoveryHooks {
  readonly hasFaults: boolean;
  /** Whether it is recovering from a fault in the document, for which it may try out productions. */
  readonly isBusy: boolean;
  /** Decodes the external entity that `reference` asked for. */
  decode(content: string | Uint8Array, url: string, encoding: string | undefined, reference: FileReference): Source;
  inTextDecl(fault: Finding): void;
  /** The declaration, or the space before it, starts at `start`. False if the internal subset ends there. */
  inSubset(fault: Finding, input: Input, start: number): Reading<boolean>;
}

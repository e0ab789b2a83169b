import type { DiagnosticCode } from "../base/diagnostics/codes";
import type { Finding } from "../base/diagnostics/finding";
import type { Source, Span } from "../base/text/source";
import type { ParseTask } from "../resolver/drive";
import type { EntityRequest } from "../resolver/types";
import type { Input } from "./input";

/** Faults with these codes end the reading, even with recovery. */
export const FINAL_CODES: readonly DiagnosticCode[] = [
  "limit-exceeded",
  "input-too-large",
  "resolver-failed",
  "resolver-is-async",
];

/**
 * Thrown in place of an `XmlError` where recovery will catch it. It is not an `Error`, as a stack trace is slow to
 * make.
 */
export class RecoverableFault {
  constructor(readonly finding: Finding) {}
}

/** Returns the finding of a recoverable fault. Any other error is thrown again. */
export function findingOf(error: unknown): Finding {
  if (error instanceof RecoverableFault) return error.finding;
  throw error;
}

/** The markup that caused a file to be read. `include-part` is an XInclude element with an `xpointer`. */
export interface FileReference extends Span {
  readonly kind: EntityRequest["kind"] | "include" | "include-part";
}

/**
 * A fault ends the production that finds it, and all the productions around it. Most can simply be restarted further
 * on; these hooks serve the others. Each records the fault, and moves the cursor to where reading can continue.
 */
export interface RecoveryHooks {
  readonly hasFaults: boolean;
  /** Whether recovery is at work on a fault, for which it may try out productions. */
  readonly isBusy: boolean;
  /** Decodes the external entity that `reference` asked for. */
  decode(content: string | Uint8Array, url: string, encoding: string | undefined, reference: FileReference): Source;
  inTextDecl(fault: Finding): void;
  /**
   * `start` is where the broken declaration, or the space before it, starts. Returns false if the internal subset ends
   * there.
   */
  inSubset(fault: Finding, input: Input, start: number): ParseTask<boolean>;
}

import type { Finding } from "../base/diagnostics/finding";

/**
 * The hooks of a stream, of which the scanner has only a part. The productions never wait for text: where the outcome
 * may depend on text that has yet to come, a hook throws. The caller then takes back what was read since the mark, and
 * restarts the productions with more text.
 */
export interface WindowHooks {
  /** Whether the text reaches the end of the document. */
  readonly isLast: boolean;
  /** The cursor is at the end of the text. */
  atEnd(): void;
  beforeFault(finding: Finding, options: ErrorOptions | undefined): void;
  /** Entities have added more than the text so far allows. */
  beforeTooMuchExpansion(): void;
}

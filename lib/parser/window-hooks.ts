import type { Finding } from "../base/diagnostics/finding";

/**
 * For a document whose text is only a window on it. Where the outcome may depend on text that has yet to come, each of
 * these throws. The caller of the productions then takes back what was read since the mark, and starts them again.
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

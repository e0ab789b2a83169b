import type { Source } from "../text/source";
import type { DiagnosticCode } from "./codes";
import type { DraftFix, Safety } from "./fix";

/**
 * The safest fix that each code can have. A code that is not listed has no fix. A fatal error keeps the code of the
 * place where the grammar noticed it, so one slip, such as a missing quote, may come under several codes.
 */
export const BEST_FIXES: Readonly<Partial<Record<DiagnosticCode, "safe" | "unsafe">>> = {
  "encoding-mismatch": "safe",
  "malformed-bytes": "unsafe",
  "syntax-error": "safe",
  "invalid-character": "unsafe",
  "invalid-character-reference": "safe",
  "invalid-xml-declaration": "safe",
  "misplaced-xml-declaration": "safe",
  "unsupported-version": "safe",
  "content-outside-root": "safe",
  "unclosed-markup": "safe",
  "unclosed-element": "unsafe",
  "mismatched-end-tag": "safe",
  "duplicate-attribute": "safe",
  "unescaped-ampersand": "safe",
  "unescaped-less-than": "safe",
  "less-than-in-attribute": "safe",
  "cdata-end-in-text": "safe",
  "double-hyphen-in-comment": "safe",
  "unknown-entity": "safe",
  "entity-not-declared": "safe",
  "wrong-root-element": "safe",
  "element-not-declared": "safe",
  "element-not-allowed": "unsafe",
  "element-incomplete": "unsafe",
  "element-not-empty": "safe",
  "text-not-allowed": "unsafe",
  "attribute-not-declared": "safe",
  "attribute-value-not-allowed": "safe",
  "attribute-value-not-fixed": "safe",
  "notation-not-allowed": "safe",
  "dangling-idref": "unsafe",
  "attribute-missing": "unsafe",
  "invalid-value": "safe",
  "invalid-nil": "safe",
  "invalid-type": "unsafe",
  "wrong-namespace": "safe",
  "unbound-prefix": "unsafe",
};

/** A fix that leads its best rival by fewer bits than this is about as likely. */
export const TIE = 1.5;
/** The lead in bits that a safe fix needs over its best rival: odds of 64 to 1. */
const SAFE_LEAD = 6;

/**
 * The one place that decides whether a fix is safe. The code that proposes a fix only says how sure it is. A safe fix
 * needs evidence, has to pass its trial, and has to be allowed for its code.
 */
export function safetyOf(code: DiagnosticCode, { confidence, trial, edits }: DraftFix, source: Source): Safety {
  const { isClean = true, hidesMarkup = false, lead = Infinity } = trial ?? {};
  if (confidence === "lossy" || confidence === "ambiguous") return confidence;
  if (hidesMarkup || lead < TIE) return "ambiguous";
  const isProved = confidence === "evident" && isClean && lead >= SAFE_LEAD;
  // Text that has left the window may speak against a fix that reaches across it.
  const isInView = !source.hasGap(edits[0].start, edits[edits.length - 1].end);
  return isProved && isInView && BEST_FIXES[code] === "safe" ? "safe" : "unsafe";
}

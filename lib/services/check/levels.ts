import { CODES, type DiagnosticCode } from "../../base/diagnostics/codes";
import { type Finding, severityOf } from "../../base/diagnostics/finding";
import type { Checks } from "./options";

/** These faults can be fatal, though they are no faults of XML 1.0 syntax, and reading goes on after them. */
const BEYOND_SYNTAX: readonly DiagnosticCode[] = [
  "invalid-qualified-name",
  "unbound-prefix",
  "undeclaring-prefix",
  "reserved-namespace",
  "duplicate-namespaced-attribute",
  "invalid-include",
  "include-not-read",
  "include-loop",
];

/** Whether a rule can lower any fault with this code. It cannot hide a syntax fault, or that a check was cut short. */
export function canBeLowered(code: DiagnosticCode): boolean {
  if (code === "validation-limit-exceeded") return false;
  // UTF-8 that is declared as another encoding is only an error.
  return CODES[code][0] !== "fatal" || code === "encoding-mismatch" || BEYOND_SYNTAX.includes(code);
}

/** Drops the findings that a rule turns off, and gives the others their level. */
export function withLevels(findings: Finding[], { levelOf }: Checks): Finding[] {
  if (levelOf === undefined) return findings;
  return findings.flatMap((finding) => {
    const level = levelOf(finding.code, finding.span.source.url);
    const isFixed = severityOf(finding) === "fatal" && (level === "error" || !BEYOND_SYNTAX.includes(finding.code));
    if (level === undefined || isFixed) return finding;
    return level === "off" ? [] : { ...finding, severity: level };
  });
}

import { type DiagnosticCode, type Rule, RULES } from "./codes";
import { type Diagnostic, type RelatedLocation, XmlError } from "./diagnostic";
import { type Span, startOf } from "./source";
import { detach, printable } from "./wording";

export interface Related {
  readonly message: string;
  readonly span: Span;
}

/** A fault whose lines, columns and excerpt have not been worked out yet. */
export interface Finding {
  readonly code: DiagnosticCode;
  readonly message: string;
  readonly span: Span;
  readonly related?: Related;
  readonly expected?: readonly string[];
}

export function toDiagnostic({ code, message, span, related, expected }: Finding): Diagnostic {
  const [severity, constraint]: Rule = RULES[code];
  const location = startOf(span);
  const places: Related[] = related ? [related] : [];
  if (span.entity) places.push({ message: `in the entity ${span.entity.label} declared`, span: span.entity.span });
  return {
    severity,
    code,
    message: detach(printable(message)),
    ...(constraint !== undefined && { constraint }),
    location,
    endLocation: span.source.locate(span.end),
    excerpt: span.source.excerpt(location),
    related: places.map(toRelatedLocation),
    ...(expected && { expected }),
  };
}

function toRelatedLocation({ message, span }: Related): RelatedLocation {
  return { message: detach(printable(message)), location: startOf(span) };
}

export function declaredAt({ span }: { readonly span: Span }): Related {
  return { message: "declared", span };
}

export function fail(finding: Finding, options?: ErrorOptions): never {
  throw new XmlError(toDiagnostic(finding), options);
}

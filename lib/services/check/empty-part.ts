import type { Finding } from "../../base/diagnostics/finding";
import { skipMisc } from "../../base/markup/scanner";
import type { Span } from "../../base/text/source";
import type { ElementDecl } from "../../schema/dtd/declarations";
import { Kind, Row } from "../../tree/rows";
import type { Examination } from "./examine";

/**
 * An empty part has no place for a fault. If elements belong there, the loss shows elsewhere in the book: the content
 * around the part does not fit, or references lead to no ID. Returns those findings, for the part at `urls`.
 */
export function findingsOfEmptyPart(
  book: Examination,
  findings: readonly Finding[],
  urls: ReadonlySet<string | null>,
): ReadonlySet<Finding> {
  if (findings.length === 0) return new Set();
  const [source, reference] = [...book.faults.references].find(([{ url }]) => urls.has(url)) ?? [];
  const parent =
    source !== undefined && reference !== undefined && skipMisc(source.text) === source.text.length
      ? parentOf(book, reference)
      : null;
  if (parent?.content !== "children") return new Set();
  const follows = ({ code, related }: Finding): boolean =>
    code === "dangling-idref" ||
    ((code === "element-incomplete" || code === "element-not-allowed") && related?.span === parent.span);
  return new Set(findings.filter(follows));
}

/** The declaration of the innermost element around a reference. */
function parentOf({ tree, dtd }: Examination, { source, start }: Span): ElementDecl | null {
  if (tree === null) return null;
  const { table } = tree;
  for (let row = table.count - 1; row > Row.Document; row--) {
    const span = table.kind(row) === Kind.Element ? table.span(row) : null;
    if (span?.source === source && span.start < start && start < span.end)
      return dtd?.elements.get(table.name(row)) ?? null;
  }
  return null;
}

import type { Span } from "../../base/text/source";
import { asViewElement, type ViewElement } from "../../schema/xsd/view/views";
import { Kind } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Frame } from "../frame";
import type { Report } from "../report";

export function typeOf({ rules }: Frame): ViewElement {
  return asViewElement(rules.type);
}

/** The row to blame for the text of an element that has ended: that text if it is one node, and else the element. */
export function textRowOf(table: NodeTable, element: number): number {
  const first = table.afterAttributes(element);
  const isOneNode = table.after(element) === first + 1 && (table.isText(first) || table.kind(first) === Kind.Cdata);
  return isOneNode ? first : element;
}

/** An element is shown by its name, since it may be long. */
export function spanAt(report: Report, row: number): Span {
  return report.table.isElement(row) ? report.tagName(row) : report.span(row);
}

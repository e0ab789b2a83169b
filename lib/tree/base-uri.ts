import { baseAsUrl, locate, resolveUrl } from "../resolver/url";
import type { Source, Span } from "../base/text/source";
import { Kind, Row } from "./rows";
import { attributeValueOf, markedValueOf, type Tree } from "./tree";
import { readableValue } from "./unread";

/** XML Base, 4.2: the `xml:base` attributes around a node in its own file, against the URL of that file. */
export function baseUriOf(tree: Tree, node: number): string | null {
  const { table } = tree;
  const { source } = table.startPoint(node);
  const references: string[] = [];
  // The start tags around a record are windows of their own.
  const isOwnFile = ({ source: other }: Span): boolean => other === source || (other.isWindow && source.isWindow);
  for (let row = node; row !== Row.Document && isOwnFile(table.startPoint(row)); row = table.parent(row)) {
    const included = table.included?.get(row);
    if (included !== undefined) return references.reduceRight(resolveBase, included);
    const reference = table.kind(row) === Kind.Element ? attributeValueOf(tree, row, "xml:base", markedValueOf) : null;
    if (reference !== null) references.push(readableValue(tree, reference, row));
  }
  return references.reduceRight(resolveBase, baseUriOfFile(source));
}

export function baseUriOfFile({ url }: Source): string | null {
  return url === null ? null : baseAsUrl(url);
}

/** Without an absolute URL to start from, the result stays as relative as its parts are. */
export function resolveBase(base: string | null, reference: string): string | null {
  const url = resolveUrl(reference, base);
  if (url !== null || base === null) return url ?? (reference || null);
  if (resolveUrl("", base) !== null) return base;
  return locate(reference, base).replace(/^file:(\/\/(?=\/))?/, "");
}

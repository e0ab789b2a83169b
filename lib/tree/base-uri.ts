import type { Source, Span } from "../base/text/source";
import { baseAsUrl, resolveReference, resolveUrl } from "../resolver/url";
import { findAttribute, markedValueOf } from "./attributes";
import { Row } from "./rows";
import type { Tree } from "./tree";
import { publicValue } from "./unread";

/** XML Base, 4.2: resolves the `xml:base` attributes around a node, within its file, against that file's URL. */
export function baseUriOf(tree: Tree, node: number): string | null {
  const { table } = tree;
  const { source } = table.startPoint(node);
  const references: string[] = [];
  // In a record of a stream, each enclosing start tag is a separate window on the same file.
  const isOwnFile = ({ source: other }: Span): boolean => other === source || (other.isWindow && source.isWindow);
  for (let row = node; row !== Row.Document && isOwnFile(table.startPoint(row)); row = table.parent(row)) {
    const included = table.included?.get(row);
    if (included !== undefined) return references.reduceRight(resolveBase, included);
    const attribute = table.isElement(row) ? findAttribute(tree, row, "xml:base") : null;
    if (attribute !== null) references.push(publicValue(tree, markedValueOf(tree, attribute), row));
  }
  return references.reduceRight(resolveBase, baseUriOfFile(source));
}

export function baseUriOfFile({ url }: Source): string | null {
  return url === null ? null : baseAsUrl(url);
}

/** Resolves an `xml:base` value. If neither the value nor `base` is an absolute URL, the result stays relative. */
export function resolveBase(base: string | null, reference: string): string | null {
  const url = resolveUrl(reference, base);
  if (url !== null || base === null) return url ?? (reference || null);
  if (resolveUrl("", base) !== null) return base;
  return resolveReference(reference, base).replace(/^file:(\/\/(?=\/))?/, "");
}

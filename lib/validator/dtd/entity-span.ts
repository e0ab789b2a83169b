import { PREDEFINED_ENTITIES } from "../../base/characters/normalize";
import type { Span } from "../../base/text/source";
import { referenceTo } from "../../schema/dtd/declarations";
import type { Tree } from "../../tree/tree";

/** A node that starts at an entity reference comes from that entity. This adds the entity to the node's span. */
export function withEntity(
  { table, dtd }: Tree,
  span: Span,
  name: string | null = table.sources.referenceAt(span.source, span.start),
): Span {
  const entity = name === null ? undefined : dtd?.general.get(name);
  return entity === undefined ? span : { ...span, entity: { label: referenceTo(entity), span: entity.span } };
}

/**
 * Like `withEntity`, for text. That may also start at a predefined entity, which the rows do not list but a DTD can
 * declare.
 */
export function textWithEntity(tree: Tree, span: Span): Span {
  const isAtStart = (name: string): boolean => span.source.text.startsWith(`&${name};`, span.start);
  return withEntity(tree, span, [...PREDEFINED_ENTITIES.keys()].find(isAtStart));
}

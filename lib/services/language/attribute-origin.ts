import type { AttributeDecl, Declarations } from "../../schema/dtd/declarations";
import type { Span } from "../../base/text/source";

/** Real DTDs nest their groups of attributes three or four deep. */
const MAX_ENTITIES = 50;
const WORD = /%([^\s;]+);|[^\s"'%]+/g;

export interface Origin {
  /** That of the attribute's name, or the nearest that is known. */
  readonly span: Span;
  /** The declaration of the parameter entity that has the name in its own text. */
  readonly entity: Span | null;
}

/** An attribute from a parameter entity has the place of the reference. Its name is in that entity, or in a further one. */
export function whereWritten({ name, span }: AttributeDecl, dtd: Declarations): Origin {
  if (span.entity === undefined) return { span, entity: null };
  const entities = [span.entity.span];
  for (const entity of entities) {
    const { source, start, end } = entity;
    for (const word of source.slice(start, end).matchAll(WORD)) {
      const at = start + word.index;
      if (word[0] === name) return { span: { source, start: at, end: at + name.length }, entity };
      const inner = word[0].startsWith("%") ? dtd.parameter.get(word[1]) : undefined;
      if (inner?.value?.includes(name) === true && entities.length < MAX_ENTITIES) entities.push(inner.span);
    }
  }
  return { span: span.entity.span, entity: null };
}

import { clip } from "../../../base/messages/wording";
import type { Description } from "../../schema";
import { ANY_TYPE, type AnyType, type ElementDeclaration, isGroup, type Particle, textTypeOf } from "../components";
import { describeType } from "../datatypes/faults";
import type { Origin, TypeDefinition } from "../derivation";
import { notationOf, outlineOf } from "./outline";
import type { NameScope } from "./scope";

const MAX_CONTENT_LENGTH = 1000;

/** By a content model: where it refers to each element first. */
const references = new WeakMap<Particle, ReadonlyMap<ElementDeclaration, Origin | null>>();

/** For a declaration or a type. `reference` is where a content model uses it, which may document that use. */
export function describeComponent(
  origin: Origin,
  type: AnyType,
  scope: NameScope,
  reference: Origin | null = null,
): Description {
  const { span } = origin;
  const name = type.name?.local;
  const content = (): string => clip(contentOf(type, scope), MAX_CONTENT_LENGTH);
  return {
    summary: name ?? content(),
    get markup(): string {
      const words = name === undefined ? content() : `${name}: ${content()}`;
      return `${span.source.slice(span.start, span.end)}\n<!-- ${words} -->`.trimStart();
    },
    comment: reference?.documentation() ?? origin.documentation() ?? documentationOf(type),
    definition: span,
  };
}

/** Null if the model does not name the element itself, as with a member of a substitution group. */
export function referenceTo(declaration: ElementDeclaration, model: Particle): Origin | null {
  let known = references.get(model);
  if (known === undefined) {
    const origins = new Map<ElementDeclaration, Origin | null>();
    const particles = new Set([model]);
    for (const { term, origin } of particles) {
      if (isGroup(term)) for (const each of term.particles) particles.add(each);
      else if (term.kind === "element" && !origins.has(term)) origins.set(term, origin);
    }
    references.set(model, (known = origins));
  }
  return known.get(declaration) ?? null;
}

function contentOf(type: AnyType, scope: NameScope): string {
  const text = textTypeOf(type);
  if (text !== null) return describeType(text);
  if (type === ANY_TYPE) return "any content";
  if (type.kind === "simple" || !("particle" in type.content)) return "no content";
  const notation = notationOf(outlineOf(type.content.particle, scope), MAX_CONTENT_LENGTH);
  return type.content.kind === "mixed" ? `text and ${notation}` : notation;
}

/** What is said of a kind of value also holds for the types that are derived from it. That is not so for a model. */
function documentationOf(type: AnyType): string | null {
  const inherits = textTypeOf(type) !== null;
  for (let each: TypeDefinition | null = type; each !== null; each = inherits ? each.base : null) {
    const text = each.origin?.documentation() ?? null;
    if (text !== null) return text;
  }
  return null;
}

import { UNDECLARED } from "../../schema/schema";
import type { Particle } from "../../schema/types";
import { Row } from "../../tree/rows";
import { elementAt, type ParsedFile, typeAt, type TypeInPlace } from "./file";
import type { ContentModel } from "./types";

const NO_ELEMENTS: Particle = { kind: "choice", particles: [], occurrence: "" };

/** `element` is a name or an offset. */
export function contentModelOf(file: ParsedFile, element: string | number): ContentModel | null {
  const { type, parent } = typeOf(file, element);
  const description = type.describe(parent);
  if (type.content === "undeclared" || description === null) return null;
  const particle = type.model && frozen(type.model.outline() ?? NO_ELEMENTS);
  return { content: type.content, particle, markup: description.markup, comment: description.comment };
}

function typeOf(file: ParsedFile, element: string | number): TypeInPlace {
  if (typeof element === "string") return { type: file.schema.typeOf(element), parent: null };
  const row = elementAt(file, element);
  const table = file.tree?.table;
  if (table === undefined || row === Row.Document) return { type: UNDECLARED, parent: null };
  return typeAt(file, table.name(row), table.startPoint(row).start);
}

/** Other documents may share a model through the cache. */
function frozen(model: Particle): Particle {
  const particles = new Set([model]);
  for (const particle of particles) {
    Object.freeze(particle);
    if (particle.kind !== "name") for (const each of Object.freeze(particle.particles)) particles.add(each);
  }
  return model;
}

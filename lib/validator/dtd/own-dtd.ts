import type { Finding } from "../../base/diagnostics/finding";
import type { FaultEntry } from "../../schema/dtd/declarations";
import { schemaOf } from "../../schema/dtd/schema";
import type { XmlSchema } from "../../schema/types";
import type { Tree } from "../../tree/tree";
import { bind } from "../binding";
import { ElementTypes } from "../element-types";

/** The types that a document's own DTD gives its elements, unless an XML Schema takes its place. */
export function typesOf(tree: Tree, schema?: XmlSchema): ElementTypes {
  return new ElementTypes(tree, schema === undefined ? schemaOf(tree.dtd) : bind(schema, tree));
}

/** Why the first missing part of a document's own DTD is missing. Null if no part is. */
export function firstGapOf({ dtd }: Tree): Finding | null {
  if (dtd === null || dtd.isComplete) return null;
  return dtd.entries.find((entry): entry is FaultEntry => entry.kind === "gap")?.finding ?? null;
}

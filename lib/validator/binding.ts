import type { ElementType, Schema } from "../schema/schema";
import type { XmlSchema } from "../schema/types";
import type { ChildNamer } from "../tree/children";
import type { Tree } from "../tree/tree";

// This file and `element-checker.ts` are all that the validator knows of XML Schema. `xsd/` implements them, so a
// program that uses only DTDs loads none of that.

/** A schema that goes by namespaces, bound to the prefixes of one document. */
export interface BoundSchema extends Schema, ChildNamer {
  /** A number for a name, which is the same in all documents. */
  symbolOf(nameId: number): number;
  /** Whether the name of an element, as it is written, and the type of its parent are all that decide its type. */
  isPlain(element: number): boolean;
  /** The type of an element that is not plain, given the type that its parent has for it. */
  typeAt(element: number, declared: ElementType): ElementType;
}

/** `parseSchema` registers each schema here, which keeps its workings out of the public type. */
export const BINDERS = new WeakMap<XmlSchema, (tree: Tree) => BoundSchema>();

export function bind(schema: XmlSchema, tree: Tree): BoundSchema {
  const binder = BINDERS.get(schema);
  if (binder === undefined) throw new TypeError("the option schema must be a result of parseSchema");
  return binder(tree);
}

export function bindingOf(schema: Schema): BoundSchema | null {
  return "typeAt" in schema ? (schema as BoundSchema) : null;
}

import type { Finding } from "../base/diagnostics/finding";
import type { ElementType, Schema, ValueRules } from "../schema/schema";
import type { XmlSchema } from "../schema/types";
import type { ChildNamer } from "../tree/children";
import type { Tree } from "../tree/tree";
import type { ElementRules, Frame, KnownState } from "./frame";
import type { IdChecker } from "./ids";
import type { Report } from "./report";

// All that the validator knows of XML Schema. `xsd/` implements it, so a program that uses only DTDs loads none of that.

/** A schema that goes by namespaces, bound to the prefixes of one document. */
export interface BoundSchema extends Schema, ChildNamer {
  readonly memo: Memo;
  /** The number that stands for a name in the memo. */
  symbolOf(nameId: number): number;
  /** Whether the name of an element, as it is written, and the type of its parent are all that decide its type. */
  isPlain(element: number): boolean;
  /** The type of an element that is not plain, given the type that its parent has for it. */
  typeAt(element: number, declared: ElementType): ElementType;
  checker(report: Report, ids: IdChecker): ElementChecker;
}

/** What all validations against one schema share, apart from the edges of its states. */
export interface Memo {
  readonly rules: Map<ElementType, ElementRules>;
  /** Call it before adding rules, or an edge of `state`. */
  makeRoom(state?: KnownState): void;
}

/** The rules of a schema language that go beyond content models and attributes, for one validation. */
export interface ElementChecker {
  readonly valueRules: ValueRules;
  /** These two are called for each frame that `isWatched`, and `close` also for one that has a `text`. */
  open(frame: Frame): void;
  close(frame: Frame): void;
  /** Puts a finding at this rank in the terms of the schema language. Returns null if it only repeats another. */
  reword(finding: Finding, rank: number): Finding | null;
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

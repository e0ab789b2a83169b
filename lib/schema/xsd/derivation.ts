import type { Span } from "../../base/text/source";
import type { Name } from "./names";

/** A word of `block` or `final`. */
export type Derivation = "extension" | "restriction" | "substitution" | "list" | "union";

/** The element of a schema document from which a component is made. */
export interface Origin {
  /** Its start tag. */
  readonly span: Span;
  /** The text of its `xs:documentation`. */
  documentation(): string | null;
}

export interface TypeDefinition {
  readonly kind: "simple" | "complex";
  /** Null if it is anonymous. */
  readonly name: Name | null;
  /** Null if it is built in. */
  readonly origin: Origin | null;
  /** Null for `anyType` and `anySimpleType`. */
  readonly base: TypeDefinition | null;
  readonly method: "extension" | "restriction";
  readonly final: readonly Derivation[];
  /** The length of the longest chain of types that it is defined by. */
  readonly depth: number;
}

/** A W3C XML Schema, as `parseSchema` returns it. It is immutable, and serves any number of documents. */
export interface XmlSchema {
  /** The target namespace of each of its files, once. No namespace is null. */
  readonly namespaces: readonly (string | null)[];
  /** The URLs of the files that it was read from. */
  readonly urls: readonly string[];
}

/** A name or a group in a content model. The members of a group of the kind `all` may come in any order. */
export type Particle = {
  readonly occurrence: "" | "?" | "*" | "+";
  /** Set where an XML Schema has a count that `occurrence` only comes near. `max` may be Infinity. */
  readonly count?: { readonly min: number; readonly max: number };
} & (
  | {
      readonly kind: "name";
      readonly name: string;
      /** Set for a wildcard, whose `name` says in words what it allows. */
      readonly isWildcard?: true;
    }
  | { readonly kind: "choice" | "seq" | "all"; readonly particles: readonly Particle[] }
);

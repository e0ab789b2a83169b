/** What the parser asks a resolver for. */
export interface EntityRequest {
  /** The external DTD subset, a parameter entity, a general entity, or a file of an XML Schema. */
  readonly kind: "subset" | "parameter" | "general" | "schema";
  /** The entity's name. For the subset it is the name in the DOCTYPE, and for a schema the namespace that is wanted. */
  readonly name: string;
  /** With its white space normalised. */
  readonly publicId: string | null;
  /** As written. For an import of a schema that gives no location, it is the namespace. */
  readonly systemId: string;
  /** The URL of the document or external entity in which the declaration starts. */
  readonly baseUrl: string | null;
  /** `systemId` resolved against `baseUrl`; null if the result is no URL. */
  readonly url: string | null;
  /**
   * The URL of each file whose text went into the declaration, or just null if the document's text did. The parser
   * always sets this. A resolver that trusts some files must trust every author, and must refuse a request that lists
   * none.
   */
  readonly authors?: readonly (string | null)[];
  /** The signal given to `parseAsync`. */
  readonly signal?: AbortSignal;
}

/**
 * A resolver's answer: the entity's text or bytes; an object that adds the `url` they came from and their known
 * `encoding`; a refusal, whose reason is shown to the user; or nothing, if the resolver does not handle this entity.
 */
export type Resolved =
  | string
  | Uint8Array
  | { readonly content: string | Uint8Array; readonly url?: string; readonly encoding?: string }
  | { readonly refused: string }
  | null
  | undefined;

/** Supplies external DTDs and entities. */
export type Resolver = (request: EntityRequest) => Resolved;

/** A resolver that may answer with a promise. It works with `parseAsync` and `parseDtdAsync`. */
export type AsyncResolver = (request: EntityRequest) => Resolved | PromiseLike<Resolved>;

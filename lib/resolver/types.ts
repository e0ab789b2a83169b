/** What the parser asks a resolver for. */
export interface EntityRequest {
  /** The external DTD subset, a parameter entity or a general entity. */
  readonly kind: "subset" | "parameter" | "general";
  /** The entity's name; for the subset, the name in the DOCTYPE. */
  readonly name: string;
  /** With its white space normalised. */
  readonly publicId: string | null;
  /** As written. */
  readonly systemId: string;
  /** The URL of the document or external entity in which the declaration starts. */
  readonly baseUrl: string | null;
  /** `systemId` resolved against `baseUrl`; null where that gives no URL. */
  readonly url: string | null;
  /**
   * Who wrote the declaration: the URL of each file that had a hand in it, or just null if the document did. The parser
   * always gives it. A resolver that trusts some files must trust all of these, and no request without them.
   */
  readonly authors?: readonly (string | null)[];
  /** The signal given to `parseAsync`. */
  readonly signal?: AbortSignal;
}

/**
 * A resolver's answer: the entity's text or bytes; those with the `url` that they came from and the `encoding` that
 * they are known to have; a refusal, whose reason reaches the user; or nothing, for "not mine".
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

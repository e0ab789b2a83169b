/** Bounds on what one document may cost. `Infinity` turns a limit off. */
export interface Limits {
  /** How deep elements may nest. Default 10,000. */
  readonly maxDepth?: number;
  /**
   * How many characters entities may add for each character read, on top of 8 million. Markup counts for more
   * than text does. Default 10.
   */
  readonly maxExpansionRatio?: number;
  /** How deep entity references may nest. Default 64. */
  readonly maxEntityDepth?: number;
  /** How many external entities, the DTD included, may be requested. Default 10,000. */
  readonly maxExternalEntities?: number;
  /** How deep the groups of a content model may nest. Default 1,000. */
  readonly maxModelDepth?: number;
  /** How many transitions of the DTD's automata `validate` may compute. Default 10 million. */
  readonly maxTransitions?: number;
  /** How many characters a name may have. Default 10,000. */
  readonly maxNameLength?: number;
  /** How many characters the identifiers and the URL of a requested entity may have. Default 8,192. */
  readonly maxIdentifierLength?: number;
  /** How many megabytes declarations, names and the text from entities may take, by an estimate. Default 1,500. */
  readonly maxMemory?: number;
  /** How many syntax errors `check` reports before it stops. `repair` allows 100 times as many. Default 1,000. */
  readonly maxSyntaxErrors?: number;
  /**
   * How many faults `repair` may handle for each megabyte, in all its rounds together. Checking counts too, as the
   * number of faults that would take as long. Default 40,000.
   */
  readonly maxFixes?: number;
  /**
   * How many characters of a stream may be held for one record, one tag, comment or instruction, or everything up to
   * the root's start tag. Default 50 million.
   */
  readonly maxBufferLength?: number;
}

export type LimitName = keyof Limits;

export const DEFAULT_LIMITS: Required<Limits> = Object.freeze({
  maxDepth: 10_000,
  maxExpansionRatio: 10,
  maxEntityDepth: 64,
  maxExternalEntities: 10_000,
  maxModelDepth: 1_000,
  maxTransitions: 10_000_000,
  maxNameLength: 10_000,
  maxIdentifierLength: 8_192,
  maxMemory: 1_500,
  maxSyntaxErrors: 1_000,
  maxFixes: 40_000,
  maxBufferLength: 50_000_000,
});

export const LIMIT_NAMES = Object.keys(DEFAULT_LIMITS) as readonly LimitName[];

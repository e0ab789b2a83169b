import type { Edition } from "../base/characters/characters";
import type { ChunkReader } from "../base/input/chunk-reader";
import { DEFAULT_LIMITS, LIMIT_NAMES, type LimitName, type Limits } from "../base/limits";
import type { AsyncResolver, Resolver } from "../resolver/types";
import { DtdCache } from "../schema/dtd/cache";
import type { TreeOptions } from "../tree/tree";

/** Options of `parse` and `parseDtd`. */
export interface ParseOptions {
  /** Names the input in diagnostics, and is the base of relative system identifiers. */
  readonly url?: string | URL;
  /** Supplies the external DTD and entities. Without one, nothing outside the input is read. */
  readonly resolver?: Resolver;
  /**
   * The encoding of the input's bytes, if known from outside. It wins over the declaration, not over a byte order mark.
   */
  readonly encoding?: string;
  /** `2` keeps to the second edition's name characters and to version `1.0`. Default `5`. */
  readonly edition?: Edition;
  /**
   * With `true`, a fault of namespaces is fatal. With `false`, it is ignored. By default `parse` and `validate` ignore
   * it, and `check` reports an error.
   */
  readonly strictNamespaces?: boolean;
  /**
   * Whether a reference that was not expanded is read as `&name;`. By default, reading a text or value with one throws.
   */
  readonly keepUnreadEntities?: boolean;
  /** A system identifier to read the DTD from, in place of the DOCTYPE's or where there is none. */
  readonly externalSubset?: string;
  /** Whether to replace XInclude elements by what they name, which the resolver supplies. Default false. */
  readonly xinclude?: boolean;
  /** Shares the reading of external DTDs among parses. */
  readonly cache?: DtdCache;
  readonly limits?: Limits;
}

/** Options of `parseAsync` and `parseDtdAsync`. */
export interface AsyncParseOptions extends Omit<ParseOptions, "resolver"> {
  /** Supplies the external DTD and entities. Without one, nothing outside the input is read. */
  readonly resolver?: AsyncResolver;
  /** Stops the parse, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface Settings {
  readonly options: TreeOptions;
  readonly url: string | null;
  readonly resolver: AsyncResolver | undefined;
  readonly encoding: string | undefined;
  readonly externalSubset: string | undefined;
  readonly cache: DtdCache | undefined;
}

/** Checks the options, which need not come from TypeScript, and fills in the defaults. */
export function settingsOf(options: AsyncParseOptions | null | undefined): Settings {
  const { url, resolver, encoding, edition, strictNamespaces, externalSubset, cache, limits } = options ?? {};
  check(edition, edition === 5 || edition === 2, "edition must be 5 or 2");
  check(resolver, typeof resolver === "function", "resolver must be a function");
  check(encoding, typeof encoding === "string", "encoding must be the name of an encoding");
  check(externalSubset, typeof externalSubset === "string", "externalSubset must be a system identifier");
  check(cache, cache instanceof DtdCache, "cache must be a DtdCache");
  const xinclude = options?.xinclude === true;
  return {
    options: {
      edition: edition ?? 5,
      strictNamespaces: strictNamespaces === true,
      keepUnreadEntities: options?.keepUnreadEntities === true,
      xinclude,
      limits: limitsOf(limits),
    },
    url: url?.toString() ?? null,
    resolver: resolver ?? undefined,
    encoding: encoding ?? undefined,
    externalSubset: externalSubset ?? undefined,
    // Included documents mostly name one DTD, which should be read once.
    cache: cache ?? (xinclude ? new DtdCache() : undefined),
  };
}

/** Like `settingsOf`, for a source that may know its own URL and encoding. The options take precedence. */
export function settingsFor(
  source: Pick<ChunkReader, "url" | "encoding">,
  options: AsyncParseOptions | undefined,
): Settings {
  const settings = settingsOf(options);
  return { ...settings, url: settings.url ?? source.url ?? null, encoding: settings.encoding ?? source.encoding };
}

function check(value: unknown, isRight: boolean, requirement: string): void {
  if (!isRight && value !== undefined && value !== null) throw new TypeError(`the option ${requirement}`);
}

function limitsOf(given: Limits | null | undefined): Required<Limits> {
  if (given === undefined || given === null) return DEFAULT_LIMITS;
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(given) as [LimitName, unknown][]) {
    if (value === undefined) continue;
    if (!LIMIT_NAMES.includes(name))
      throw new TypeError(`there is no limit "${name}"; the limits are ${LIMIT_NAMES.join(", ")}`);
    if (typeof value !== "number" || !(value >= 0)) throw new RangeError(`limits.${name} must be a number, 0 or more`);
    limits[name] = value;
  }
  return limits;
}

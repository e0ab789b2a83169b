import { contentOf, isRefusal, type Refusal, type ResolverSteps, runResolverSteps } from "../../resolver/answers";
import type { AsyncResolver, EntityRequest, Resolved } from "../../resolver/types";
import { type Catalog, type CatalogEntry, readCatalog } from "./catalog-file";
import { type CatalogQuery, externalIdQuery, uriQuery } from "./identifiers";
import { type CatalogMapping, matchCatalog, targetOf } from "./match";
import type { TrustedFiles } from "./trusted-files";

/** For one identifier. No system has so many, but a server could generate an endless chain of catalogs. */
const MAX_CATALOGS = 10_000;

type LookupResult =
  | CatalogMapping
  | Refusal
  /** No entry matches. `firstFault` names the first catalog with a fault, which may be the reason. */
  | { readonly firstFault: Refusal | null };

/** Called for each faulty entry that is left out of a catalog. `fault` is worded to follow "the catalog URL". */
export type FaultListener = (catalogUrl: string, fault: string) => void;

/** A list of catalogs, each read on first use. A faulty catalog is skipped, as the standard requires. */
export class Catalogs {
  /**
   * Resolves by the entries for external identifiers, or else as a module of a file that was mapped. The location of a
   * schema is a URI, so for a schema the entries for URIs come before both.
   */
  readonly byExternalId: AsyncResolver = (request) => runResolverSteps(this.#byExternalId(request));
  /** Resolves by the entries for URIs. xmllint falls back to them, so many catalogs map DTDs with them. */
  readonly byUri: AsyncResolver = (request) => runResolverSteps(this.#byUri(request));
  /** By URL: the catalog, or its fault. */
  readonly #catalogs = new Map<string, Catalog | string>();

  constructor(
    private readonly urls: readonly string[],
    private readonly files: TrustedFiles,
    private readonly onFault?: FaultListener,
  ) {}

  *#byExternalId(request: EntityRequest): ResolverSteps<Resolved> {
    const byUri = request.kind === "schema" ? yield* this.#byUri(request) : null;
    if (contentOf(byUri) !== null) return byUri;
    const result = yield* this.#lookUp(externalIdQuery(request), request);
    if ("firstFault" in result) return (yield* this.files.readModule(request)) ?? result.firstFault;
    const answer = yield* this.#readTarget(result, request);
    if ("refused" in result || !isRefusal(answer)) return answer;
    // As in xmllint, an entry may map to a web address, which a URI entry then maps to a file.
    const remapped = yield* this.#lookUp(uriQuery({ systemId: result.url, url: null }), request);
    return "url" in remapped ? yield* this.#readTarget(remapped, request) : answer;
  }

  *#byUri(request: EntityRequest): ResolverSteps<Resolved> {
    return yield* this.#readTarget(yield* this.#lookUp(uriQuery(request), request), request);
  }

  *#lookUp(query: CatalogQuery, request: EntityRequest): ResolverSteps<LookupResult> {
    let pending = this.urls.toReversed();
    let firstFault: Refusal | null = null;
    let visited = new Set<string>();
    // For each catalog, the catalog that first named it.
    const referrers = new Map<string, string | null>(this.urls.map((url) => [url, null]));
    const toPending = (entries: readonly CatalogEntry[], referrer: string): string[] => {
      const urls = entries.map(targetOf);
      for (const url of urls) if (!referrers.has(url)) referrers.set(url, referrer);
      return urls.reverse();
    };

    for (let url = pending.pop(), count = 0; url !== undefined && count < MAX_CATALOGS; url = pending.pop()) {
      if (visited.has(url)) continue;
      visited.add(url);
      count++;
      const catalog = this.#catalogs.get(url) ?? (yield* this.#readCatalog(url, referrers.get(url) ?? null, request));
      const fault = typeof catalog === "string" ? catalog : catalog.faults.at(0);
      if (fault !== undefined) firstFault ??= { refused: `the catalog ${url} ${fault}` };
      if (typeof catalog === "string") continue;

      const result = matchCatalog(catalog, query);
      if (result === null) pending = pending.concat(toPending(catalog.entries.nextCatalog, url));
      else if (!("delegates" in result)) return result;
      else {
        // Delegation drops an identifier, and a catalog that was visited may answer the narrower query differently.
        if (result.query.publicId !== query.publicId || result.query.systemIds.length !== query.systemIds.length)
          visited = new Set();
        [pending, query] = [toPending(result.delegates, url), result.query];
      }
    }
    return { firstFault };
  }

  *#readTarget(result: LookupResult, request: EntityRequest): ResolverSteps<Resolved> {
    if ("firstFault" in result) return result.firstFault;
    if ("refused" in result) return result;
    const answer = yield* this.files.readMapped(result, request);
    return isRefusal(answer)
      ? { refused: `a catalog maps it to a file that cannot be read: ${answer.refused}` }
      : answer;
  }

  *#readCatalog(url: string, referrer: string | null, request: EntityRequest): ResolverSteps<Catalog | string> {
    const answer = yield* this.files.readCatalog(url, referrer, request);
    // A failure to load may be temporary, so it is not cached.
    if ("refused" in answer) return `cannot be read (${answer.refused})`;
    const catalog = readCatalog(answer, answer.url ?? url);
    this.#catalogs.set(url, catalog);
    if (typeof catalog !== "string") for (const fault of catalog.faults) this.onFault?.(url, fault);
    return catalog;
  }
}

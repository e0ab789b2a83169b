import { contentOf, isRefusal, type Refusal, settle, type Steps } from "../../resolver/answers";
import type { AsyncResolver, EntityRequest, Resolved } from "../../resolver/types";
import { type Catalog, readCatalog } from "./catalog";
import { externalIdQuery, type Query, uriQuery } from "./identifiers";
import { match, targetOf } from "./match";
import type { Mapping, TrustedFiles } from "./trusted";

/** More catalog files than any system has, for one identifier: the end of a chain that `load` makes up as it goes. */
const MAX_CATALOGS = 10_000;

/** What the catalogs say to a query. */
type Lookup =
  | Mapping
  | Refusal
  /** No entry matches. The first catalog with a fault is named, as that may be why. */
  | { readonly broken: Refusal | null };

/** Hears of each entry that a catalog is read without. `fault` is the rest of a sentence that names the catalog. */
export type FaultListener = (catalogUrl: string, fault: string) => void;

/** A list of catalogs, each read on first need. A broken one is passed over, as the standard says. */
export class Catalogs {
  /** Resolves by the entries for external identifiers, or else as a module of a file that was mapped. */
  readonly byExternalId = this.#resolverOf(this.#byExternalId.bind(this));
  /** Resolves by the entries for URIs. xmllint falls back to them, so many catalogs map DTDs with them. */
  readonly byUri = this.#resolverOf(this.#byUri.bind(this));
  readonly #catalogs = new Map<string, Catalog | string>();

  constructor(
    private readonly urls: readonly string[],
    private readonly files: TrustedFiles,
    private readonly onFault?: FaultListener,
  ) {}

  #resolverOf(steps: (request: EntityRequest) => Steps<Resolved>): AsyncResolver {
    return (request: EntityRequest): Resolved | PromiseLike<Resolved> =>
      this.urls.length === 0 ? null : settle(steps(request));
  }

  *#byExternalId(request: EntityRequest): Steps<Resolved> {
    const found = yield* this.#lookUp(externalIdQuery(request), request);
    if ("broken" in found) return (yield* this.files.readModule(request)) ?? found.broken;
    const answer = yield* this.#answer(found, request);
    if ("refused" in found || !isRefusal(answer)) return answer;
    // As for xmllint, an entry may lead to a web address that a URI entry leads on from.
    const further = yield* this.#lookUp(uriQuery({ systemId: found.url, url: null }), request);
    return "url" in further ? yield* this.#answer(further, request) : answer;
  }

  *#byUri(request: EntityRequest): Steps<Resolved> {
    return yield* this.#answer(yield* this.#lookUp(uriQuery(request), request), request);
  }

  *#lookUp(first: Query, request: EntityRequest): Steps<Lookup> {
    let query = first;
    let pending = this.urls.toReversed();
    let broken: Refusal | null = null;
    let visited = new Set<string>();
    // The catalog that first named each further one.
    const referrers = new Map<string, string | null>(this.urls.map((url: string) => [url, null]));
    const follow = (urls: readonly string[], referrer: string): string[] => {
      for (const url of urls) if (!referrers.has(url)) referrers.set(url, referrer);
      return urls.toReversed();
    };

    for (let url = pending.pop(), count = 0; url !== undefined && count < MAX_CATALOGS; url = pending.pop()) {
      if (visited.has(url)) continue;
      visited.add(url);
      count++;
      const catalog = this.#catalogs.get(url) ?? (yield* this.#read(url, referrers.get(url) ?? null, request));
      const fault = typeof catalog === "string" ? catalog : catalog.faults.at(0);
      if (fault !== undefined) broken ??= { refused: `the catalog ${url} ${fault}` };
      if (typeof catalog === "string") continue;

      const found = match(catalog.entries, query);
      if (found === null) pending = pending.concat(follow(catalog.entries.nextCatalog.map(targetOf), url));
      else if ("url" in found)
        return { url: found.url, catalogUrl: catalog.url, isRewritten: found.isRewritten === true };
      else if ("refused" in found) return found;
      else {
        // Delegation only ever drops identifiers, and a catalog may have another answer for those that are left.
        if (found.query.publicId !== query.publicId || found.query.systemIds.length !== query.systemIds.length)
          visited = new Set();
        [pending, query] = [follow(found.delegates, url), found.query];
      }
    }
    return { broken };
  }

  *#answer(found: Lookup, request: EntityRequest): Steps<Resolved> {
    if ("broken" in found) return found.broken;
    if ("refused" in found) return found;
    const answer = yield* this.files.readMapped(found, request);
    return isRefusal(answer)
      ? { refused: `a catalog maps it to a file that cannot be read: ${answer.refused}` }
      : answer;
  }

  *#read(url: string, referrer: string | null, request: EntityRequest): Steps<Catalog | string> {
    const answer = yield* this.files.readCatalog(url, referrer, request);
    const found = contentOf(answer);
    // A failure to load may pass, so it is not remembered.
    if (found === null) return `cannot be read (${isRefusal(answer) ? answer.refused : "no content"})`;
    const catalog = readCatalog(found, found.url ?? url);
    this.#catalogs.set(url, catalog);
    if (typeof catalog !== "string") for (const fault of catalog.faults) this.onFault?.(url, fault);
    return catalog;
  }
}

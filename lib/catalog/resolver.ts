import { contentOf, isRefusal, settle, type Steps } from "../resolve/answers";
import type { AsyncResolver, EntityRequest, Resolved, Resolver } from "../resolve/types";
import { locate } from "../resolve/url";
import { type Catalog, readCatalog } from "./catalog";
import { queryFor } from "./identifiers";
import { match, targetOf } from "./match";
import { TrustedFiles } from "./trusted";

/** More catalog files than any system has, for one identifier: the end of a chain that `load` makes up as it goes. */
const MAX_CATALOGS = 10_000;

/**
 * A resolver that maps identifiers by OASIS XML catalogs. `load` reads the catalogs, the files that they map to,
 * and the modules in and below a mapped file's folder that such a file refers to.
 */
export function catalogResolver(urls: readonly (string | URL)[], load: Resolver): Resolver;
/** With an asynchronous `load`, the resolver is asynchronous too. */
export function catalogResolver(urls: readonly (string | URL)[], load: AsyncResolver): AsyncResolver;
export function catalogResolver(urls: readonly (string | URL)[], load: AsyncResolver): AsyncResolver {
  if (!Array.isArray(urls) || typeof load !== "function")
    throw new TypeError("catalogResolver takes a list of URLs and a resolver that reads them");
  const catalogs = new Catalogs(
    urls.map((url: string | URL): string => locate(url.toString(), null)),
    load,
  );
  return (request: EntityRequest): Resolved | PromiseLike<Resolved> => settle(catalogs.resolve(request));
}

class Catalogs {
  readonly #files: TrustedFiles;
  readonly #catalogs = new Map<string, Catalog | string>();

  constructor(
    private readonly urls: readonly string[],
    load: AsyncResolver,
  ) {
    this.#files = new TrustedFiles(load);
  }

  /** A broken catalog is passed over, as the standard says, and named if the others have no answer. */
  *resolve(request: EntityRequest): Steps<Resolved> {
    let query = queryFor(request.publicId, request.systemId, request.url);
    let pending = this.urls.toReversed();
    let broken: Resolved = null;
    const visited = new Set<string>();

    for (let url = pending.pop(); url !== undefined && visited.size < MAX_CATALOGS; url = pending.pop()) {
      const visit = JSON.stringify([url, query]);
      if (visited.has(visit)) continue;
      visited.add(visit);
      const catalog = this.#catalogs.get(url) ?? (yield* this.#read(url, request));
      if (typeof catalog === "string") {
        broken ??= { refused: `the catalog ${url} ${catalog}` };
        continue;
      }

      const found = match(catalog, query);
      if (found === null) pending = pending.concat(catalog.nextCatalog.map(targetOf).reverse());
      else if ("delegates" in found) [pending, query] = [found.delegates.toReversed(), found.query];
      else return "url" in found ? yield* this.#readMapped(found.url, request) : found;
    }
    return (yield* this.#files.readModule(request)) ?? broken;
  }

  *#readMapped(url: string, request: EntityRequest): Steps<Resolved> {
    const answer = yield* this.#files.read(url, request);
    return isRefusal(answer)
      ? { refused: `a catalog maps it to a file that cannot be read: ${answer.refused}` }
      : answer;
  }

  *#read(url: string, request: EntityRequest): Steps<Catalog | string> {
    const answer = yield* this.#files.fetch(url, { ...request, kind: "general", name: "catalog" });
    const found = contentOf(answer);
    // A failure to load may pass, so it is not remembered.
    if (found === null) return `cannot be read (${isRefusal(answer) ? answer.refused : "no content"})`;
    const catalog = readCatalog(found, found.url ?? url);
    this.#catalogs.set(url, catalog);
    return catalog;
  }
}

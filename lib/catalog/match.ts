import { isBelow, locate } from "../resolve/url";
import type { Catalog, CatalogEntry } from "./catalog";
import type { Query } from "./identifiers";

/** What one catalog file says to a query. */
export type Match =
  | { readonly url: string }
  | { readonly refused: string }
  /** Start again, with only these catalogs and this query. */
  | { readonly delegates: readonly string[]; readonly query: Query }
  | null;

/** Steps 2 to 7 of OASIS XML Catalogs 1.1, section 7.1.2. */
export function match(catalog: Catalog, { publicId, systemIds }: Query): Match {
  for (const systemId of systemIds) {
    const found = matchSystem(catalog, systemId);
    if (found !== null) return found;
  }
  if (publicId === null) return null;

  const applies = (entry: CatalogEntry): boolean => entry.prefersPublic || systemIds.length === 0;
  const exact = catalog.public.find((entry: CatalogEntry): boolean => entry.key === publicId && applies(entry));
  if (exact !== undefined) return { url: targetOf(exact) };
  const delegates = longestFirst(
    catalog.delegatePublic,
    (entry: CatalogEntry): boolean => publicId.startsWith(entry.key) && applies(entry),
  );
  return delegates.length === 0 ? null : { delegates: delegates.map(targetOf), query: { publicId, systemIds: [] } };
}

function matchSystem(catalog: Catalog, systemId: string): Match {
  const isPrefix = ({ key }: CatalogEntry): boolean => systemId.startsWith(key);
  const exact = catalog.system.find(({ key }: CatalogEntry): boolean => key === systemId);
  if (exact !== undefined) return { url: targetOf(exact) };
  const rewrite = longestFirst(catalog.rewriteSystem, isPrefix).at(0);
  if (rewrite !== undefined) return rewritten(rewrite, systemId);
  const suffix = longestFirst(catalog.systemSuffix, ({ key }: CatalogEntry): boolean => systemId.endsWith(key)).at(0);
  if (suffix !== undefined) return { url: targetOf(suffix) };
  const delegates = longestFirst(catalog.delegateSystem, isPrefix);
  return delegates.length === 0
    ? null
    : { delegates: delegates.map(targetOf), query: { publicId: null, systemIds: [systemId] } };
}

/** The rest of the identifier comes from the document, so it must not lead out of the prefix. */
function rewritten(entry: CatalogEntry, systemId: string): Match {
  const prefix = targetOf(entry);
  const rest = systemId.slice(entry.key.length);
  const url = locate(prefix + rest, null);
  // A prefix may end within a name, as when "…/v" is rewritten to "dtd/version-".
  const folder = rest.startsWith("/") || entry.key.endsWith("/") ? prefix : prefix.replace(/[^/]*$/, "");
  return url.startsWith(prefix) && isBelow(url, folder)
    ? { url }
    : { refused: `a catalog rewrites it to ${url}, which is outside ${prefix}` };
}

function longestFirst(entries: readonly CatalogEntry[], matches: (entry: CatalogEntry) => boolean): CatalogEntry[] {
  return entries.filter(matches).sort((a: CatalogEntry, b: CatalogEntry): number => b.key.length - a.key.length);
}

export function targetOf(entry: CatalogEntry): string {
  return (entry.url ??= locate(entry.target, entry.base));
}

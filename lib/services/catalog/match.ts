import { folderOf, isBelow, locate } from "../../resolver/url";
import type { CatalogEntry, Entries } from "./catalog";
import type { Query } from "./identifiers";

/** What one catalog file says to a query. */
export type Match =
  | { readonly url: string; readonly isRewritten?: boolean }
  | { readonly refused: string }
  /** Start again, with only these catalogs and this query. */
  | { readonly delegates: readonly string[]; readonly query: Query }
  | null;

/** System identifiers and URIs are matched in the same four steps, each by entries of their own. */
const STEPS = {
  system: { exact: "system", rewrite: "rewriteSystem", suffix: "systemSuffix", delegate: "delegateSystem" },
  uri: { exact: "uri", rewrite: "rewriteURI", suffix: "uriSuffix", delegate: "delegateURI" },
} as const;

/** Steps 2 to 7 of OASIS XML Catalogs 1.1, section 7.1.2, or steps 2 to 5 of section 7.2.2. */
export function match(catalog: Entries, { kind, publicId, systemIds }: Query): Match {
  for (const systemId of systemIds) {
    const found = matchSystem(catalog, kind, systemId);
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
  return delegates.length === 0
    ? null
    : { delegates: delegates.map(targetOf), query: { kind, publicId, systemIds: [] } };
}

function matchSystem(catalog: Entries, kind: Query["kind"], systemId: string): Match {
  const steps = STEPS[kind];
  const isPrefix = ({ key }: CatalogEntry): boolean => systemId.startsWith(key);
  const exact = catalog[steps.exact].find(({ key }: CatalogEntry): boolean => key === systemId);
  if (exact !== undefined) return { url: targetOf(exact) };
  const rewrite = longestFirst(catalog[steps.rewrite], isPrefix).at(0);
  if (rewrite !== undefined) return rewritten(rewrite, systemId);
  const suffix = longestFirst(catalog[steps.suffix], ({ key }: CatalogEntry): boolean => systemId.endsWith(key)).at(0);
  if (suffix !== undefined) return { url: targetOf(suffix) };
  const delegates = longestFirst(catalog[steps.delegate], isPrefix);
  return delegates.length === 0
    ? null
    : { delegates: delegates.map(targetOf), query: { kind, publicId: null, systemIds: [systemId] } };
}

/** The rest of the identifier comes from the document, so it must not lead out of the prefix. */
function rewritten(entry: CatalogEntry, systemId: string): Match {
  const prefix = targetOf(entry);
  const rest = systemId.slice(entry.key.length);
  const url = locate(joined(prefix, rest), null);
  // A prefix may end within a name, as when "…/v" is rewritten to "dtd/version-".
  const folder = rest.startsWith("/") || entry.key.endsWith("/") ? prefix : folderOf(prefix);
  return url.startsWith(prefix) && isBelow(url, folder)
    ? { url, isRewritten: true }
    : { refused: `a catalog rewrites it to ${url}, which is outside ${prefix}` };
}

/**
 * Gives a file one URL, however a document spells it. An empty segment would also take up a ".." in the path of a
 * module, and so change which file that is.
 */
function joined(prefix: string, rest: string): string {
  const end = rest.search(/[?#]|$/);
  const path = rest
    .slice(0, end)
    .replace(prefix.endsWith("/") ? /^\/+|\/+(?=\/)/g : /\/+(?=\/)/g, "")
    .replace(/%[\da-f]{2}/gi, (escape: string): string => {
      const character = String.fromCharCode(parseInt(escape.slice(1), 16));
      return /[\w.~-]/.test(character) ? character : escape.toUpperCase();
    });
  return prefix + path + (prefix.startsWith("file:") ? "" : rest.slice(end));
}

function longestFirst(entries: readonly CatalogEntry[], matches: (entry: CatalogEntry) => boolean): CatalogEntry[] {
  return entries.filter(matches).sort((a: CatalogEntry, b: CatalogEntry): number => b.key.length - a.key.length);
}

export function targetOf(entry: CatalogEntry): string {
  return (entry.url ??= locate(entry.target, entry.base));
}

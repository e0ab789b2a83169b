import type { Refusal } from "../../resolver/answers";
import { folderOf, isBelow, resolveReference } from "../../resolver/url";
import type { Catalog, CatalogEntry } from "./catalog-file";
import type { CatalogQuery } from "./identifiers";

/** The file that a catalog maps an identifier to. */
export interface CatalogMapping {
  readonly url: string;
  readonly catalogUrl: string;
  /** Whether a rewrite entry matched, so that the document chose the end of the URL. */
  readonly isRewritten?: boolean;
}

/** Start again, with only these catalogs and this query. */
interface Delegation {
  readonly delegates: readonly CatalogEntry[];
  readonly query: CatalogQuery;
}

/** System identifiers and URIs are matched in the same four steps, each with its own kinds of entry. */
const STEPS = {
  system: { exact: "system", rewrite: "rewriteSystem", suffix: "systemSuffix", delegate: "delegateSystem" },
  uri: { exact: "uri", rewrite: "rewriteURI", suffix: "uriSuffix", delegate: "delegateURI" },
} as const;

/** Steps 2 to 7 of OASIS XML Catalogs 1.1, section 7.1.2, or steps 2 to 5 of section 7.2.2. */
export function matchCatalog(
  { entries, url: catalogUrl }: Catalog,
  { kind, publicId, systemIds }: CatalogQuery,
): CatalogMapping | Delegation | Refusal | null {
  const steps = STEPS[kind];
  for (const systemId of systemIds) {
    const isPrefix = ({ key }: CatalogEntry): boolean => systemId.startsWith(key);
    const exact = entries[steps.exact].find(({ key }) => key === systemId);
    if (exact !== undefined) return { url: targetOf(exact), catalogUrl };
    const rewrite = longestFirst(entries[steps.rewrite], isPrefix).at(0);
    if (rewrite !== undefined) return applyRewrite(rewrite, systemId, catalogUrl);
    const suffix = longestFirst(entries[steps.suffix], ({ key }) => systemId.endsWith(key)).at(0);
    if (suffix !== undefined) return { url: targetOf(suffix), catalogUrl };
    const delegates = longestFirst(entries[steps.delegate], isPrefix);
    if (delegates.length > 0) return { delegates, query: { kind, publicId: null, systemIds: [systemId] } };
  }
  if (publicId === null) return null;

  const applies = (entry: CatalogEntry): boolean => entry.prefersPublic || systemIds.length === 0;
  const exact = entries.public.find((entry) => entry.key === publicId && applies(entry));
  if (exact !== undefined) return { url: targetOf(exact), catalogUrl };
  const delegates = longestFirst(entries.delegatePublic, (entry) => publicId.startsWith(entry.key) && applies(entry));
  return delegates.length === 0 ? null : { delegates, query: { kind, publicId, systemIds: [] } };
}

/** The rest of the identifier comes from the document, so it must not lead out of the prefix. */
function applyRewrite(entry: CatalogEntry, systemId: string, catalogUrl: string): CatalogMapping | Refusal {
  const prefix = targetOf(entry);
  const rest = systemId.slice(entry.key.length);
  const url = resolveReference(joinNormalized(prefix, rest), null);
  // A prefix may end within a name, as when "…/v" is rewritten to "dtd/version-".
  const folder = rest.startsWith("/") || entry.key.endsWith("/") ? prefix : folderOf(prefix);
  return url.startsWith(prefix) && isBelow(url, folder)
    ? { url, catalogUrl, isRewritten: true }
    : { refused: `a catalog rewrites it to ${url}, which is outside ${prefix}` };
}

/**
 * Normalises `rest`, so that a file has one URL however a document spells it. Empty segments are dropped too, since
 * each would absorb a ".." in the path of a module, and so change which file that path names.
 */
function joinNormalized(prefix: string, rest: string): string {
  const end = rest.search(/[?#]|$/);
  const path = rest
    .slice(0, end)
    .replace(prefix.endsWith("/") ? /^\/+|\/+(?=\/)/g : /\/+(?=\/)/g, "")
    .replace(/%[\da-f]{2}/gi, (escape) => {
      const character = String.fromCharCode(parseInt(escape.slice(1), 16));
      return /[\w.~-]/.test(character) ? character : escape.toUpperCase();
    });
  return prefix + path + (prefix.startsWith("file:") ? "" : rest.slice(end));
}

function longestFirst(entries: readonly CatalogEntry[], matches: (entry: CatalogEntry) => boolean): CatalogEntry[] {
  return entries.filter(matches).sort((a, b) => b.key.length - a.key.length);
}

/** Returns the URL of an entry's target. */
export function targetOf(entry: CatalogEntry): string {
  return (entry.url ??= resolveReference(entry.target, entry.base));
}

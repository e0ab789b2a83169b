import { chainResolvers } from "../../resolver/chain";
import type { AsyncResolver, Resolver } from "../../resolver/types";
import { resolveReference } from "../../resolver/url";
import { Catalogs } from "./catalogs";
import { TrustedFiles } from "./trusted-files";

/**
 * A resolver that maps identifiers by OASIS XML catalogs. `load` reads the catalogs, the files that they map to, and
 * the modules that such a file names in its own text, in and below its folder or that of its catalog.
 */
export function catalogResolver(urls: readonly (string | URL)[], load: Resolver): Resolver;
/** With an asynchronous `load`, the resolver is asynchronous too. */
export function catalogResolver(urls: readonly (string | URL)[], load: AsyncResolver): AsyncResolver;
export function catalogResolver(urls: readonly (string | URL)[], load: AsyncResolver): AsyncResolver {
  if (!Array.isArray(urls) || typeof load !== "function")
    throw new TypeError("catalogResolver takes a list of URLs and a resolver that reads them");
  const catalogs = new Catalogs(
    urls.map((url: string | URL) => resolveReference(url.toString(), null)),
    new TrustedFiles(load),
  );
  return chainResolvers(catalogs.byExternalId, catalogs.byUri);
}

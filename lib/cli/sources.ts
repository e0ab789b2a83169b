import { readCatalog } from "../catalog/catalog";
import { TrustedFiles } from "../catalog/trusted";
import { catalogUrl, fileCatalogResolver } from "../platform/file-catalog-resolver";
import { fileResolver } from "../platform/file-resolver";
import { pathOf, readAnyFile, readEntityFile, urlOf } from "../platform/files";
import { contentOf, isRefusal, settle } from "../resolve/answers";
import { chainResolvers } from "../resolve/chain";
import type { EntityRequest, Resolved, Resolver } from "../resolve/types";
import { type CheckOptions, UsageError } from "./arguments";
import { statIfAny } from "./inputs";

/** Fails for a catalog, DTD or root that cannot serve, before any document is blamed for it. */
export function checkSources({ catalogs, dtd, roots }: CheckOptions): void {
  for (const catalog of catalogs) {
    const url = catalogUrl(catalog);
    const read = readCatalog(readNamed("--catalog", url), url);
    if (typeof read === "string") throw new UsageError(`the catalog ${catalog} ${read}`);
  }
  if (dtd !== undefined) readNamed("--dtd", urlOf(dtd));
  for (const root of roots)
    if (statIfAny(root)?.isDirectory() !== true) throw new UsageError(`--root ${root} is not a folder`);
}

function readNamed(flag: string, url: string): { content: string | Uint8Array } {
  const path = pathOf(url);
  const answer = path === null ? { refused: `${url} is not a local file` } : readEntityFile(path, url);
  const found = contentOf(answer);
  if (found === null) throw new UsageError(`${flag}: ${isRefusal(answer) ? answer.refused : url}`);
  return found;
}

/** Looks in `--dtd`, then in the catalogs, then at the file that the document names. */
export function commandResolver({ catalogs, dtd, roots }: CheckOptions): Resolver {
  const chosen = new TrustedFiles(readAnyFile);
  // Two resolvers, so that the system's catalog cannot swap the modules of a DTD that the user's catalog chose.
  const fromCatalogs = chainResolvers(fileCatalogResolver(catalogs), fileCatalogResolver());
  const fromFiles = roots.length === 0 ? readAnyFile : fileResolver({ roots });

  return (request: EntityRequest): Resolved => {
    const isChosen = request.kind === "subset" && dtd !== undefined;
    const own = settle(isChosen ? chosen.read(urlOf(dtd), request) : chosen.readModule(request)) as Resolved;
    if (contentOf(own) !== null) return own;
    const mapped = fromCatalogs(request);
    if (contentOf(mapped) !== null) return mapped;
    const local = fromFiles(request);
    if (!isRefusal(local)) return local;

    const inCatalogs = isRefusal(mapped) ? mapped.refused : "no catalog maps it";
    const tried = inCatalogs.endsWith(local.refused) ? inCatalogs : `${local.refused}, and ${inCatalogs}`;
    const advice =
      request.kind === "subset"
        ? "supply it with --catalog FILE or --dtd FILE"
        : "correct its path, or map it with --catalog FILE";
    return { refused: `${tried}; ${advice}` };
  };
}

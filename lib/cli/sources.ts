import { readCatalog } from "../catalog/catalog";
import { Catalogs, type FaultListener } from "../catalog/catalogs";
import { type Surroundings, TrustedFiles } from "../catalog/trusted";
import { catalogUrl, defaultCatalogs } from "../platform/file-catalog-resolver";
import { fileResolver } from "../platform/file-resolver";
import { readAnyFile, readChosenFile, readEntityFile } from "../platform/files";
import { pathOf, urlOf } from "../platform/paths";
import { contentOf, isRefusal, settle } from "../resolve/answers";
import { chainResolvers } from "../resolve/chain";
import type { EntityRequest, Resolved, Resolver } from "../resolve/types";
import { type RunOptions, UsageError } from "./arguments";
import { pathFromHere } from "./file-names";
import { statIfAny } from "./inputs";
import { Uploads } from "./uploads";

/** Takes a sentence about something that the run goes on without. */
export type Warn = (warning: string) => void;

/** Fails for a catalog, DTD or root that cannot serve, before any document is blamed for it. */
export function checkSources({ catalogs, dtd, roots }: RunOptions, warn: Warn): void {
  for (const catalog of catalogs) {
    const url = catalogUrl(catalog);
    const read = readCatalog(readNamed("--catalog", url), url);
    if (typeof read === "string") throw new UsageError(`the catalog ${catalog} ${read}`);
    for (const fault of read.faults) warnOfEntries(warn)(url, fault);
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

function warnOfEntries(warn: Warn): FaultListener {
  return (url: string, fault: string): void => {
    warn(`the catalog ${pathFromHere(pathOf(url) ?? url)} ${fault}; that entry is ignored`);
  };
}

/** Looks in `--dtd`, in the catalogs, at the file that the document names, and last, as xmllint does, in URI entries. */
export function commandResolver({ catalogs, dtd, roots }: RunOptions, warn: Warn): Resolver {
  const fromFiles = roots.length === 0 ? readAnyFile : fileResolver({ roots });
  const uploads = new Uploads(roots);
  const surroundings: Surroundings = {
    peers: [],
    untrustedLoader: (url: string, referrer: string): Resolver | undefined =>
      uploads.has(url, referrer) ? fromFiles : undefined,
  };
  const chosen = new TrustedFiles(readChosenFile, surroundings);
  // Two lists, so that the system's catalog cannot swap the modules of a DTD that the user's catalog chose.
  const [user, system] = [catalogs, defaultCatalogs()].map(
    (paths: readonly string[]): Catalogs =>
      new Catalogs(paths.map(catalogUrl), new TrustedFiles(readChosenFile, surroundings), warnOfEntries(warn)),
  );
  const byExternalId = chainResolvers(user.byExternalId, system.byExternalId) as Resolver;
  const byUri = chainResolvers(user.byUri, system.byUri) as Resolver;

  return (request: EntityRequest): Resolved => {
    const isChosen = request.kind === "subset" && dtd !== undefined;
    const own = settle(isChosen ? chosen.readChosen(urlOf(dtd), request) : chosen.readModule(request)) as Resolved;
    if (contentOf(own) !== null) return own;
    const first = byExternalId(request);
    if (contentOf(first) !== null) return first;
    const local = fromFiles(request);
    if (!isRefusal(local)) return local;
    const last = byUri(request);
    if (contentOf(last) !== null) return last;

    const mapped = first ?? last;
    const inCatalogs = isRefusal(mapped) ? mapped.refused : "no catalog maps it";
    const tried = inCatalogs.endsWith(local.refused) ? inCatalogs : `${local.refused}, and ${inCatalogs}`;
    const advice =
      request.kind === "subset"
        ? "supply it with --catalog FILE or --dtd FILE"
        : "correct its path, or map it with --catalog FILE";
    return { refused: `${tried}; ${advice}` };
  };
}

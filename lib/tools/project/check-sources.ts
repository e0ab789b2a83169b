import { basename, dirname } from "node:path";
import {
  catalogUrl,
  type Content,
  contentOf,
  type FaultListener,
  isRefusal,
  MISSING,
  pathFromHere,
  pathOf,
  readCatalog,
  readEntityFile,
  statIfAny,
  urlOf,
} from "../../internal";
import { BoundsFinder } from "./bounds";
import { LIKENESS, whyNotFollowed } from "./confined";
import { CATALOG_NAME } from "./fetched";
import type { RunOptions } from "./run-options";
import { commandOf } from "./shell";
import { UsageError } from "./usage-error";

/** Takes a sentence about something that the run goes on without. */
export type Warn = (warning: string) => void;

/** Fails for a catalog, DTD, book or folder that cannot serve, before any document is blamed for it. */
export function checkSources(options: readonly RunOptions[], warn: Warn): void {
  // Options that differ only in their bounds have the same sources.
  const all = [...new Map(options.map((each: RunOptions) => [each.sources, each])).values()];
  for (const { sources, main } of all) {
    const named = [...sources.catalogs, sources.dtd ?? [], main ?? []].flat();
    for (const path of named.filter((each: string): boolean => sources.found?.paths.includes(each) !== true)) {
      const isAlike = path === main ? LIKENESS.none : LIKENESS.extension;
      const problem = whyNotFollowed(path, new BoundsFinder([path]), sources.roots, isAlike);
      if (problem !== null) throw new UsageError(`${path} ${problem}`);
    }
  }
  // Overrides mostly share their catalogs.
  for (const catalog of new Set(all.flatMap(({ sources }: RunOptions) => sources.catalogs))) {
    const url = catalogUrl(catalog);
    const remedy = basename(catalog) === CATALOG_NAME ? commandOf("--fetch-dtds", dirname(catalog)) : null;
    const read = readCatalog(readNamed("--catalog", url, remedy), url);
    if (typeof read === "string") throw new UsageError(`the catalog ${catalog} ${read}`);
    for (const fault of read.faults) warnOfEntries(warn)(url, fault);
  }
  for (const { sources, main } of all) {
    if (sources.dtd !== undefined) readNamed("--dtd", urlOf(sources.dtd), null);
    if (main !== undefined) readNamed("--main", urlOf(main), null);
    checkFolders("--root", sources.roots);
    checkFolders("--dtd-folder", sources.dtdFolders.flat());
  }
}

export function checkFolders(flag: string, folders: readonly string[]): void {
  for (const folder of folders)
    if (statIfAny(folder)?.isDirectory() !== true) throw new UsageError(`${flag} ${folder} is not a folder`);
}

/** `maker` is a command that could write the file. */
function readNamed(flag: string, url: string, maker: string | null): Content {
  const path = pathOf(url);
  const answer = path === null ? { refused: `${url} is not a local file` } : readEntityFile(path, url);
  const found = contentOf(answer);
  if (found !== null) return found;
  const problem = isRefusal(answer) ? answer.refused : url;
  const hint = maker !== null && problem.endsWith(MISSING) ? `; to download the DTDs there, use ${maker}` : "";
  throw new UsageError(`${flag}: ${problem}${hint}`);
}

export function warnOfEntries(warn: Warn): FaultListener {
  return (url: string, fault: string): void => {
    warn(`the catalog ${pathFromHere(pathOf(url) ?? url)} ${fault}; that entry is ignored`);
  };
}

import { basename, dirname, extname } from "node:path";
import {
  catalogUrl,
  type FaultListener,
  MissingFile,
  pathOf,
  readCatalog,
  readEntityFile,
  type ResolvedContent,
  urlOf,
  WEB_URL,
} from "../../internal";
import { BoundsFinder } from "./bounds";
import { whyLinkIsRefused } from "./confined";
import { CATALOG_NAME } from "./fetched";
import { displayPath, isDirectory } from "./files";
import type { RunOptions } from "./run-options";
import { commandOf, UsageError, type Warn } from "./usage";

/** Throws if a catalog, DTD, schema, book or folder in the options is unusable, so that no document is blamed. */
export function checkSources(options: readonly RunOptions[], warn: Warn): void {
  // Options that differ only in their bounds share one `sources` object.
  const distinct = [...new Map(options.map((each) => [each.sources, each])).values()];
  for (const { sources, main } of distinct) {
    for (const path of sources.catalogs.concat(sources.dtd ?? [], sources.schemas, main ?? [])) {
      // The paths of an untrusted configuration were checked when it was read.
      if (sources.untrustedConfig?.paths.includes(path) === true) continue;
      const problem = whyLinkIsRefused(
        path,
        new BoundsFinder([path]),
        sources.roots,
        path === main ? undefined : extname,
      );
      if (problem !== null) throw new UsageError(`${path} ${problem}`);
    }
  }
  for (const path of new Set(distinct.flatMap(({ sources }) => sources.catalogs))) {
    const url = catalogUrl(path);
    const fetchAdvice = `; to download the DTDs and schemas there, use ${commandOf("--fetch-dtds", dirname(path))}`;
    const catalog = readCatalog(readOrThrow("--catalog", url, basename(path) === CATALOG_NAME ? fetchAdvice : ""), url);
    if (typeof catalog === "string") throw new UsageError(`the catalog ${path} ${catalog}`);
    for (const fault of catalog.faults) warnOfBadEntries(warn)(url, fault);
  }
  for (const { sources, main } of distinct) {
    if (sources.dtd !== undefined) readOrThrow("--dtd", urlOf(sources.dtd));
    for (const path of sources.schemas) {
      if (WEB_URL.test(path))
        throw new UsageError(
          "--schema takes a local path; download the schema with --fetch-dtds DIR URL, and name its file in DIR",
        );
      readOrThrow("--schema", urlOf(path));
    }
    if (main !== undefined) readOrThrow("--main", urlOf(main));
    checkFolders("--root", sources.roots);
    checkFolders("--dtd-folder", sources.dtdFolders.flat());
  }
}

export function checkFolders(flag: string, folders: readonly string[]): void {
  for (const folder of folders) if (!isDirectory(folder)) throw new UsageError(`${flag} ${folder} is not a folder`);
}

function readOrThrow(flag: string, url: string, adviceIfMissing: string = ""): ResolvedContent {
  const path = pathOf(url);
  const answer = path === null ? { refused: `${url} is not a local file` } : readEntityFile(path, url);
  if (!("refused" in answer)) return answer;
  throw new UsageError(`${flag}: ${answer.refused}${answer instanceof MissingFile ? adviceIfMissing : ""}`);
}

export function warnOfBadEntries(warn: Warn): FaultListener {
  return (url, fault) => {
    warn(`the catalog ${displayPath(pathOf(url) ?? url)} ${fault}; that entry is ignored`);
  };
}

import {
  type AsyncCheckOptions,
  type AsyncResolver,
  checkAsync,
  type Diagnostic,
  DtdCache,
  type EntityRequest,
  XmlError,
} from "../../index";
import {
  type Checks,
  clipIdentifier,
  diagnosticsOf,
  examine,
  readDocumentFile,
  resolveUrl,
  runAsync,
  type SchemaHint,
  settingsOf,
  urlOf,
  WEB_URL,
  whyUnreadable,
} from "../../internal";
import { isSchema } from "../fetch/content";
import type { Downloads } from "../fetch/downloads";
import { addNew, getOrCreate } from "../project/collections";
import { isAmong, isDtdFile } from "../project/files";
import { type Input, isCheckedAsSchema } from "../project/inputs";
import { ProjectResolver } from "../project/resolver";
import { type LibraryOptions, RunCache } from "../project/run-cache";
import type { RunOptions } from "../project/run-options";
import { standInFor } from "../project/stand-ins";
import { UntrustedFolders } from "../project/trust";
import type { CrawlLog } from "./crawl-log";
import { HintCollector } from "./hint-collector";
import { readStandardInput, sourceOf } from "./read-input";
import { EMPTY_ENTITY, SchemaCrawler } from "./schema-crawler";

/** What serves all the files that have the same options. */
interface Readers {
  /** Downloads the parts of a DTD. */
  readonly remote: AsyncResolver;
  /** Those of a check that lacks the folder. */
  readonly offline: LibraryOptions;
  readonly schemas: SchemaCrawler;
}

/**
 * Downloads the DTDs and schemas that documents need. It parses them, since nothing else tells which files they load.
 */
export class Crawler {
  readonly #cache = new DtdCache();
  readonly #runCache = new RunCache({ warn: () => undefined });
  readonly #readers = new Map<RunOptions, Readers>();
  readonly #chosen = new Set<string>();
  readonly #downloadedByUrl = new Map<string | null, Uint8Array>();

  constructor(
    private readonly downloads: Downloads,
    private readonly log: CrawlLog,
    private readonly outputCatalog: string,
  ) {}

  /** The address may be that of a module, so the download only has to look like a parameter entity or a schema. */
  async crawlUrl(systemId: string, run: RunOptions): Promise<void> {
    const url = resolveUrl(systemId, null);
    const request = { kind: "parameter", name: "", publicId: null, systemId, baseUrl: null, url } as const;
    this.log.currentFile = undefined;
    const file = url === null ? { refused: `${systemId} is no URL` } : await this.downloads.get(url, request);
    if ("refused" in file) this.log.failDownload(file, request);
    else if (isSchema(file.content)) await this.#readersFor(run).schemas.crawlFile(file);
    else this.log.failIfCutShort(file.url, await checkDtd(file.content, this.#options(file.url, run)));
    this.#endDtd();
  }

  /** Downloads what the schema from `--schema` or the configuration imports, if there is one. */
  async crawlChosenSchema(run: RunOptions): Promise<void> {
    const { sources, limits, usesSchema } = run;
    if (sources.schemas.length === 0 || !usesSchema || !addNew(this.#chosen, JSON.stringify([sources, limits]))) return;
    this.log.currentFile = sources.schemas.join(", ");
    await this.#readersFor(run).schemas.crawlChosen();
  }

  async crawlInput(input: Input): Promise<void> {
    const { file, problem, isStdin, options: run } = input;
    const { log } = this;
    const { schemas } = this.#readersFor(run);
    const url = urlOf(file);
    let hints: readonly SchemaHint[] = [];
    log.currentFile = file;
    try {
      if (problem !== undefined) log.fail(`${file} ${problem}`);
      else if (isDtdFile(file) && !isStdin)
        log.failIfCutShort(file, await checkDtd(readDocumentFile(file), this.#options(url, run)));
      else if (isCheckedAsSchema(input) && !isStdin) await schemas.crawlFile({ content: readDocumentFile(file), url });
      else hints = await this.#crawlDocument(input);
    } catch (error) {
      if (error instanceof XmlError) log.failIfCutShort(file, [error.diagnostic]);
      else log.fail(`${file} ${whyUnreadable(error)}`);
    }
    this.#endDtd();
    for (const hint of hints) await schemas.crawlHint(hint);
  }

  /** Downloads the document's DTD, and returns the hints that a check would follow. */
  async #crawlDocument(input: Input): Promise<readonly SchemaHint[]> {
    const { file, isStdin, options: run } = input;
    const { chunks } = sourceOf(input, isStdin ? await readStandardInput(0) : undefined);
    const read = (more: AsyncCheckOptions & Checks): Promise<Diagnostic[]> =>
      checkAsync(
        chunks(() => undefined),
        { ...this.#options(urlOf(file), run), ...more },
      );
    const { acceptsDtd, resolver, cache } = this.#readersFor(run).offline;
    const found = new HintCollector(acceptsDtd);
    this.log.failIfCutShort(file, await read({ followHints: run.followsHints ? found.followHints : undefined }));

    // A DTD that declares elements comes before the hints. If it is local, only a second reading can show that.
    if (found.hasDtd && found.hints.length > 0 && !isStdin) {
      const again = new HintCollector((dtd) => dtd.elements.size > 0 && acceptsDtd?.(dtd) !== false);
      await read({ resolver, cache, followHints: again.followHints });
      if (again.hints.length === 0) return [];
    }
    for (const { location, span } of found.withheld) {
      const url = resolveUrl(location, span.source.url) ?? "";
      const reason = "as a remote DTD may have built it; if you trust it, pass that URL";
      if (WEB_URL.test(url)) this.log.note(`${clipIdentifier(url)} is not requested, ${reason}`);
    }
    return found.hints;
  }

  #endDtd(): void {
    // A document that took its DTD from the cache would request no files, so they would never reach the store.
    if (!this.log.finish()) this.#cache.clear();
  }

  #readersFor(run: RunOptions): Readers {
    return getOrCreate(this.#readers, run, () => {
      const untrustedFolders = new UntrustedFolders();
      untrustedFolders.add(run);
      const catalogs = run.sources.catalogs.filter((catalog) => !isAmong(catalog, [this.outputCatalog]));
      const sources = { ...run.sources, catalogs };
      const local = new ProjectResolver(sources, { warn: () => undefined }, untrustedFolders);
      return {
        remote: this.#newResolver(run, local),
        offline: this.#runCache.libraryOptions("", { ...run, sources }),
        schemas: new SchemaCrawler(run, local, this.downloads, this.log),
      };
    });
  }

  #options(url: string, run: RunOptions): AsyncCheckOptions {
    const { sources, edition, limits } = run;
    const resolver = this.#readersFor(run).remote;
    const externalSubset = sources.dtd && urlOf(sources.dtd);
    return { url, resolver, edition, limits, externalSubset, cache: this.#cache, wellFormed: true, maxDiagnostics: 1 };
  }

  /**
   * A remote DTD could send local text to a server by putting it into a URL. So every local entity is read as empty,
   * and a URL that a remote DTD builds from an entity of the document is not requested.
   */
  #newResolver(run: RunOptions, local: ProjectResolver): AsyncResolver {
    return async (request) => {
      const { kind, url, baseUrl } = request;
      const isSkipped = WEB_URL.test(baseUrl ?? "")
        ? this.#mayLeakLocalText(request)
        : kind === "general" ||
          local.isSupplied(request) ||
          (!run.sources.isDtdRequired && standInFor(request) !== null);
      if (url === null || !WEB_URL.test(url) || isSkipped) return EMPTY_ENTITY;
      const file = await this.downloads.get(url, request);
      if ("refused" in file) this.log.failDownload(file, request);
      else this.#downloadedByUrl.set(file.url, file.content);
      return file;
    };
  }

  /** Whether the document supplied text for the declaration, and the remote file does not spell out the identifier. */
  #mayLeakLocalText({ systemId, baseUrl, authors = [null] }: EntityRequest): boolean {
    const remote = this.#downloadedByUrl.get(baseUrl) ?? [];
    return this.log.currentFile !== undefined && authors.includes(null) && !Buffer.from(remote).includes(systemId);
  }
}

async function checkDtd(content: Uint8Array, options: AsyncCheckOptions): Promise<Diagnostic[]> {
  const reading = examine(content, "dtd", settingsOf(options), options);
  return diagnosticsOf(await runAsync(reading, options.resolver, undefined), 1);
}

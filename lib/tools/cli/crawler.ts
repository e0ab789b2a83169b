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
  diagnosticsOf,
  examine,
  FACTS,
  FINAL_CODES,
  readDocumentFile,
  resolveUrl,
  runAsync,
  settingsOf,
  urlOf,
  WEB_URL,
  whyUnreadable,
} from "../../internal";
import type { Downloads, Failure } from "../fetch/downloads";
import { withFlags } from "../project/advice";
import { addNew, getOrCreate } from "../project/collections";
import { isAmong, isDtdFile } from "../project/files";
import type { Input } from "../project/inputs";
import { ProjectResolver } from "../project/resolver";
import type { RunOptions } from "../project/run-options";
import { standInFor } from "../project/stand-ins";
import { UntrustedFolders } from "../project/trust";
import { readStandardInput, sourceOf } from "./read-input";
import { printError } from "./terminal";

/** Downloads the DTDs that documents need. It parses them, since nothing else tells which modules a DTD will load. */
export class Crawler {
  hasFailedDownload: boolean = false;
  readonly problems = new Set<string>();
  readonly #cache = new DtdCache();
  readonly #resolvers = new Map<RunOptions, AsyncResolver>();
  readonly #downloadedByUrl = new Map<string | null, Uint8Array>();
  /** Undefined while a DTD from the command line is read. */
  #currentFile?: string;
  /** Whether the DTD that is being read has had all its modules so far. */
  #isWhole: boolean = true;

  constructor(
    private readonly downloads: Downloads,
    private readonly outputCatalog: string,
  ) {}

  /** The address may be that of a module, so the download only has to look like a parameter entity. */
  async crawlUrl(systemId: string, run: RunOptions): Promise<void> {
    const url = resolveUrl(systemId, null);
    const request = { kind: "parameter", name: "", publicId: null, systemId, baseUrl: null, url } as const;
    const file = url === null ? { refused: `${systemId} is no URL` } : await this.downloads.get(url, request);
    if ("refused" in file) this.#failDownload(file, request);
    else this.#failIfCutShort(file.url, await checkDtd(file.content, this.#options(file.url, run)));
    this.#endDtd();
  }

  async crawlInput(input: Input): Promise<void> {
    const { file, problem, isStdin } = input;
    const options = this.#options(urlOf(file), input.options);
    this.#currentFile = file;
    try {
      if (problem !== undefined) this.#fail(`${file} ${problem}`);
      else if (isDtdFile(file) && !isStdin) this.#failIfCutShort(file, await checkDtd(readDocumentFile(file), options));
      else {
        const { chunks } = sourceOf(input, isStdin ? await readStandardInput(0) : undefined);
        this.#failIfCutShort(
          file,
          await checkAsync(
            chunks(() => undefined),
            options,
          ),
        );
      }
    } catch (error) {
      if (error instanceof XmlError) this.#failIfCutShort(file, [error.diagnostic]);
      else this.#fail(`${file} ${whyUnreadable(error)}`);
    }
    this.#endDtd();
  }

  #endDtd(): void {
    this.downloads.endDtd(this.#isWhole);
    // A document that took its DTD from the cache would request no files, so they would never reach the store.
    if (!this.#isWhole) this.#cache.clear();
    this.#isWhole = true;
  }

  /** Faults are left for a check to report. But if a limit stopped the parser, modules may have been missed. */
  #failIfCutShort(name: string, diagnostics: readonly Diagnostic[]): void {
    const last = diagnostics.at(-1);
    if (last === undefined || !FINAL_CODES.includes(last.code)) return;
    const remedy = FACTS.get(last)?.remedy;
    if (remedy?.kind === "raise-limit" && remedy.limit === "maxSyntaxErrors") return;
    this.#fail(`${name} was not read to its end: ${withFlags(last).message}`);
  }

  #options(url: string, run: RunOptions): AsyncCheckOptions {
    const { sources, edition, limits } = run;
    const resolver = getOrCreate(this.#resolvers, run, () => this.#newResolver(run));
    const externalSubset = sources.dtd && urlOf(sources.dtd);
    return { url, resolver, edition, limits, externalSubset, cache: this.#cache, wellFormed: true, maxDiagnostics: 1 };
  }

  /**
   * A remote DTD could send local text to a server by putting it into a URL. So every local entity is read as empty,
   * and a URL that a remote DTD builds from an entity of the document is not requested.
   */
  #newResolver(run: RunOptions): AsyncResolver {
    const untrustedFolders = new UntrustedFolders();
    untrustedFolders.add(run);
    const catalogs = run.sources.catalogs.filter((catalog) => !isAmong(catalog, [this.outputCatalog]));
    const local = new ProjectResolver({ ...run.sources, catalogs }, { warn: () => undefined }, untrustedFolders);
    return async (request) => {
      const { kind, url, baseUrl } = request;
      const isSkipped = WEB_URL.test(baseUrl ?? "")
        ? this.#mayLeakLocalText(request)
        : kind === "general" ||
          local.isSupplied(request) ||
          (!run.sources.isDtdRequired && standInFor(request) !== null);
      if (url === null || !WEB_URL.test(url) || isSkipped) return { content: "", url: "about:blank" };
      const file = await this.downloads.get(url, request);
      if ("refused" in file) this.#failDownload(file, request);
      else this.#downloadedByUrl.set(file.url, file.content);
      return file;
    };
  }

  /** Whether the document supplied text for the declaration, and the remote file does not spell out the identifier. */
  #mayLeakLocalText({ systemId, baseUrl, authors = [null] }: EntityRequest): boolean {
    const remote = this.#downloadedByUrl.get(baseUrl) ?? [];
    return this.#currentFile !== undefined && authors.includes(null) && !Buffer.from(remote).includes(systemId);
  }

  #failDownload({ refused, isSkipped }: Failure, { kind }: EntityRequest): void {
    this.hasFailedDownload = true;
    // One line for a DTD is enough, however many of its modules are skipped.
    if (!isSkipped || this.#isWhole) this.#report(refused, this.#currentFile);
    // A general entity is part of a document, so the DTD is whole without it.
    if (kind !== "general") this.#isWhole = false;
  }

  #fail(problem: string): void {
    this.#isWhole = false;
    this.#report(problem);
  }

  #report(problem: string, file?: string): void {
    if (addNew(this.problems, problem)) printError(file === undefined ? problem : `${file}: ${problem}`);
  }
}

async function checkDtd(content: Uint8Array, options: AsyncCheckOptions): Promise<Diagnostic[]> {
  const reading = examine(content, "dtd", settingsOf(options), options);
  return diagnosticsOf(await runAsync(reading, options.resolver, undefined), 1);
}

import { statSync } from "node:fs";
import {
  type AsyncCheckOptions,
  type AsyncResolver,
  checkAsync,
  type Diagnostic,
  DtdCache,
  type EntityRequest,
  type Resolved,
  XmlError,
} from "../../index";
import {
  diagnosticsOf,
  examine,
  FINAL_CODES,
  isDtd,
  readAsync,
  readDocumentFile,
  resolveUrl,
  settingsOf,
  urlOf,
  WEB_URL,
  whyUnreadable,
} from "../../internal";
import type { Downloads } from "../fetch/downloads";
import type { Input } from "../project/inputs";
import { ProjectResolver } from "../project/resolver";
import type { RunOptions } from "../project/run-options";
import { Territory } from "../project/territory";
import { fileChunks, isGzip, readStandardInput, standardInputChunks, unpackedChunks } from "./chunks";

/** Parses documents, which is the one way to learn the modules that they need, and has those downloaded. */
export class Crawler {
  hasFailedDownload: boolean = false;
  readonly #problems = new Set<string>();
  readonly #cache = new DtdCache();
  readonly #resolvers = new Map<RunOptions, AsyncResolver>();
  /** By URL: what has been downloaded. */
  readonly #contents = new Map<string, Uint8Array>();
  /** The document that is being read. */
  #file: string | null = null;

  constructor(
    private readonly downloads: Downloads,
    /** Whether a catalog is the one that is being written. */
    private readonly isTarget: (catalog: string) => boolean,
    private readonly onProblem: (problem: string) => void,
  ) {}

  get hasFailed(): boolean {
    return this.#problems.size > 0;
  }

  /** It may be a module, which is why that is all that its content is held to. */
  async readDtd(systemId: string, run: RunOptions): Promise<void> {
    const url = resolveUrl(systemId, null);
    const request = { kind: "parameter", name: "", publicId: null, systemId, baseUrl: null, url } as const;
    const found = url === null ? { refused: `${systemId} is no URL` } : await this.downloads.get(url, request);
    if ("refused" in found) this.#failDownload(found.refused);
    else this.#checkEnd(found.url, await this.#checkDtd(found.content, this.#options(found.url, run)));
  }

  async readDocument(input: Input): Promise<void> {
    const { file, problem, isStdin, options: run } = input;
    const options = this.#options(urlOf(file), run);
    this.#file = file;
    try {
      if (problem !== undefined) this.#fail(`${file} ${problem}`);
      else if (isDtd(file) && isStdin !== true)
        this.#checkEnd(file, await this.#checkDtd(readDocumentFile(file), options));
      else this.#checkEnd(file, await checkAsync(await chunksOf(input), options));
    } catch (error) {
      if (error instanceof XmlError) this.#checkEnd(file, [error.diagnostic]);
      else this.#fail(`${file} ${whyUnreadable(error)}`);
    }
  }

  async #checkDtd(content: Uint8Array, options: AsyncCheckOptions): Promise<Diagnostic[]> {
    const reading = examine(content, "dtd", settingsOf(options), { wellFormed: true });
    return diagnosticsOf(await readAsync(reading, options.resolver, undefined), 1);
  }

  /** The faults of a document are for a check to report. But what a limit has cut short may need more modules. */
  #checkEnd(name: string, diagnostics: readonly Diagnostic[]): void {
    const last = diagnostics.at(-1);
    if (last !== undefined && FINAL_CODES.includes(last.code) && !last.message.includes("maxSyntaxErrors"))
      this.#fail(`${name} was not read to its end: ${last.message}`);
  }

  #options(url: string, run: RunOptions): AsyncCheckOptions {
    const { sources, edition, limits } = run;
    const resolver = this.#resolvers.get(run) ?? this.#resolverFor(run);
    this.#resolvers.set(run, resolver);
    const externalSubset = sources.dtd === undefined ? undefined : urlOf(sources.dtd);
    return { url, resolver, edition, limits, externalSubset, cache: this.#cache, wellFormed: true, maxDiagnostics: 1 };
  }

  /**
   * A remote DTD could put local text into a URL. So each local entity is taken as empty, and a URL that a remote DTD
   * has made with an entity of the document is not asked for.
   */
  #resolverFor(run: RunOptions): AsyncResolver {
    const { sources } = run;
    const territory = new Territory();
    territory.add(run);
    const catalogs = sources.catalogs.filter((each: string): boolean => !this.isTarget(each));
    const own = new ProjectResolver(
      { ...sources, catalogs },
      { line: { all: null, selecting: null }, warn: () => undefined },
      territory,
    );
    return async (request: EntityRequest): Promise<Resolved> => {
      const { kind, url, baseUrl } = request;
      const isPassedOver = WEB_URL.test(baseUrl ?? "")
        ? this.#mayHoldLocalText(request)
        : kind === "general" || own.isSupplied(request);
      if (url === null || !WEB_URL.test(url) || isPassedOver) return { content: "", url: "about:blank" };
      const found = await this.downloads.get(url, request);
      if ("refused" in found) this.#failDownload(found.refused);
      else this.#contents.set(found.url, found.content);
      return found;
    };
  }

  /** Whether the document had a hand in an identifier that the remote file which declares it does not spell out. */
  #mayHoldLocalText({ systemId, baseUrl, authors = [null] }: EntityRequest): boolean {
    const remote = this.#contents.get(baseUrl ?? "") ?? new Uint8Array();
    return this.#file !== null && authors.includes(null) && !Buffer.from(remote).includes(systemId);
  }

  #failDownload(problem: string): void {
    this.hasFailedDownload = true;
    this.#fail(problem, this.#file === null ? "" : `${this.#file}: `);
  }

  #fail(problem: string, place: string = ""): void {
    if (this.#problems.size < this.#problems.add(problem).size) this.onProblem(place + problem);
  }
}

async function chunksOf({ file, isStdin, options }: Input): Promise<AsyncIterable<Uint8Array>> {
  const onRead = (): void => undefined;
  if (isStdin === true) return standardInputChunks(await readStandardInput(0), onRead);
  const isRegular = statSync(file).isFile();
  return isRegular && isGzip(file)
    ? unpackedChunks(file, options.maxGzipRatio, onRead)
    : fileChunks(file, isRegular, onRead);
}

import type { AsyncResolver, EntityRequest, Resolver } from "../../index";
import {
  DEFAULT_LIMITS,
  examineSchema,
  type GivenFile,
  isByNamespace,
  type ResolvedContent,
  resolveUrl,
  runAsync,
  type SchemaHint,
  settingsOf,
  WEB_URL,
} from "../../internal";
import type { Downloads, Failure } from "../fetch/downloads";
import { addNew } from "../project/collections";
import { nameOfUrl } from "../project/files";
import { findHintedFile, type HintRequest } from "../project/hint-loader";
import type { ProjectResolver } from "../project/resolver";
import type { RunOptions } from "../project/run-options";
import { readChosenSchema } from "../project/run-schemas";
import type { CrawlLog } from "./crawl-log";

/** What an entity is read as if it is not downloaded. */
export const EMPTY_ENTITY: ResolvedContent = { content: "", url: "about:blank" };

/** Many schemas name the DTD for schemas in their DOCTYPE. None needs it, and few servers have it beside them. */
const DTD_FOR_SCHEMAS = /(?:^|\/)XMLSchema\.dtd$/;

/** Downloads the schemas for files with the same options. It loads them as a check does, to make the same requests. */
export class SchemaCrawler {
  readonly #seen = new Set<string>();
  readonly #readLocal: Resolver;
  /** The downloads that have failed for the schema that is being read. */
  readonly #failures: { readonly failure: Failure; readonly request: EntityRequest }[] = [];

  constructor(
    private readonly run: RunOptions,
    private readonly local: ProjectResolver,
    private readonly downloads: Downloads,
    private readonly log: CrawlLog,
  ) {
    this.#readLocal = local.forSchemas(run.bounds);
  }

  /** The files of `--schema`. */
  async crawlChosen(): Promise<void> {
    const { local, run } = this;
    const files = run.sources.schemas.map((path) => readChosenSchema(path, local));
    await this.#crawl(files, local.forSchemas(local.boundsOfChosenSchema()));
  }

  async crawlFile(file: GivenFile): Promise<void> {
    await this.#crawl([file], this.#readLocal);
  }

  /** Each hint is followed on its own, so that one that fails does not keep the others out of the folder. */
  async crawlHint(hint: SchemaHint): Promise<void> {
    if (!addNew(this.#seen, JSON.stringify([hint.namespace, resolveUrl(hint.location, hint.span.source.url)]))) return;
    const { maxIdentifierLength = DEFAULT_LIMITS.maxIdentifierLength } = this.run.limits;
    const file = await runAsync(findHintedFile(hint, maxIdentifierLength), this.#resolver(this.#readLocal), undefined);
    await this.#crawl("content" in file ? [file] : [], this.#readLocal);
  }

  async #crawl(files: readonly GivenFile[], readLocal: Resolver): Promise<void> {
    let lacksFile = true;
    if (files.length > 0) {
      const [{ url }] = files;
      const resolver = this.#resolver(readLocal);
      const settings = settingsOf({ url: url ?? undefined, resolver, limits: this.run.limits });
      const { diagnostics } = await runAsync(examineSchema(files, settings), resolver, undefined);
      this.log.failIfCutShort(nameOfUrl(url), diagnostics);
      lacksFile = diagnostics.some(({ code }) => code === "schema-not-read");
    }
    // An import whose location is dead falls back on a catalog's entry for its namespace.
    for (const { failure, request } of this.#failures.splice(0))
      if (lacksFile || !this.#isNamespaceMapped(request)) this.log.failDownload(failure, request);
    this.log.finish();
  }

  /** A local schema is read without its entities, so that no text from one file can get into another file's URL. */
  #resolver(readLocal: Resolver): AsyncResolver {
    return async (request: HintRequest) => {
      const { kind, systemId, url, baseUrl, isHint } = request;
      const isFromWeb = WEB_URL.test(baseUrl ?? "");
      const isOnWeb = url !== null && WEB_URL.test(url);
      if (kind !== "schema") {
        if (!isFromWeb || !isOnWeb || DTD_FOR_SCHEMAS.test(systemId)) return EMPTY_ENTITY;
      } else if (isFromWeb) {
        // In a check too, a fetched schema gets a local file only through a catalog's entry for a namespace.
        if (!isOnWeb) return isByNamespace(request) ? readLocal(request) : null;
      } else if (!isOnWeb || this.local.isSupplied(request)) return readLocal(request);
      else if (isHint === true && this.#isNamespaceMapped(request)) return null;
      const file = await this.downloads.get(url, request);
      if ("refused" in file) this.#failures.push({ failure: file, request });
      return file;
    };
  }

  #isNamespaceMapped(request: EntityRequest): boolean {
    const { kind, name } = request;
    return kind === "schema" && name !== "" && this.local.isSupplied({ ...request, systemId: name, url: null });
  }
}

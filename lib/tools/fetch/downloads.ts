import type { EntityRequest } from "../../index";
import { describeRedirect, followRedirects, type Refusal, timeoutSignal, WEB_URL } from "../../internal";
import { addNew } from "../project/collections";
import { readDecodedBody } from "./body";
import type { HttpClient } from "./client";
import { describeWrongContent, withDeclaredEncoding } from "./content";
import { describeNetworkError, FetchError } from "./errors";
import { proxyVariableFor } from "./proxy-variables";
import type { DownloadStore, StoredFile } from "./store";
import { HostClosedError, Throttle } from "./throttle";
import type { UnfinishedFiles } from "./unfinished";

const GONE_STATUSES = [404, 410];

interface DownloadOptions {
  readonly secondsPerFile: number;
  readonly totalMegabytes: number;
  /** Called before each request, other than a retry. */
  readonly onRequest: (url: string, isRedirect: boolean) => void;
  /** Called before waiting for a busy host. */
  readonly onWait: (notice: string) => void;
}

export interface Failure extends Refusal {
  /** Whether the file was not even requested, because of an earlier failure. */
  readonly isSkipped?: boolean;
}

/**
 * Returns files by web address, from an earlier download or else from the network. An address that has failed is not
 * requested again. A download stays among the unfinished files until its DTD or schema is known to be whole.
 */
export class Downloads {
  #totalBytes: number = 0;
  readonly #failures = new Map<string, Failure>();
  readonly #throttle: Throttle;
  /** What `get` has returned since the last `finish`. */
  readonly #used: { address: string; request: EntityRequest; file: StoredFile }[] = [];

  constructor(
    private readonly store: DownloadStore,
    private readonly unfinished: UnfinishedFiles,
    private readonly client: HttpClient,
    private readonly options: DownloadOptions,
  ) {
    this.#throttle = new Throttle(options.secondsPerFile, options.onWait);
  }

  async get(address: string, request: EntityRequest): Promise<StoredFile | Failure> {
    const url = withoutFragment(address);
    const file = this.#known(url) ?? (await this.#download(url, request));
    if ("refused" in file) this.#failures.set(url, file);
    else this.#used.push({ address, request, file });
    return file;
  }

  /** Call after reading each DTD or schema. If that is whole, its files move to the store. */
  finish(isWhole: boolean): void {
    const { store, unfinished } = this;
    const used = this.#used.splice(0);
    for (const { address, request, file } of isWhole ? used : []) {
      const redirects = unfinished.remove(file.url);
      if (store.get(file.url) === null) store.add(file.url, file.content, request);
      for (const each of [...redirects, withoutFragment(address), address]) store.addRedirect(each, file.url);
    }
  }

  #known(url: string): StoredFile | Failure | undefined {
    return this.#failures.get(url) ?? this.store.get(url) ?? this.unfinished.get(url);
  }

  async #download(first: string, request: EntityRequest): Promise<StoredFile | Failure> {
    const { secondsPerFile, onRequest } = this.options;
    const newTimer = (): AbortSignal => timeoutSignal(secondsPerFile * 1000);
    const requested = new Set<string>();
    let timer = newTimer();
    let url = first;
    let route = "";
    const refuse = (problem: string): Failure => ({ refused: `${describeRedirect(first, url)} ${problem}` });
    const follow = async (target: string): Promise<Response | StoredFile | Failure> => {
      url = withoutFragment(target);
      if (!addNew(requested, url)) return refuse("is a loop");
      if (!WEB_URL.test(url)) return refuse("is no web address");
      const known = this.#known(url);
      if (known !== undefined) return known;
      const parsed = new URL(url);
      route = describeRoute(parsed);
      const response = await this.#throttle.send(parsed, route, (isRetry) => {
        // Waiting for a busy host does not use up the time for the file.
        if (isRetry) timer = newTimer();
        else onRequest(url, url !== first);
        return this.client.get(parsed, timer);
      });
      if (response.status < 400) return response;
      await response.body?.cancel();
      // The fault may be in the file that names this one, and a saved copy of that would hide its correction.
      if (GONE_STATUSES.includes(response.status)) this.unfinished.doubt(request.baseUrl);
      const failure = refuse(`answered with HTTP ${response.status} ${response.statusText}`.trim() + route);
      this.#failures.set(url, failure);
      return failure;
    };
    try {
      const outcome = await followRedirects<StoredFile | Failure>(first, follow);
      const file = "response" in outcome ? { url, content: await this.#receive(outcome.response, request) } : outcome;
      if (!("refused" in file)) this.unfinished.add(file, requested);
      return file;
    } catch (error) {
      if (error instanceof FetchError) return { ...refuse(error.message), isSkipped: error instanceof HostClosedError };
      if (timer.aborted)
        return refuse(`did not arrive within ${secondsPerFile} s${route}; try again, or raise --fetch-timeout`);
      return refuse(`could not be fetched${route} ${describeNetworkError(error)}`);
    }
  }

  async #receive(response: Response, request: EntityRequest): Promise<Uint8Array> {
    const { totalMegabytes } = this.options;
    const body = await readDecodedBody(response, totalMegabytes * 1e6 - this.#totalBytes);
    if (body === null)
      throw new FetchError(
        `brings the downloads to more than ${totalMegabytes} MB; if you trust it, raise --max-fetch-size`,
      );
    this.#totalBytes += body.length;
    const contentType = response.headers.get("content-type") ?? "";
    const wrongContent = describeWrongContent(body, contentType, request);
    if (wrongContent !== null) throw new FetchError(`answered with ${wrongContent}, not ${nounFor(request)}`);
    return withDeclaredEncoding(body, contentType);
  }
}

function nounFor({ kind, baseUrl }: EntityRequest): string {
  if (baseUrl === null) return "a DTD or a schema";
  return kind === "general" ? "an entity" : kind === "schema" ? "a schema" : "a DTD";
}

function describeRoute(url: URL): string {
  const variable = proxyVariableFor(url);
  return variable === undefined ? "" : ` through the proxy in ${variable}`;
}

function withoutFragment(url: string): string {
  return url.replace(/#.*/s, "");
}

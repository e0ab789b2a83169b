import type { EntityRequest } from "../../index";
import {
  describeError,
  describeRedirect,
  followRedirects,
  readBody,
  type Refusal,
  timeoutSignal,
  WEB_URL,
} from "../../internal";
import { type HttpClient, PrivateHostError } from "./client";
import { describeWrongContent, withDeclaredEncoding } from "./content";
import type { DownloadStore, StoredFile } from "./store";

interface DownloadLimits {
  readonly secondsPerFile: number;
  readonly totalMegabytes: number;
}

/** Returns files by web address, from the store or else from the network. No address is requested twice. */
export class Downloads {
  totalBytes: number = 0;
  readonly #failures = new Map<string, Refusal>();

  constructor(
    private readonly store: DownloadStore,
    private readonly client: HttpClient,
    private readonly limits: DownloadLimits,
    /** Called before each request. */
    private readonly onRequest: (url: string, isRedirect: boolean) => void,
  ) {}

  async get(address: string, request: EntityRequest): Promise<StoredFile | Refusal> {
    const url = withoutFragment(address);
    const file = this.#failures.get(url) ?? this.store.get(url) ?? (await this.#download(url, request));
    if ("refused" in file) this.#failures.set(url, file);
    else for (const each of [url, address]) this.store.addRedirect(each, file.url);
    return file;
  }

  async #download(first: string, request: EntityRequest): Promise<StoredFile | Refusal> {
    const { store, limits } = this;
    const timer = timeoutSignal(limits.secondsPerFile * 1000);
    const requested: string[] = [];
    const subject = (): string => describeRedirect(first, requested.at(-1) ?? first);
    try {
      const outcome = await followRedirects(first, async (target): Promise<Response | StoredFile | Refusal> => {
        const url = withoutFragment(target);
        const isLoop = requested.includes(url);
        requested.push(url);
        if (isLoop || !WEB_URL.test(url)) return { refused: `${subject()} is ${isLoop ? "a loop" : "no web address"}` };
        const known = this.#failures.get(url) ?? store.get(url);
        if (known !== null) return known;
        this.onRequest(url, url !== first);
        return this.client.get(url, timer);
      });
      const stored =
        "response" in outcome
          ? await this.#store(outcome.response, requested[requested.length - 1], request, subject())
          : outcome;
      if (!("refused" in stored)) for (const url of requested) store.addRedirect(url, stored.url);
      return stored;
    } catch (error) {
      if (error instanceof PrivateHostError) return { refused: `${subject()} ${error.message}` };
      if (timer.aborted)
        return {
          refused: `${subject()} did not arrive within ${limits.secondsPerFile} s; try again, or raise --fetch-timeout`,
        };
      // For a host with several addresses, Node throws an AggregateError that has no message of its own.
      const reason = describeError((error as Partial<AggregateError>).errors?.at(0) ?? error);
      return { refused: `${subject()} could not be fetched (${reason})` };
    }
  }

  async #store(
    response: Response,
    url: string,
    request: EntityRequest,
    subject: string,
  ): Promise<StoredFile | Refusal> {
    const { totalMegabytes } = this.limits;
    const body = await readBody(response, totalMegabytes * 1e6 - this.totalBytes);
    if (body === null)
      return {
        refused: `${subject} brings the downloads to more than ${totalMegabytes} MB; if you trust it, raise --max-fetch-size`,
      };
    this.totalBytes += body.length;
    const contentType = response.headers.get("content-type") ?? "";
    const wrongContent = describeWrongContent(body, contentType, request.kind);
    if (wrongContent !== null)
      return {
        refused: `${subject} answered with ${wrongContent}, not ${request.kind === "general" ? "an entity" : "a DTD"}`,
      };
    const stored = { content: withDeclaredEncoding(body, contentType), url };
    this.store.add(stored, request);
    return stored;
  }
}

function withoutFragment(url: string): string {
  return url.replace(/#.*/s, "");
}

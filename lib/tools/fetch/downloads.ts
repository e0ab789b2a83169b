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
import { addNew } from "../project/collections";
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
    const { store } = this;
    const { secondsPerFile, totalMegabytes } = this.limits;
    const timer = timeoutSignal(secondsPerFile * 1000);
    const requested = new Set<string>();
    let url = first;
    const refuse = (problem: string): Refusal => ({ refused: `${describeRedirect(first, url)} ${problem}` });
    const receive = async (response: Response): Promise<StoredFile | Refusal> => {
      const body = await readBody(response, totalMegabytes * 1e6 - this.totalBytes);
      if (body === null)
        return refuse(
          `brings the downloads to more than ${totalMegabytes} MB; if you trust it, raise --max-fetch-size`,
        );
      this.totalBytes += body.length;
      const contentType = response.headers.get("content-type") ?? "";
      const wrongContent = describeWrongContent(body, contentType, request.kind);
      if (wrongContent !== null)
        return refuse(`answered with ${wrongContent}, not ${request.kind === "general" ? "an entity" : "a DTD"}`);
      const content = withDeclaredEncoding(body, contentType);
      store.add(url, content, request);
      return { content, url };
    };
    try {
      const outcome = await followRedirects<StoredFile | Refusal>(first, (target) => {
        url = withoutFragment(target);
        if (!addNew(requested, url)) return refuse("is a loop");
        if (!WEB_URL.test(url)) return refuse("is no web address");
        const known = this.#failures.get(url) ?? store.get(url);
        if (known !== null) return known;
        this.onRequest(url, url !== first);
        return this.client.get(url, timer);
      });
      const stored = "response" in outcome ? await receive(outcome.response) : outcome;
      if (!("refused" in stored)) for (const each of requested) store.addRedirect(each, stored.url);
      return stored;
    } catch (error) {
      if (error instanceof PrivateHostError) return refuse(error.message);
      if (timer.aborted)
        return refuse(`did not arrive within ${secondsPerFile} s; try again, or raise --fetch-timeout`);
      // For a host with several addresses, Node throws an AggregateError that has no message of its own.
      return refuse(
        `could not be fetched (${describeError((error as Partial<AggregateError>).errors?.at(0) ?? error)})`,
      );
    }
  }
}

function withoutFragment(url: string): string {
  return url.replace(/#.*/s, "");
}

import type { EntityRequest } from "../../index";
import { bodyOf, describeError, follow, redirected, type Refusal, timerFor, WEB_URL } from "../../internal";
import { type Client, PrivateHost } from "./client";
import { impostorIn, selfDescribed } from "./content";
import type { Store, Stored } from "./store";

export interface DownloadLimits {
  /** For each file. */
  readonly seconds: number;
  /** For all together. */
  readonly megabytes: number;
}

/** Gives files by their web addresses: from the store, or else from the network. It asks for none twice. */
export class Downloads {
  bytes: number = 0;
  readonly #failures = new Map<string, Refusal>();

  constructor(
    private readonly store: Store,
    private readonly client: Client,
    private readonly limits: DownloadLimits,
    /** Hears of each request before it is made. */
    private readonly onRequest: (url: string, isRedirect: boolean) => void,
  ) {}

  async get(written: string, request: EntityRequest): Promise<Stored | Refusal> {
    const url = withoutFragment(written);
    const found = this.#failures.get(url) ?? this.store.get(url) ?? (await this.#download(url, request));
    if ("refused" in found) this.#failures.set(url, found);
    else for (const each of [url, written]) this.store.addRedirect(each, found.url);
    return found;
  }

  async #download(first: string, request: EntityRequest): Promise<Stored | Refusal> {
    const { store, limits } = this;
    const timer = timerFor(limits.seconds * 1000);
    const asked: string[] = [];
    const subject = (): string => redirected(first, asked.at(-1) ?? first);
    try {
      const arrived = await follow(first, async (target: string): Promise<Response | Stored | Refusal> => {
        const url = withoutFragment(target);
        const isLoop = asked.includes(url);
        asked.push(url);
        if (isLoop || !WEB_URL.test(url)) return { refused: `${subject()} is ${isLoop ? "a loop" : "no web address"}` };
        const known = this.#failures.get(url) ?? store.get(url);
        if (known !== null) return known;
        this.onRequest(url, url !== first);
        return this.client.get(url, timer);
      });
      const stored =
        "response" in arrived
          ? await this.#read(arrived.response, asked[asked.length - 1], request, subject())
          : arrived;
      if (!("refused" in stored)) for (const url of asked) store.addRedirect(url, stored.url);
      return stored;
    } catch (error) {
      if (error instanceof PrivateHost) return { refused: `${subject()} ${error.message}` };
      if (timer.aborted)
        return {
          refused: `${subject()} did not arrive within ${limits.seconds} s; try again, or raise --fetch-timeout`,
        };
      // Where a host has several addresses, the error has one for each, and no message of its own.
      const reason = describeError((error as Partial<AggregateError>).errors?.at(0) ?? error);
      return { refused: `${subject()} could not be fetched (${reason})` };
    }
  }

  async #read(response: Response, url: string, request: EntityRequest, subject: string): Promise<Stored | Refusal> {
    const { megabytes } = this.limits;
    const body = await bodyOf(response, megabytes * 1e6 - this.bytes);
    if (body === null)
      return {
        refused: `${subject} brings the downloads to more than ${megabytes} MB; if you trust it, raise --max-fetch-size`,
      };
    this.bytes += body.length;
    const contentType = response.headers.get("content-type") ?? "";
    const impostor = impostorIn(body, contentType, request.kind);
    if (impostor !== null)
      return {
        refused: `${subject} answered with ${impostor}, not ${request.kind === "general" ? "an entity" : "a DTD"}`,
      };
    const stored = { content: selfDescribed(body, contentType), url };
    this.store.add(stored, request);
    return stored;
  }
}

function withoutFragment(url: string): string {
  return url.replace(/#.*/s, "");
}

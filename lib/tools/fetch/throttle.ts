import { STATUS_CODES } from "node:http";
import { setTimeout } from "node:timers/promises";
import { FetchError } from "./errors";

const BUSY_STATUSES = [429, 503];
const MAX_RETRIES = 3;

/** The request was not made, because its host has told us to stay away. */
export class HostClosedError extends FetchError {}

/** Repeats requests as a busy host asks, and leaves a host alone for the rest of the run if that does not help. */
export class Throttle {
  /** By host: how many of its latest answers in a row said that it is busy. */
  readonly #busyAnswers = new Map<string, number>();
  readonly #closedHosts = new Set<string>();

  constructor(
    private readonly maxWaitSeconds: number,
    private readonly onWait: (notice: string) => void,
  ) {}

  /** Calls `request` until it returns a response that is not "busy". `route` names the proxy in messages. */
  async send(url: URL, route: string, request: (isRetry: boolean) => Promise<Response>): Promise<Response> {
    const { host } = url;
    if (this.#closedHosts.has(host))
      throw new HostClosedError(`was not requested, as ${host} is turning requests away`);
    for (let isRetry = false; ; isRetry = true) {
      const response = await request(isRetry);
      const { status, headers } = response;
      const count = BUSY_STATUSES.includes(status) ? (this.#busyAnswers.get(host) ?? 0) + 1 : 0;
      this.#busyAnswers.set(host, count);
      if (count === 0) return response;
      await response.body?.cancel();

      const answer = `answered with HTTP ${status} ${STATUS_CODES[status] ?? ""}${route}`;
      const asked = secondsToWait(headers);
      const seconds = asked ?? Math.min(2 ** (count - 1), this.maxWaitSeconds);
      if (seconds > this.maxWaitSeconds) {
        this.#closedHosts.add(host);
        throw new FetchError(
          `${answer}, and asks for a wait of ${seconds} s, but the limit is ${this.maxWaitSeconds} s; try again later, or raise --fetch-timeout`,
        );
      }
      if (count > MAX_RETRIES) {
        // A bare 503 may concern one file only, which must not keep every run from the host's other files.
        const mayBeOneFile = status === 503 && asked === null && count === MAX_RETRIES + 1;
        if (!mayBeOneFile) this.#closedHosts.add(host);
        throw new FetchError(`${answer}, and waiting has not helped; try again later`);
      }
      this.onWait(`${url.href} ${answer}; waiting ${seconds} s before retry ${count} of ${MAX_RETRIES}`);
      await setTimeout(seconds * 1000);
    }
  }
}

/** Reads Retry-After, which is a number of seconds or a date. Returns null if it is missing or malformed. */
function secondsToWait(headers: Headers): number | null {
  const value = headers.get("retry-after") ?? "";
  if (/^\d+$/.test(value)) return Number(value);
  const until = timeOf(value);
  // The server's clock may differ from ours.
  const now = timeOf(headers.get("date") ?? "") ?? Date.now();
  return until === null ? null : Math.max(0, Math.ceil((until - now) / 1000));
}

/** Every form of HTTP date starts with the weekday and is in GMT, but one form does not say so. */
function timeOf(date: string): number | null {
  const time = /^(mon|tue|wed|thu|fri|sat|sun)/i.test(date) ? Date.parse(date.replace(/(?<=\d{4})$/, " GMT")) : NaN;
  return Number.isNaN(time) ? null : time;
}

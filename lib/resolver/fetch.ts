import { encodingIn } from "../base/encoding/content-type";
import { describeError } from "../base/text/wording";
import type { Refusal } from "./answers";
import { bodyOf, follow, redirected, timerFor, WEB_URL } from "./http";
import type { AsyncResolver, EntityRequest, Resolved } from "./types";
import { isBelow, resolveUrl } from "./url";

/** Options of `fetchResolver`. */
export interface FetchResolverOptions {
  /** The `http:` or `https:` URLs at or below which it may fetch, such as `https://example.org/dtd/`. */
  readonly allow: readonly string[];
  /** The time for one entity, redirects and body included, in milliseconds. Default 30,000. */
  readonly timeout?: number;
  /** The size of one entity. Default 16 MiB. */
  readonly maxBytes?: number;
}

/** A resolver for `parseAsync` that fetches entities from the places in `allow`, and from nowhere else. */
export function fetchResolver(options: FetchResolverOptions): AsyncResolver {
  const { allow, timeout = 30_000, maxBytes = 16 * 1024 * 1024 } = { ...options };
  if (!Array.isArray(allow)) throw new TypeError("fetchResolver needs allow, a list of URL prefixes");
  if (!(timeout > 0 && maxBytes > 0)) throw new RangeError("timeout and maxBytes must be positive numbers");
  const prefixes = allow.map(normalizePrefix);

  return async ({ url, signal }: EntityRequest): Promise<Resolved> => {
    if (url === null || !WEB_URL.test(url)) return null;
    const timer = timerFor(timeout);
    try {
      return await fetchWithin(
        url,
        prefixes,
        maxBytes,
        signal === undefined ? timer : AbortSignal.any([signal, timer]),
      );
    } catch (error) {
      signal?.throwIfAborted();
      if (timer.aborted) return { refused: `${url} did not arrive within ${timeout} ms; raise the timeout option` };
      return { refused: `${url} could not be fetched: ${describeError((error as Error).cause ?? error)}` };
    }
  };
}

function normalizePrefix(prefix: string): string {
  const url = resolveUrl(prefix, null);
  if (url === null || !WEB_URL.test(url))
    throw new TypeError(`allow holds "${prefix}", which is not an http or https URL`);
  return url;
}

async function fetchWithin(
  first: string,
  prefixes: readonly string[],
  maxBytes: number,
  signal: AbortSignal,
): Promise<Resolved> {
  const arrived = await follow(first, async (url: string): Promise<Response | Refusal> => {
    if (prefixes.some((prefix: string): boolean => isBelow(url, prefix)))
      return fetch(url, { redirect: "manual", signal });
    return { refused: `${redirected(first, url)} is not in the allow list` };
  });
  if ("refused" in arrived) return arrived;
  const { response, url } = arrived;
  const content = await bodyOf(response, maxBytes);
  if (content === null) return { refused: `${url} is larger than ${maxBytes} bytes; raise the maxBytes option` };
  return { content, url, encoding: encodingIn(response.headers.get("content-type") ?? "") };
}

import { encodingOfContentType } from "../base/input/content-type";
import { describeError } from "../base/messages/wording";
import type { Refusal } from "./answers";
import { describeRedirect, followRedirects, readBody, timeoutSignal, WEB_URL } from "./http";
import type { AsyncResolver } from "./types";
import { isBelow, resolveUrl } from "./url";

/** Options of `fetchResolver`. */
export interface FetchResolverOptions {
  /** The `http:` or `https:` URLs at or below which it may fetch, such as `https://example.org/dtd/`. */
  readonly allow: readonly string[];
  /** The time limit for one entity, redirects and body included, in milliseconds. Default 30,000. */
  readonly timeout?: number;
  /** The size limit for one entity. Default 16 MiB. */
  readonly maxBytes?: number;
}

/** A resolver for `parseAsync` that fetches entities from the places in `allow`, and from nowhere else. */
export function fetchResolver(options: FetchResolverOptions): AsyncResolver {
  const { allow, timeout = 30_000, maxBytes = 16 * 1024 * 1024 } = { ...options };
  if (!Array.isArray(allow)) throw new TypeError("fetchResolver needs allow, a list of URL prefixes");
  if (!(timeout > 0 && maxBytes > 0)) throw new RangeError("timeout and maxBytes must be positive numbers");
  const prefixes = allow.map((prefix: string) => {
    const url = resolveUrl(prefix, null);
    if (url !== null && WEB_URL.test(url)) return url;
    throw new TypeError(`allow holds "${prefix}", which is not an http or https URL`);
  });

  return async ({ url: firstUrl, signal: userSignal }) => {
    if (firstUrl === null || !WEB_URL.test(firstUrl)) return null;
    const timeLimit = timeoutSignal(timeout);
    try {
      const signal = userSignal ? AbortSignal.any([userSignal, timeLimit]) : timeLimit;
      const result = await followRedirects<Refusal>(firstUrl, (url) =>
        prefixes.some((prefix) => isBelow(url, prefix))
          ? fetch(url, { redirect: "manual", signal })
          : { refused: `${describeRedirect(firstUrl, url)} is not in the allow list` },
      );
      if ("refused" in result) return result;
      const { response, url } = result;
      const content = await readBody(response, maxBytes);
      if (content === null) return { refused: `${url} is larger than ${maxBytes} bytes; raise the maxBytes option` };
      return { content, url, encoding: encodingOfContentType(response.headers.get("content-type") ?? "") };
    } catch (error) {
      userSignal?.throwIfAborted();
      const problem = timeLimit.aborted
        ? `did not arrive within ${timeout} ms; raise the timeout option`
        : `could not be fetched: ${describeError((error as Error).cause ?? error)}`;
      return { refused: `${firstUrl} ${problem}` };
    }
  };
}

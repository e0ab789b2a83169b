import { encodingIn } from "../input/content-type";
import { describeError, hex, quoteIdentifier } from "../text/wording";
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

const WEB_URL = /^https?:/;
// The statuses that redirect, and how often, are those of the Fetch standard.
const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 20;
/** The standard calls these "ok", but they bring no body, or a part of one. */
const NOT_WHOLE = [204, 205, 206];
const LONGEST_TIMER = 2 ** 31 - 1;

/** A resolver for `parseAsync` that fetches entities from the places in `allow`, and from nowhere else. */
export function fetchResolver(options: FetchResolverOptions): AsyncResolver {
  const { allow, timeout = 30_000, maxBytes = 16 * 1024 * 1024 } = { ...options };
  if (!Array.isArray(allow)) throw new TypeError("fetchResolver needs allow, a list of URL prefixes");
  if (!(timeout > 0 && maxBytes > 0)) throw new RangeError("timeout and maxBytes must be positive numbers");
  const prefixes = allow.map(normalizePrefix);

  return async ({ url, signal }: EntityRequest): Promise<Resolved> => {
    if (url === null || !WEB_URL.test(url)) return null;
    const timer = AbortSignal.timeout(Math.min(Math.ceil(timeout), LONGEST_TIMER));
    try {
      return await follow(url, prefixes, maxBytes, signal === undefined ? timer : AbortSignal.any([signal, timer]));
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

async function follow(
  first: string,
  prefixes: readonly string[],
  maxBytes: number,
  signal: AbortSignal,
): Promise<Resolved> {
  let url = first;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    if (!prefixes.some((prefix: string): boolean => isBelow(url, prefix))) {
      return { refused: `${redirects === 0 ? url : `${first} redirects to ${url}, which`} is not in the allow list` };
    }
    const response = await fetch(url, { redirect: "manual", signal });
    if (response.ok && !NOT_WHOLE.includes(response.status)) return read(response, url, maxBytes);
    await response.body?.cancel();
    if (response.type === "opaqueredirect") return { refused: `${url} redirects, and a browser does not say where to` };
    const location = REDIRECTS.includes(response.status) ? response.headers.get("location") : null;
    if (location === null)
      return { refused: `${url} answered with HTTP ${response.status} ${response.statusText}`.trim() };
    // A header comes as one character for each byte, and servers send UTF-8.
    const target = resolveUrl(location.replace(/[\x80-\xff]/g, percentEncoded), url);
    if (target === null) return { refused: `${url} redirects to ${quoteIdentifier(location)}, which is no URL` };
    url = target;
  }
  return { refused: `${first} redirects more than ${MAX_REDIRECTS} times` };
}

function percentEncoded(byte: string): string {
  return `%${hex(byte.charCodeAt(0), 2)}`;
}

async function read(response: Response, url: string, maxBytes: number): Promise<Resolved> {
  const reader = (response.body as ReadableStream<Uint8Array<ArrayBuffer>> | null)?.getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for (let chunk = await reader?.read(); chunk?.done === false; chunk = await reader?.read()) {
    size += chunk.value.length;
    if (size > maxBytes) {
      await reader?.cancel();
      return { refused: `${url} is larger than ${maxBytes} bytes; raise the maxBytes option` };
    }
    chunks.push(chunk.value);
  }
  const encoding = encodingIn(response.headers.get("content-type") ?? "");
  return { content: new Uint8Array(await new Blob(chunks).arrayBuffer()), url, encoding };
}

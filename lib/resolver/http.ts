import { ByteBuilder } from "../base/collections/byte-builder";
import { hex, quoteIdentifier } from "../base/messages/wording";
import type { Refusal } from "./answers";
import { resolveUrl } from "./url";

export const WEB_URL = /^https?:/;
// The redirect statuses and the limit on redirects are those of the Fetch standard.
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 20;
/** The standard calls these "ok", but they have no body, or only a part of it. */
const INCOMPLETE_STATUSES = [204, 205, 206];
/** A longer timer would fire at once. */
const MAX_TIMER_MILLISECONDS = 2 ** 31 - 1;

/**
 * Follows redirects by hand, so that the caller can check each URL before it is requested. `get` requests one URL
 * without following redirects. If it returns anything but a `Response`, that is the result. A successful response comes
 * with the URL that the redirects led to.
 */
export async function followRedirects<T extends object>(
  firstUrl: string,
  get: (url: string) => Promise<Response | T> | T,
): Promise<{ response: Response; url: string } | Refusal | T> {
  let url = firstUrl;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await get(url);
    if (!isResponse(response)) return response;
    if (response.ok && !INCOMPLETE_STATUSES.includes(response.status)) return { response, url };
    await response.body?.cancel();
    if (response.type === "opaqueredirect") return { refused: `${url} redirects, and a browser does not say where to` };
    const location = REDIRECT_STATUSES.includes(response.status) ? response.headers.get("location") : null;
    if (location === null)
      return { refused: `${url} answered with HTTP ${response.status} ${response.statusText}`.trim() };
    // A header value has one character for each byte, but servers send UTF-8.
    const escaped = location.replace(/[\x80-\xff]/g, (byte) => `%${hex(byte.charCodeAt(0), 2)}`);
    const target = resolveUrl(escaped, url);
    if (target === null) return { refused: `${url} redirects to ${quoteIdentifier(location)}, which is no URL` };
    url = target;
  }
  return { refused: `${firstUrl} redirects more than ${MAX_REDIRECTS} times` };
}

/** `instanceof` would miss a `Response` from another realm or from a mock. */
function isResponse(answer: object): answer is Response {
  return "status" in answer;
}

/** Returns the subject of a message about `url`, which a request for `firstUrl` has led to. */
export function describeRedirect(firstUrl: string, url: string): string {
  return url === firstUrl ? url : `${firstUrl} redirects to ${url}, which`;
}

export function timeoutSignal(milliseconds: number): AbortSignal {
  return AbortSignal.timeout(Math.min(Math.ceil(milliseconds), MAX_TIMER_MILLISECONDS));
}

/** Returns null, and stops the download, as soon as the body exceeds `maxBytes`. */
export async function readBody(response: Response, maxBytes: number): Promise<Uint8Array | null> {
  const reader = (response.body as ReadableStream<Uint8Array> | null)?.getReader();
  const body = new ByteBuilder();
  for (let chunk = await reader?.read(); chunk?.done === false; chunk = await reader?.read()) {
    if (body.length + chunk.value.length > maxBytes) {
      await reader?.cancel();
      return null;
    }
    body.append(chunk.value);
  }
  return body.bytes.slice();
}

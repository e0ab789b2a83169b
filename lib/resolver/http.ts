import { hex, quoteIdentifier } from "../base/text/wording";
import type { Refusal } from "./answers";
import { resolveUrl } from "./url";

export const WEB_URL = /^https?:/;
// The statuses that redirect, and how often, are those of the Fetch standard.
const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 20;
/** The standard calls these "ok", but they bring no body, or a part of one. */
const NOT_WHOLE = [204, 205, 206];
const LONGEST_TIMER = 2 ** 31 - 1;

/** The response with a whole body at the end of some redirects. */
export interface Arrival {
  readonly response: Response;
  readonly url: string;
}

/** `get` asks for one URL and follows no redirect. Whatever else it gives is the result. */
export async function follow<T extends object>(
  first: string,
  get: (url: string) => Promise<Response | T>,
): Promise<Arrival | Refusal | T> {
  let url = first;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await get(url);
    if (!isResponse(response)) return response;
    if (response.ok && !NOT_WHOLE.includes(response.status)) return { response, url };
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

/** That of another realm or of a mock fails `instanceof`. */
function isResponse(answer: object): answer is Response {
  return "status" in answer;
}

/** The subject of a sentence about `url`, which a request for `first` has led to. */
export function redirected(first: string, url: string): string {
  return url === first ? url : `${first} redirects to ${url}, which`;
}

export function timerFor(milliseconds: number): AbortSignal {
  return AbortSignal.timeout(Math.min(Math.ceil(milliseconds), LONGEST_TIMER));
}

function percentEncoded(byte: string): string {
  return `%${hex(byte.charCodeAt(0), 2)}`;
}

/** Null if it has more than `maxBytes`. */
export async function bodyOf(response: Response, maxBytes: number): Promise<Uint8Array | null> {
  const reader = (response.body as ReadableStream<Uint8Array<ArrayBuffer>> | null)?.getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for (let chunk = await reader?.read(); chunk?.done === false; chunk = await reader?.read()) {
    size += chunk.value.length;
    if (size > maxBytes) {
      await reader?.cancel();
      return null;
    }
    chunks.push(chunk.value);
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

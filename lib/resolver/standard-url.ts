import type * as WhatwgUrl from "whatwg-url";
import { isPlainUrl, platformUrl } from "./platform-url";

/**
 * Resolves a reference as the URL Standard says, or returns null. Versions of Node differ on unusual URLs, so those go
 * through whatwg-url. Bundles for browsers replace this module with `standard-url.browser`.
 */
export function standardUrl(reference: string, base: string | undefined): string | null {
  // whatwg-url takes longer to load than a small document takes to validate, so plain cases go without it.
  if (isPlainUrl(reference) && isPlainUrl(base ?? "")) return platformUrl(reference, base)?.href ?? null;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
  const { parseURL, serializeURL } = require("whatwg-url") as typeof WhatwgUrl;
  const baseURL = base === undefined ? undefined : isPlainUrl(base) ? plainUrlRecord(base) : parseURL(base);
  const url = baseURL === null ? null : parseURL(reference, { baseURL });
  return url === null ? null : serializeURL(url);
}

/**
 * Returns what `parseURL` would for a plain URL, far more quickly. A document can have one long base parsed again for
 * each entity, and the parser's budget charges a plain URL only its length.
 */
function plainUrlRecord(plain: string): WhatwgUrl.URLRecord | null {
  const url = platformUrl(plain, undefined);
  return (
    url && {
      scheme: url.protocol.slice(0, -1),
      username: "",
      password: "",
      host: url.hostname,
      port: url.port === "" ? null : Number(url.port),
      path: url.pathname.slice(1).split("/"),
      query: /^[^#?]*\?([^#]*)/.exec(url.href)?.[1] ?? null,
      fragment: null,
    }
  );
}

import type * as WhatwgUrl from "whatwg-url";
import { describeError } from "../base/text/wording";
import { isPlain, platformUrl } from "./platform-url";

/** What the URL Standard makes of a reference, or null. Bundles for browsers take `standard-url.browser` instead. */
export function standardUrl(reference: string, base: string | undefined): string | null {
  // whatwg-url takes longer to load than a small document takes to validate, so plain cases go without it.
  if (isPlain(reference) && isPlain(base ?? "")) return platformUrl(reference, base)?.href ?? null;
  const { parseURL, serializeURL } = loadWhatwgUrl();
  const baseURL = base === undefined ? undefined : isPlain(base) ? recordOf(base) : parseURL(base);
  const url = baseURL === null ? null : parseURL(reference, { baseURL });
  return url === null ? null : serializeURL(url);
}

function loadWhatwgUrl(): typeof WhatwgUrl {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first need, as said above
    return require("whatwg-url") as typeof WhatwgUrl;
  } catch (cause) {
    const [reason] = describeError(cause).split("\n", 1);
    throw new Error(`the package whatwg-url cannot be loaded (${reason}); install xmlvet again`, { cause });
  }
}

/** A plain URL as whatwg-url would parse it, which the platform does far more quickly. */
function recordOf(plain: string): WhatwgUrl.URLRecord | null {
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

import { platformUrl } from "./platform-url";

/** A page goes by its browser's own URL parser, as its requests do, and so saves the 74 kB of whatwg-url. */
export function standardUrl(reference: string, base: string | undefined): string | null {
  return platformUrl(reference, base)?.href ?? null;
}

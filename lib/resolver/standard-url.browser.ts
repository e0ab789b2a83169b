import { platformUrl } from "./platform-url";

/** A page uses its browser's URL parser, as its requests do. That saves the 74 kB of whatwg-url. */
export function standardUrl(reference: string, base: string | undefined): string | null {
  return platformUrl(reference, base)?.href ?? null;
}

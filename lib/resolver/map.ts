import { normalizePublicId } from "../base/characters/normalize";
import { isByNamespace } from "./answers";
import type { Resolver } from "./types";
import { resolveReference } from "./url";

interface MapEntry {
  readonly key: string;
  readonly content: string | Uint8Array;
}

/**
 * A resolver for entities that are already in memory. Keys are public identifiers, URLs or relative paths. A
 * relative identifier resolves against the key of the entity that holds it, so a DTD in modules needs no `url`.
 */
export function mapResolver(
  entries: Readonly<Record<string, string | Uint8Array>> | Iterable<readonly [string, string | Uint8Array]>,
): Resolver {
  const byPublicId = new Map<string, MapEntry>();
  const byUrl = new Map<string, MapEntry>();
  for (const [key, content] of Symbol.iterator in entries ? entries : Object.entries(entries)) {
    byPublicId.set(normalizePublicId(key), { key, content });
    byUrl.set(resolveReference(key, null), { key, content });
  }

  return (request) => {
    const { publicId, systemId, baseUrl, url } = request;
    const entityUrl = url ?? resolveReference(systemId, isByNamespace(request) ? null : baseUrl);
    const publicEntry = publicId === null ? undefined : byPublicId.get(publicId);
    if (publicEntry !== undefined) return { content: publicEntry.content, url: entityUrl };
    const entry = byUrl.get(entityUrl) ?? byUrl.get(resolveReference(systemId, null));
    return entry === undefined ? null : { content: entry.content, url: entry.key };
  };
}

// Section numbers are those of OASIS XML Catalogs 1.1.

import { normalizePublicId } from "../../base/characters/normalize";
import type { EntityRequest } from "../../resolver/types";

/** The normalised identifiers that are looked up in a catalog. */
export interface CatalogQuery {
  /** Which entries `systemIds` are matched with. */
  readonly kind: "system" | "uri";
  readonly publicId: string | null;
  /** The system identifier as written, then as an absolute URL if that differs. Empty if there is none. */
  readonly systemIds: readonly string[];
}

const URN = /^urn:publicid:/i;
const URN_TRANSCRIPTIONS: Readonly<Record<string, string>> = { "+": " ", ":": "//", ";": "::" };

/** 6.3: escapes the characters that a URI cannot hold. */
export function normalizeSystemId(id: string): string {
  return id.replace(/[^!#-;=?-[\]_a-z~]+/g, (run) => encodeURIComponent(run.replace(/\p{Cs}/gu, "\ufffd")));
}

/** 6.2 and 6.4: a public identifier may be wrapped as a URN. */
export function unwrapPublicId(id: string): string {
  if (!URN.test(id)) return normalizePublicId(id);
  const transcribe = (part: string): string => URN_TRANSCRIPTIONS[part] ?? decodeURIComponent(part);
  return normalizePublicId(id.replace(URN, "").replace(/[+:;]|%(2[B357F]|3[ABF])/gi, transcribe));
}

/** 7.1.1: a system identifier that is such a URN is dropped, and serves as the public identifier if there is none. */
export function externalIdQuery(request: EntityRequest): CatalogQuery {
  const { publicId, systemId } = request;
  const unwrapped = publicId === null ? null : unwrapPublicId(publicId);
  if (URN.test(systemId)) return { kind: "system", publicId: unwrapped ?? unwrapPublicId(systemId), systemIds: [] };
  return { kind: "system", publicId: unwrapped, systemIds: uriQuery(request).systemIds };
}

/** 7.2.1: the query for the entries that map URIs. */
export function uriQuery({ systemId, url }: Pick<EntityRequest, "systemId" | "url">): CatalogQuery {
  const spellings = new Set([systemId, url ?? systemId].map(normalizeSystemId));
  return { kind: "uri", publicId: null, systemIds: [...spellings] };
}

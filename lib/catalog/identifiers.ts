import { normalizePublicId } from "../input/normalize";

/** What a catalog is asked about. */
export interface Query {
  readonly publicId: string | null;
  /** The system identifier as written and then as an absolute URL, where that differs; or none. */
  readonly systemIds: readonly string[];
}

const URN = /^urn:publicid:/i;
const URN_TRANSCRIPTIONS: Readonly<Record<string, string>> = { "+": " ", ":": "//", ";": "::" };

/** 6.3: escapes the characters that a URI cannot hold. */
export function normalizeSystemId(id: string): string {
  return id.replace(/[^!#-;=?-[\]_a-z~]/gu, (character: string): string =>
    encodeURIComponent(character.replace(/\p{Cs}/u, "\ufffd")),
  );
}

/** 6.2 and 6.4: a public identifier may be wrapped as a URN. */
export function unwrapPublicId(id: string): string {
  if (!URN.test(id)) return normalizePublicId(id);
  const transcribe = (part: string): string => URN_TRANSCRIPTIONS[part] ?? decodeURIComponent(part);
  return normalizePublicId(id.replace(URN, "").replace(/[+:;]|%(2[B357F]|3[ABF])/gi, transcribe));
}

/** 7.1.1: a system identifier that wraps a public one stands for it, unless there is a public identifier already. */
export function queryFor(publicId: string | null, systemId: string, url: string | null): Query {
  const unwrapped = publicId === null ? null : unwrapPublicId(publicId);
  if (URN.test(systemId)) return { publicId: unwrapped ?? unwrapPublicId(systemId), systemIds: [] };
  return { publicId: unwrapped, systemIds: [...new Set([systemId, url ?? systemId].map(normalizeSystemId))] };
}

import { parse } from "../../parser/parse";
import { XmlError } from "../../base/diagnostics/diagnostic";
import type { Content } from "../../resolver/answers";
import { platformUrl } from "../../resolver/platform-url";
import { hostOf, locate } from "../../resolver/url";
import { tag } from "../../base/text/wording";
import type { Element } from "../../tree/types";
import { normalizeSystemId, unwrapPublicId } from "./identifiers";

const NAMESPACE = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/** For each kind of entry, the attribute that it matches by and the attribute that it leads to. */
const ENTRY_ATTRIBUTES = {
  system: ["systemId", "uri"],
  rewriteSystem: ["systemIdStartString", "rewritePrefix"],
  systemSuffix: ["systemIdSuffix", "uri"],
  delegateSystem: ["systemIdStartString", "catalog"],
  public: ["publicId", "uri"],
  delegatePublic: ["publicIdStartString", "catalog"],
  uri: ["name", "uri"],
  rewriteURI: ["uriStartString", "rewritePrefix"],
  uriSuffix: ["uriSuffix", "uri"],
  delegateURI: ["uriStartString", "catalog"],
  nextCatalog: [null, "catalog"],
} as const;

export type EntryKind = keyof typeof ENTRY_ATTRIBUTES;

interface Scope {
  readonly base: string;
  readonly prefersPublic: boolean;
}

export interface CatalogEntry extends Scope {
  readonly key: string;
  /** As written. */
  readonly target: string;
  /** `target` against `base`. Most entries are never used, so it is worked out only when one is. */
  url?: string;
}

/** By kind, and in document order. */
export type Entries = Readonly<Record<EntryKind, CatalogEntry[]>>;

/** One catalog file. */
export interface Catalog {
  readonly url: string;
  readonly entries: Entries;
  /** What is wrong with each entry that was left out, as the rest of a sentence that names the catalog. */
  readonly faults: readonly string[];
}

/** Reads an OASIS catalog, or says what is wrong with it. Its own DTD is never asked for. */
export function readCatalog({ content, encoding }: Content, url: string): Catalog | string {
  let root: Element;
  try {
    root = parse(content, { url, encoding, keepUnreadEntities: true }).documentElement;
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const { location, message } = error.diagnostic;
    return `is not well formed (line ${location.line}: ${message})`;
  }
  // The catalog DTD supplies the namespace as a default, so a catalog that relies on it has none here.
  const namespace = root.namespaceURI === null && root.ownerDocument?.doctype ? null : NAMESPACE;
  if (root.localName !== "catalog" || root.namespaceURI !== namespace) {
    return `is not an OASIS catalog, whose root is <catalog xmlns="${NAMESPACE}">`;
  }

  const entries: Entries = {
    system: [],
    rewriteSystem: [],
    systemSuffix: [],
    delegateSystem: [],
    public: [],
    delegatePublic: [],
    uri: [],
    rewriteURI: [],
    uriSuffix: [],
    delegateURI: [],
    nextCatalog: [],
  };
  const faults: string[] = [];
  const pending: [Element, Scope][] = [[root, { base: url, prefersPublic: true }]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [element, outer] = next;
    if (element.namespaceURI !== namespace || (namespace === null && element.prefix !== null)) continue;
    const scope = scopeOf(element, outer);
    if (element === root || element.localName === "group") {
      for (const child of element.children.toReversed()) pending.push([child, scope]);
    } else {
      const fault = addEntry(entries, element, scope);
      if (fault !== null) faults.push(`has a ${tag(element.localName)} ${fault} on line ${element.location.line}`);
    }
  }
  return { url, entries, faults };
}

/** Null, or what keeps the element from being an entry. */
function addEntry(entries: Entries, element: Element, scope: Scope): string | null {
  const kind = element.localName;
  if (!isEntryKind(kind)) return "that is no kind of entry";
  const [keyName, targetName] = ENTRY_ATTRIBUTES[kind];
  const key = keyName === null ? "" : element.getAttribute(keyName);
  const target = element.getAttribute(targetName);
  if (key === null || target === null) return `without ${key === null ? keyName : targetName}`;
  // An empty prefix is the catalog's own URL, which a rewrite can build on.
  if (target === "" && targetName !== "rewritePrefix") return `whose ${targetName} is empty`;
  if (hostOf(target) !== "" && platformUrl(target, "file:///") === null) return `whose ${targetName} is no URL`;
  entries[kind].push({
    ...scope,
    key: keyName?.startsWith("public") ? unwrapPublicId(key) : normalizeSystemId(key),
    target,
  });
  return null;
}

function isEntryKind(name: string): name is EntryKind {
  return Object.hasOwn(ENTRY_ATTRIBUTES, name);
}

function scopeOf(element: Element, outer: Scope): Scope {
  const base = element.getAttribute("xml:base");
  const prefer = element.getAttribute("prefer");
  return {
    base: base === null ? outer.base : locate(base, outer.base),
    prefersPublic: prefer === null ? outer.prefersPublic : prefer !== "system",
  };
}

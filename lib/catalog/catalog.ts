import { XmlError } from "../diagnostics/diagnostic";
import { tag } from "../diagnostics/wording";
import { parse } from "../parser/parse";
import type { Content } from "../resolve/answers";
import { locate } from "../resolve/url";
import type { Element } from "../tree/types";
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

/** The entries of one catalog file, by kind and in document order. */
export type Catalog = Readonly<Record<EntryKind, CatalogEntry[]>>;

/** Reads an OASIS catalog, or says what is wrong with it. Its own DTD is never asked for. */
export function readCatalog({ content, encoding }: Content, url: string): Catalog | string {
  let root: Element;
  try {
    root = parse(content, { url, encoding }).documentElement;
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

  const catalog: Catalog = {
    system: [],
    rewriteSystem: [],
    systemSuffix: [],
    delegateSystem: [],
    public: [],
    delegatePublic: [],
    nextCatalog: [],
  };
  const pending: [Element, Scope][] = [[root, { base: url, prefersPublic: true }]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [element, outer] = next;
    if (element.namespaceURI !== namespace) continue;
    const scope = scopeOf(element, outer);
    const kind = element.localName;
    if (element === root || kind === "group") {
      for (const child of element.children.toReversed()) pending.push([child, scope]);
    } else if (isEntryKind(kind)) {
      const [keyName, targetName] = ENTRY_ATTRIBUTES[kind];
      const key = keyName === null ? "" : element.getAttribute(keyName);
      const target = element.getAttribute(targetName);
      if (key === null || target === null)
        return `has a ${tag(kind)} without ${key === null ? keyName : targetName} on line ${element.location.line}`;
      catalog[kind].push({
        ...scope,
        key: keyName?.startsWith("public") ? unwrapPublicId(key) : normalizeSystemId(key),
        target,
      });
    }
  }
  return catalog;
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

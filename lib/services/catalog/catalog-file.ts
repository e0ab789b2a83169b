import { XmlError } from "../../base/diagnostics/diagnostic";
import { tag } from "../../base/messages/wording";
import { parse } from "../../parser/parse";
import type { ResolvedContent } from "../../resolver/answers";
import { platformUrl } from "../../resolver/platform-url";
import { hostOf, resolveReference } from "../../resolver/url";
import type { Element } from "../../tree/types";
import { normalizeSystemId, unwrapPublicId } from "./identifiers";

const NAMESPACE = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/** For each kind of entry, the attribute that holds its key and the attribute that holds its target. */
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

type EntryKind = keyof typeof ENTRY_ATTRIBUTES;

/** What an entry inherits from `xml:base` and `prefer`, on its own element or an ancestor. */
interface InheritedSettings {
  readonly base: string;
  readonly prefersPublic: boolean;
}

export interface CatalogEntry extends InheritedSettings {
  readonly key: string;
  /** As written. */
  readonly target: string;
  /** `target` resolved against `base`. Most entries are never used, so `targetOf` sets this on first use. */
  url?: string;
}

/** The entries of one catalog by kind, each list in document order. */
type CatalogEntries = Readonly<Record<EntryKind, CatalogEntry[]>>;

/** One catalog file. */
export interface Catalog {
  readonly url: string;
  readonly entries: CatalogEntries;
  /** Why each faulty entry was left out, worded to follow "the catalog URL". */
  readonly faults: readonly string[];
}

/** Parses an OASIS catalog, without loading its DTD. A string result is a fault, worded to follow "the catalog URL". */
export function readCatalog({ content, encoding }: ResolvedContent, url: string): Catalog | string {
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

  const entries = Object.fromEntries(
    Object.keys(ENTRY_ATTRIBUTES).map((kind) => [kind, [] as CatalogEntry[]]),
  ) as CatalogEntries;
  const faults: string[] = [];
  const pending: [Element, InheritedSettings][] = [[root, { base: url, prefersPublic: true }]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [element, outer] = next;
    if (element.namespaceURI !== namespace || (namespace === null && element.prefix !== null)) continue;
    const settings = settingsOf(element, outer);
    if (element === root || element.localName === "group") {
      for (const child of element.children.toReversed()) pending.push([child, settings]);
    } else {
      const fault = addEntry(entries, element, settings);
      if (fault !== null) faults.push(`has a ${tag(element.localName)} ${fault} on line ${element.location.line}`);
    }
  }
  return { url, entries, faults };
}

/** Returns null once the entry is added, or else what is wrong with the element. */
function addEntry(entries: CatalogEntries, element: Element, settings: InheritedSettings): string | null {
  const kind = element.localName as EntryKind;
  if (!Object.hasOwn(ENTRY_ATTRIBUTES, kind)) return "that is no kind of entry";
  const [keyName, targetName] = ENTRY_ATTRIBUTES[kind];
  const key = keyName === null ? "" : element.getAttribute(keyName);
  const target = element.getAttribute(targetName);
  if (key === null || target === null) return `without ${key === null ? keyName : targetName}`;
  // An empty prefix is the catalog's own URL, which a rewrite can build on.
  if (target === "" && targetName !== "rewritePrefix") return `whose ${targetName} is empty`;
  if (hostOf(target) !== "" && platformUrl(target, "file:///") === null) return `whose ${targetName} is no URL`;
  entries[kind].push({
    ...settings,
    key: keyName?.startsWith("public") ? unwrapPublicId(key) : normalizeSystemId(key),
    target,
  });
  return null;
}

function settingsOf(element: Element, outer: InheritedSettings): InheritedSettings {
  const base = element.getAttribute("xml:base");
  const prefer = element.getAttribute("prefer");
  return {
    base: base === null ? outer.base : resolveReference(base, outer.base),
    prefersPublic: prefer === null ? outer.prefersPublic : prefer !== "system",
  };
}

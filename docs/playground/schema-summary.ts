import { type Element, parse, repair, XmlError } from "xmlvet";

const XSD_NAMESPACE = "http://www.w3.org/2001/XMLSchema";

/** What one file of a schema says of itself, which is enough to choose among schemas without compiling them. */
export interface SchemaSummary {
  /** Empty for no namespace. */
  readonly namespace: string;
  /** The names of its global elements. */
  readonly elements: readonly string[];
  /** The locations that it includes or redefines. */
  readonly includes: readonly string[];
  readonly imports: readonly string[];
}

const SUMMARIES = new WeakMap<Uint8Array, SchemaSummary>();

export function summaryOf(bytes: Uint8Array): SchemaSummary {
  // A schema stays with its documents while a tag is half typed. Otherwise they would seem to need none.
  const summary =
    SUMMARIES.get(bytes) ??
    summarize(rootOf(bytes) ?? rootOf(repair(bytes, { wellFormed: true, unsafe: true }).output));
  SUMMARIES.set(bytes, summary);
  return summary;
}

function rootOf(bytes: Uint8Array): Element | null {
  try {
    return parse(bytes, { keepUnreadEntities: true }).documentElement;
  } catch (error) {
    if (error instanceof XmlError) return null;
    throw error;
  }
}

function summarize(root: Element | null): SchemaSummary {
  const valuesOf = (attribute: string, ...names: string[]): string[] =>
    (root?.children ?? [])
      .filter(({ namespaceURI, localName }) => namespaceURI === XSD_NAMESPACE && names.includes(localName))
      .flatMap((child) => child.getAttribute(attribute)?.trim() ?? []);
  return {
    namespace: root?.getAttribute("targetNamespace")?.trim() ?? "",
    elements: valuesOf("name", "element"),
    includes: valuesOf("schemaLocation", "include", "redefine"),
    imports: valuesOf("schemaLocation", "import"),
  };
}

import { lowerBound } from "../diagnostics/search";
import { Kind } from "./rows";
import { attributeSetOf, attributesOf, type Tree, valueOf } from "./tree";

export const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";
export const XMLNS_NAMESPACE = "http://www.w3.org/2000/xmlns/";

/** The prefix of a name, or "" if it has none or is not a qualified name. */
export function prefixOf(name: string): string {
  const colon = name.indexOf(":");
  return colon > 0 && colon < name.length - 1 && !name.includes(":", colon + 1) ? name.slice(0, colon) : "";
}

export function localNameOf(name: string): string {
  const prefix = prefixOf(name);
  return prefix === "" ? name : name.slice(prefix.length + 1);
}

/** The prefix that an attribute of this name binds: "" for the default namespace, null if it binds none. */
export function prefixDeclaredBy(name: string): string | null {
  if (name === "xmlns") return "";
  return name.startsWith("xmlns:") && prefixOf(name) !== "" ? localNameOf(name) : null;
}

/** The bindings of one prefix through the document: `uris[i]` holds from `rows[i]` on. */
interface Timeline {
  readonly rows: number[];
  readonly uris: (string | null)[];
}

interface OpenBinding {
  readonly timeline: Timeline;
  readonly endRow: number;
  readonly hidden: string | null;
}

/** Tells what a prefix means at any row, in time that does not grow with the depth of the row. */
export class Namespaces {
  readonly #timelines = new Map<string, Timeline>();
  readonly #open: OpenBinding[] = [];

  constructor(tree: Tree) {
    const { table } = tree;
    const isDeclaration = table.names.map((name: string): boolean => prefixDeclaredBy(name) !== null);
    const hasDefault: (boolean | undefined)[] = table.names.map((): undefined => undefined);
    for (let row = 1; row < table.count; row++) {
      if (table.kind(row) !== Kind.Element) continue;
      const element = row;
      let declares = (hasDefault[table.nameId(element)] ??= defaultsDeclaration(tree, element));
      for (const end = table.afterAttributes(element); row + 1 < end; row++) {
        declares ||= isDeclaration[table.nameId(row + 1)];
      }
      if (declares) this.#bind(tree, element);
    }
    this.#closeBefore(table.count);
  }

  /** The namespace that `prefix` is bound to at `row`; "" asks for the default namespace. */
  lookup(prefix: string, row: number): string | null {
    if (prefix === "xml") return XML_NAMESPACE;
    const timeline = this.#timelines.get(prefix);
    return timeline === undefined ? null : timeline.uris[lowerBound(timeline.rows, row + 1) - 1];
  }

  ofAttribute(name: string, row: number): string | null {
    if (prefixDeclaredBy(name) !== null) return XMLNS_NAMESPACE;
    const prefix = prefixOf(name);
    return prefix === "" ? null : this.lookup(prefix, row);
  }

  #bind(tree: Tree, element: number): void {
    this.#closeBefore(element);
    for (const attribute of attributesOf(tree, element)) {
      const prefix = prefixDeclaredBy(attribute.name);
      if (prefix === null) continue;
      let timeline = this.#timelines.get(prefix);
      if (timeline === undefined) this.#timelines.set(prefix, (timeline = { rows: [0], uris: [null] }));
      this.#open.push({ timeline, endRow: tree.table.after(element), hidden: timeline.uris.at(-1) ?? null });
      timeline.rows.push(element);
      timeline.uris.push(valueOf(tree, attribute) || null);
    }
  }

  #closeBefore(row: number): void {
    for (let last = this.#open.at(-1); last !== undefined && last.endRow <= row; last = this.#open.at(-1)) {
      last.timeline.rows.push(last.endRow);
      last.timeline.uris.push(last.hidden);
      this.#open.pop();
    }
  }
}

function defaultsDeclaration(tree: Tree, element: number): boolean {
  const defaults = attributeSetOf(tree, element)?.defaulted ?? [];
  return defaults.some(({ name }: { name: string }): boolean => prefixDeclaredBy(name) !== null);
}

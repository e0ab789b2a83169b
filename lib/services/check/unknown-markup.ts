import { lowerBound } from "../../base/collections/binary-search";
import type { Finding } from "../../base/diagnostics/finding";
import type { Source } from "../../base/text/source";
import type { XmlSchema } from "../../schema/types";
import { XSD_NAMESPACE, XSI_NAMESPACE } from "../../schema/xsd/names";
import { localNameOf, type Namespace, Namespaces, XMLNS_NAMESPACE } from "../../tree/namespaces";
import { Kind } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import type { Damage } from "../../validator/advisor";

/** Ranges of one text that do not overlap, in order. */
interface Ranges {
  readonly starts: number[];
  readonly ends: number[];
}

/**
 * While one of a document's schemas is missing, nobody can judge an element, an attribute or an `xsi:type` from a
 * namespace that the others lack: a wildcard or a substitution group may let it in. So such markup counts as damaged,
 * on top of what recovery has guessed at, and the validator reports nothing that may follow from it.
 */
export class UnknownMarkup implements Damage {
  /** Whether the document has any such markup so far. */
  isUsed: boolean = false;
  readonly #known: ReadonlySet<string | null>;
  /** The outermost elements and attributes that cannot be judged. */
  #rows: number[] = [];
  /** The elements with a child whose name is unknown. */
  #parents = new Set<number>();
  #ranges: Map<Source, Ranges> | null = null;
  #next: number = 1;

  constructor(
    private readonly tree: Tree,
    schema: XmlSchema,
    /** The namespaces of the missing schemas. Those may import others, so any unknown namespace may be theirs. */
    private readonly missing: ReadonlySet<string | null>,
    private readonly ofSyntax: Damage,
  ) {
    this.#known = new Set([...schema.namespaces, XSD_NAMESPACE, XSI_NAMESPACE, XMLNS_NAMESPACE]);
    tree.onCut?.((cut) => {
      const moved = (rows: Iterable<number>): number[] =>
        [...rows].flatMap((row) => (cut.keeps(row) ? cut.row(row) : []));
      [this.#rows, this.#parents] = [moved(this.#rows), new Set(moved(this.#parents))];
      this.#next = cut.row(this.#next);
    });
  }

  get hasAny(): boolean {
    return this.ofSyntax.hasAny;
  }

  get mayHideIds(): boolean {
    return this.isUsed || this.ofSyntax.mayHideIds;
  }

  doubts(element: number, name: string): boolean {
    return this.#parents.has(element) || this.ofSyntax.doubts(element, name);
  }

  covers(finding: Pick<Finding, "span"> & Partial<Finding>): boolean {
    if (this.ofSyntax.covers(finding)) return true;
    // No fault is hidden that says that the check was cut short.
    if (!this.isUsed || finding.code === "validation-limit-exceeded") return false;
    if (finding.code === "dangling-keyref") return true;
    const { source, start } = finding.span;
    const { starts = [], ends = [] } = (this.#ranges ??= this.#findRanges()).get(source) ?? {};
    const index = lowerBound(starts, start + 1) - 1;
    return index >= 0 && start < ends[index];
  }

  /** Looks at the rows that are new. Call it before they are validated. */
  advance(): void {
    const { table } = this.tree;
    const first = this.#next;
    this.#next = table.count;
    this.#ranges = null;
    if (this.missing.size === 0) return;
    const namespaces = new Namespaces(this.tree).advance(table.count);
    const last = this.#rows.at(-1);
    for (let row = last === undefined ? first : Math.max(first, table.after(last)); row < table.count; row++) {
      if (!table.isElement(row)) continue;
      const hasUnknownName = this.#isUnknown(namespaces.ofElement(table.name(row), row));
      if (hasUnknownName) this.#parents.add(table.parent(row));
      const attributes: number[] = [];
      let hasUnknownType = false;
      for (let each = row + 1; each < table.count && table.kind(each) === Kind.Attribute; each++) {
        const namespace = namespaces.ofAttribute(table.name(each), each);
        if (namespace?.uri === XSI_NAMESPACE && localNameOf(table.name(each)) === "type")
          hasUnknownType = this.#isUnknown(namespaces.ofElement(table.value(each).trim(), each));
        else if (namespace !== null && this.#isUnknown(namespace)) attributes.push(each);
      }
      for (const each of hasUnknownName || hasUnknownType ? [row] : attributes) this.#rows.push(each);
      if (hasUnknownName || hasUnknownType) row = Math.max(row, table.after(row) - 1);
    }
    this.isUsed ||= this.#rows.length > 0;
  }

  /** A name without a namespace is most often a local one of a known schema. An unbound prefix is a fault anyway. */
  #isUnknown(namespace: Namespace | null | undefined): boolean {
    return namespace === null ? this.missing.has("") : namespace !== undefined && !this.#known.has(namespace.uri);
  }

  #findRanges(): Map<Source, Ranges> {
    const { table } = this.tree;
    const bySource = new Map<Source, Ranges>();
    for (const { source, start, end } of this.#rows.map((row) => table.span(row)).sort((a, b) => a.start - b.start)) {
      const ranges = bySource.get(source) ?? { starts: [], ends: [] };
      bySource.set(source, ranges);
      ranges.starts.push(start);
      // An element that is still open has no end yet.
      ranges.ends.push(end > start ? end : Infinity);
    }
    return bySource;
  }
}

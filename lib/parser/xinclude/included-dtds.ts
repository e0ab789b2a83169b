import { declaredAt, type Finding } from "../../base/diagnostics/finding";
import { quote } from "../../base/messages/wording";
import type { Span } from "../../base/text/source";
import { resolveReference } from "../../resolver/url";
import type { Declarations, EntityDecl, FaultEntry } from "../../schema/dtd/declarations";
import { attributeDeclOf, defaultsOf, defaultValueOf, markedValueOf } from "../../tree/attributes";
import type { SkippedReference, Tree } from "../../tree/tree";
import { Size } from "../budget";
import { invalidInclude } from "./include-element";
import type { Resources } from "./resources";

/**
 * The result has only the outermost document's DTD. This class preserves the effects of the included documents' DTDs.
 */
export class IncludedDtds {
  readonly skipped: SkippedReference[] = [];
  /** The unparsed entities that attributes of included elements refer to. */
  readonly entities = new Map<string, EntityDecl>();
  readonly #withReportedGap = new Set<Declarations>();

  constructor(
    private readonly resources: Resources,
    private readonly dtd: Declarations | null,
  ) {}

  /** Adds to `attributes` the defaults of an element that the result's DTD would not supply. */
  addDefaults(from: Tree, element: number, attributes: Map<string, string>): void {
    const { table } = from;
    const defaults = defaultsOf(from, element, table.afterAttributes(element));
    this.resources.spend(defaults.length, () => table.tagName(element));
    for (const { name, defaultValue } of defaults) {
      if (
        defaultValue !== null &&
        defaultValue !== defaultValueOf(this.dtd, table.name(element), name) &&
        !attributes.has(name)
      )
        attributes.set(name, defaultValue);
    }
  }

  /** Returns an attribute's value if its declared type changes the value, and registers any entities that it names. */
  typedValue(from: Tree, row: number): string | undefined {
    const { table, dtd } = from;
    const name = table.name(row);
    const type = attributeDeclOf(from, table.parent(row), name)?.type ?? "CDATA";
    if (type === "CDATA") return undefined;
    const value = markedValueOf(from, { name, row, defaultedBy: null });
    for (const each of type === "ENTITY" || type === "ENTITIES" ? value.split(" ") : []) {
      const entity = dtd?.general.get(each);
      if (entity?.notationName != null) this.addEntity(entity, table.span(row));
    }
    return value === table.value(row) ? undefined : value;
  }

  /** 4.5.1 Unparsed Entities */
  addEntity(entity: EntityDecl, span: Span): void {
    const other = this.entities.get(entity.name) ?? this.dtd?.general.get(entity.name);
    if (other?.notationName == null) {
      this.entities.set(entity.name, entity);
    } else if (!isSameEntity(entity, other)) {
      const message = `another part of the document has a different unparsed entity ${quote(other.name)}; rename one of them`;
      this.resources.report({ ...invalidInclude(span, message), related: declaredAt(other) });
    }
  }

  /** An unread part of an included document's DTD is reported once, at the first reference that may have needed it. */
  addSkipped(from: Tree, reference: SkippedReference, row: number): void {
    this.resources.p.keep(Size.SkippedReference);
    const dtd = reference.dtd ?? (from.dtd === this.dtd ? undefined : (from.dtd ?? undefined));
    const unread = reference.unread ?? (dtd?.isComplete === false ? this.#unreportedGap(dtd) : null);
    this.skipped.push({ ...reference, row, dtd, unread });
  }

  #unreportedGap(dtd: Declarations): Finding | null {
    if (this.#withReportedGap.has(dtd)) return null;
    this.#withReportedGap.add(dtd);
    return dtd.entries.find((entry): entry is FaultEntry => entry.kind === "gap")?.finding ?? null;
  }
}

function isSameEntity(a: EntityDecl, b: EntityDecl): boolean {
  const [first, second] = [a, b].map(({ systemId, baseUrl }) => resolveReference(systemId ?? "", baseUrl));
  const isSameFile = a.systemId === b.systemId || first === second;
  return isSameFile && a.publicId === b.publicId && a.notationName === b.notationName;
}

import { declaredAt, type Finding } from "../../base/diagnostics/finding";
import type { CompiledDtd } from "../../schema/dtd/compiled";
import type { Declarations, EntityDecl, Entry, Fault } from "../../schema/dtd/declarations";
import { Size } from "../budget";
import { locate } from "../../resolver/url";
import type { Span } from "../../base/text/source";
import { quote } from "../../base/text/wording";
import { attributeSetOf, defaultsOf, markedValueOf, type SkippedReference, type Tree } from "../../tree/tree";
import { invalid } from "./include";
import type { Resources } from "./resources";

/** The result has one DTD. This keeps what those of the included documents have done to their nodes. */
export class IncludedDtds {
  readonly skipped: SkippedReference[] = [];
  /** The unparsed entities that included attributes name. */
  readonly entities = new Map<string, EntityDecl>();
  readonly #withReportedGap = new Set<Declarations>();

  constructor(
    private readonly resources: Resources,
    private readonly dtd: CompiledDtd | null,
  ) {}

  /** Adds the defaults of an element that the result's DTD would not give it. */
  addDefaults(from: Tree, element: number, attributes: Map<string, string>): void {
    const { table } = from;
    const declared = this.dtd?.declarations.attributes.get(table.name(element))?.byName;
    const defaults = defaultsOf(from, element, table.afterAttributes(element));
    this.resources.spend(defaults.length, (): Span => table.tagName(element));
    for (const { name, defaultValue } of defaults) {
      if (defaultValue !== null && declared?.get(name)?.defaultValue !== defaultValue && !attributes.has(name))
        attributes.set(name, defaultValue);
    }
  }

  /** The value of an attribute, if its type changes that. Takes in the entities that it names. */
  typedValue(from: Tree, row: number): string | undefined {
    const { table, dtd } = from;
    const name = table.name(row);
    const type = attributeSetOf(from, table.parent(row))?.byName.get(name)?.type ?? "CDATA";
    if (type === "CDATA") return undefined;
    const value = markedValueOf(from, { name, row, defaultedBy: null });
    for (const each of type === "ENTITY" || type === "ENTITIES" ? value.split(" ") : []) {
      const entity = dtd?.declarations.general.get(each);
      if (entity?.notationName != null) this.addEntity(entity, table.span(row));
    }
    return value === table.value(row) ? undefined : value;
  }

  /** 4.5.1 Unparsed Entities */
  addEntity(entity: EntityDecl, span: Span): void {
    const other = this.entities.get(entity.name) ?? this.dtd?.declarations.general.get(entity.name);
    if (other?.notationName == null) {
      this.entities.set(entity.name, entity);
    } else if (!isSameEntity(entity, other)) {
      const message = `another part of the document has a different unparsed entity ${quote(other.name)}; rename one of them`;
      this.resources.report({ ...invalid(span, message), related: declaredAt(other) });
    }
  }

  /** A gap in the DTD of an included document is reported once a reference may have needed what is missing. */
  addSkipped(from: Tree, reference: SkippedReference, row: number): void {
    this.resources.p.keep(Size.SkippedReference);
    const dtd = reference.dtd ?? (from.dtd === this.dtd ? undefined : from.dtd?.declarations);
    const unread = reference.unread ?? (dtd?.isComplete === false ? this.#unreportedGap(dtd) : null);
    this.skipped.push({ ...reference, row, dtd, unread });
  }

  #unreportedGap(dtd: Declarations): Finding | null {
    if (this.#withReportedGap.size === this.#withReportedGap.add(dtd).size) return null;
    return dtd.entries.find((entry: Entry): entry is Fault => entry.kind === "gap")?.finding ?? null;
  }
}

function isSameEntity(a: EntityDecl, b: EntityDecl): boolean {
  const [first, second] = [a, b].map(({ systemId, baseUrl }: EntityDecl): string => locate(systemId ?? "", baseUrl));
  const isSameFile = a.systemId === b.systemId || first === second;
  return isSameFile && a.publicId === b.publicId && a.notationName === b.notationName;
}

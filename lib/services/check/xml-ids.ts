import { collapseSpaces } from "../../base/characters/normalize";
import { StringMap } from "../../base/collections/string-map";
import type { Finding } from "../../base/diagnostics/finding";
import { startLocationOf } from "../../base/text/source";
import type { Schema } from "../../schema/schema";
import { Kind } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import { ElementTypes } from "../../validator/element-types";
import { duplicateId } from "../../validator/ids";
import { StoredIds } from "../../validator/stored-ids";

const XML_ID = "xml:id";

/** xml:id 1.0, section 4: that attribute is an ID, also where no DTD says so. */
export class XmlIdChecker {
  readonly #types: ElementTypes;
  #rows = new StringMap<number>();
  /** The IDs in discarded rows. */
  #stored: StoredIds | null = null;
  #nameId: number = -1;
  #namesSeen: number = 0;
  #next: number = 1;

  constructor(
    private readonly tree: Tree,
    /** The schema that the document is validated against. The IDs that it declares are left to the validator. */
    schema: Schema,
    private readonly report: (finding: Finding) => void,
  ) {
    this.#types = new ElementTypes(tree, schema);
    tree.onCut?.((cut) => {
      this.#rows.forEach((row, id) => {
        (this.#stored ??= new StoredIds()).add(id, startLocationOf(tree.table.startPoint(row)));
      });
      this.#rows = new StringMap();
      this.#next = cut.row(this.#next);
    });
  }

  /** Checks the attributes before the row `limit`. */
  advance(limit: number): void {
    const { table } = this.tree;
    const end = Math.min(limit, table.count);
    if (this.#nameId < 0) this.#nameId = table.names.indexOf(XML_ID, this.#namesSeen);
    this.#namesSeen = table.names.length;
    for (let row = this.#nameId < 0 ? end : this.#next; row < end; row++)
      if (table.nameId(row) === this.#nameId && table.kind(row) === Kind.Attribute) this.#define(row);
    this.#next = end;
  }

  #define(row: number): void {
    const { table } = this.tree;
    if (this.#types.of(table.parent(row)).attributes.byName.get(XML_ID)?.type.role === "id") return;
    const id = collapseSpaces(table.value(row));
    const firstRow = this.#rows.get(id);
    const first = firstRow === undefined ? (this.#stored?.placeOf(id) ?? null) : table.span(firstRow);
    if (first === null) this.#rows.set(id, row);
    else this.report(duplicateId(id, table.span(row), first));
  }
}

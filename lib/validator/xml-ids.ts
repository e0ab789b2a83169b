import type { Finding } from "../base/diagnostics/finding";
import type { Declarations } from "../schema/dtd/declarations";
import { collapseSpaces } from "../base/characters/normalize";
import { startOf } from "../base/text/source";
import { StringMap } from "../base/text/string-map";
import type { Cut } from "../tree/cut";
import { Kind } from "../tree/rows";
import type { NodeTable } from "../tree/table";
import { duplicateId } from "./ids";
import { StoredIds } from "./stored-ids";

const XML_ID = "xml:id";

/** xml:id 1.0, section 4: that attribute is an ID, also where no DTD says so. */
export class XmlIdChecker {
  #rows = new StringMap<number>();
  /** Those of the rows that have been cut. */
  #stored: StoredIds | null = null;
  #nameId: number = -1;
  #namesSeen: number = 0;
  #next: number = 1;

  constructor(
    private readonly table: NodeTable,
    /** The DTD that the document is validated against, if any. The IDs that it declares are left to the validator. */
    private readonly dtd: Declarations | null,
    private readonly report: (finding: Finding) => void,
  ) {}

  /** Checks the attributes before the row `end`. */
  advance(end: number): void {
    const { table } = this;
    if (this.#nameId < 0) this.#nameId = table.names.indexOf(XML_ID, this.#namesSeen);
    this.#namesSeen = table.names.length;
    for (let row = this.#nameId < 0 ? end : this.#next; row < end; row++)
      if (table.nameId(row) === this.#nameId && table.kind(row) === Kind.Attribute) this.#define(row);
    this.#next = end;
  }

  /** Keeps what it needs of the rows so far. Call it before the cut is applied. */
  store(cut: Cut): void {
    this.#rows.forEach((row: number, id: string): void => {
      (this.#stored ??= new StoredIds()).add(id, startOf(this.table.startPoint(row)));
    });
    this.#rows = new StringMap();
    this.#next = cut.row(this.#next);
  }

  #define(row: number): void {
    const { table } = this;
    if (this.dtd?.attributes.get(table.name(table.parent(row)))?.byName.get(XML_ID)?.type === "ID") return;
    const id = collapseSpaces(table.value(row));
    const firstRow = this.#rows.get(id);
    const first = firstRow === undefined ? (this.#stored?.placeOf(id) ?? null) : table.span(firstRow);
    if (first === null) this.#rows.set(id, row);
    else this.report(duplicateId(id, table.span(row), first));
  }
}

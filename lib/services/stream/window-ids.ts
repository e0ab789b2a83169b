import { StringMap } from "../../base/collections/string-map";
import type { Finding } from "../../base/diagnostics/finding";
import { type Span, startLocationOf } from "../../base/text/source";
import { IdChecker } from "../../validator/ids";
import { StoredIds } from "../../validator/stored-ids";
import { StoredReferences } from "../../validator/stored-references";

/** Checks IDs in a document that is read in windows. Those of discarded rows are kept in compact form. */
export class WindowIdChecker extends IdChecker {
  readonly #storedIds = new StoredIds();
  readonly #storedPossible = new StoredIds();
  readonly #storedReferences = new StoredReferences((id) => this.isOpen(id));

  /** Stores the IDs and open references of the rows so far, which are about to be discarded. */
  store(): void {
    const { table, schema, setup } = this.report;
    this.rows.forEach((row, id) => {
      this.#storedIds.add(id, startLocationOf(table.startPoint(row)));
    });
    this.possible.forEach((_, id) => {
      if (schema.hasIdReferences && !this.#storedPossible.has(id)) this.#storedPossible.add(id, null);
    });
    for (const [, open] of this.openReferences())
      if (setup.damage?.covers(open) !== true) this.#storedReferences.add(open);
    [this.rows, this.possible] = [new StringMap(), new StringMap()];
    [this.forward, this.lastForward] = [[], new StringMap()];
    this.#storedReferences.sweep();
  }

  /** The dangling references in discarded rows, once all IDs are known. There may be millions. */
  *storedDangling(): Iterable<Finding> {
    const inEntities = new Set<string>();
    let count = 0;
    for (const open of this.#storedReferences.all()) {
      for (const id of open.ids) {
        const finding = this.dangling(id, open);
        const key = open.span.entity && `${JSON.stringify(startLocationOf(open.span))} ${finding.message}`;
        if (key !== undefined && inEntities.size === inEntities.add(key).size) continue;
        yield finding;
        if (++count >= this.report.setup.capacity) return;
      }
    }
  }

  protected override placeOf(id: string): Span | null {
    return super.placeOf(id) ?? this.#storedIds.placeOf(id);
  }

  protected override isDefined(id: string): boolean {
    return super.isDefined(id) || this.#storedIds.has(id);
  }

  protected override isOpen(id: string): boolean {
    return super.isOpen(id) && !this.#storedPossible.has(id);
  }

  protected override *knownIds(): Iterable<string> {
    yield* this.#storedIds.keys();
    yield* super.knownIds();
  }
}

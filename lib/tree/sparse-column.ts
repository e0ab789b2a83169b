const PAGE_BITS = 8;
const PAGE_SIZE = 1 << PAGE_BITS;

/** An integer for each row, for data that is 0 in nearly all rows. Pages that hold only zeros take no memory. */
export class SparseColumn {
  readonly #pages = new Map<number, Int32Array>();

  get(row: number): number {
    return this.#pages.get(row >> PAGE_BITS)?.[row % PAGE_SIZE] ?? 0;
  }

  set(row: number, value: number): void {
    let page = this.#pages.get(row >> PAGE_BITS);
    if (page === undefined) this.#pages.set(row >> PAGE_BITS, (page = new Int32Array(PAGE_SIZE)));
    page[row % PAGE_SIZE] = value;
  }
}

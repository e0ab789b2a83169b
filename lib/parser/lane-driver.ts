import { isName } from "../input/names";
import { Lane, MOST, type Names } from "../vector/lane";
import { Size } from "./budget";
import type { Builder } from "./builder";
import type { Name } from "./name-table";
import type { Scanner } from "./scanner";

/** Lets the vector lane read ahead, and brings the parser to the state in which the productions would have left it. */
export class LaneDriver implements Names {
  /** Undefined until a text is long enough for it. */
  #lane: Lane | null | undefined = undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly builder: Builder,
    private readonly openNames: Name[],
    private readonly openStarts: number[],
  ) {}

  /** Takes the content at the cursor for as long as it is plainly right, which may be not at all. */
  readAhead(): void {
    const { scanner, builder } = this;
    if (this.#lane === null || !Lane.isWorthwhile(scanner.text) || !builder.takesRanges) return;
    this.#lane ??= Lane.create(builder.table, this);
    if (this.#lane === null) return;
    do this.#run(this.#lane);
    while (this.#lane.isPastWindow(scanner.pos));
  }

  idOf(start: number, end: number): number {
    const { text, edition, limits, budget } = this.scanner;
    const isWithinLimits = end - start <= limits.maxNameLength && budget.bytes + Size.Name <= budget.maxBytes;
    return isWithinLimits && isName(text.slice(start, end), edition) ? this.scanner.intern(start, end).id : -1;
  }

  defaultsCostOf(id: number): number {
    return this.builder.defaultsCostOf(id);
  }

  #run(lane: Lane): void {
    const { scanner, builder } = this;
    const { budget, input, limits } = scanner;
    const allowance = Math.floor(Math.min(budget.allowance - budget.expanded, MOST));
    const start = { pos: scanner.pos, parent: builder.parent, allowance };
    const stop = lane.run(input.file, input.base, Math.ceil(limits.maxDepth) - this.openNames.length, start);
    scanner.pos = stop.pos;
    budget.expanded += allowance - stop.allowance;
    this.#open(stop.parent);
  }

  /** Opens the elements that the lane has started and not ended, of which `innermost` is the last. */
  #open(innermost: number): void {
    const { builder } = this;
    const { table } = builder;
    const rows: number[] = [];
    for (let row = innermost; row !== builder.parent; row = table.parent(row)) rows.push(row);
    for (const row of rows.reverse()) {
      this.openNames.push(this.scanner.names.byId[table.nameId(row)]);
      this.openStarts.push(table.start(row) - this.scanner.input.base);
    }
    builder.parent = innermost;
  }
}

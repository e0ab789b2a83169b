import { isName } from "../../base/characters/names";
import { Size } from "../budget";
import type { Builder } from "../builder";
import type { Name } from "../name-table";
import type { Scanner } from "../scanner";
import { FastPath, type FastPathNames, MAX_INTEGER } from "./fast-path";
import { SIZES } from "./sizes";

const LONGEST_BACK_OFF = 255;

/**
 * Lets the fast path read ahead, and then brings the parser to the state in which the productions would have left it.
 */
export class FastPathDriver implements FastPathNames {
  /** Undefined until a text is long enough for the fast path. Null if the platform cannot run it. */
  #fastPath: FastPath | null | undefined = undefined;
  /** How many turns the fast path skips after its next short run, and how many it still has to skip. */
  #backOff: number = 0;
  #turnsToSkip: number = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly builder: Builder,
    private readonly openNames: Name[],
    private readonly openStarts: number[],
  ) {}

  /** Reads the content at the cursor for as long as the fast path accepts it, which may be not at all. */
  readAhead(): void {
    const { scanner, builder } = this;
    if (this.#fastPath === null || !FastPath.isWorthwhile(scanner.text) || !builder.takesRanges) return;
    if (this.#turnsToSkip-- > 0) return;
    this.#fastPath ??= FastPath.create(builder.table, this);
    if (this.#fastPath === null) return;
    const start = scanner.pos;
    do this.#run(this.#fastPath);
    while (this.#fastPath.isPastWindow(scanner.pos));
    if (scanner.pos - start >= SIZES.shortestRun) this.#backOff = 0;
    // The fast path always stops at the end of an element that the productions started, so that stop is no bad sign.
    else if (!scanner.at("</")) this.#sitOut();
  }

  /** The document's text has changed. */
  forgetText(): void {
    this.#fastPath?.forgetText(this.scanner.input.base);
  }

  idOf(start: number, end: number): number {
    const { text, edition, limits, budget } = this.scanner;
    const isWithinLimits = end - start <= limits.maxNameLength && budget.bytes + Size.Name <= budget.maxBytes;
    return isWithinLimits && isName(text.slice(start, end), edition) ? this.scanner.intern(start, end).id : -1;
  }

  defaultsCostOf(id: number): number {
    return this.builder.defaultsCostOf(id);
  }

  entityCostOf(start: number, end: number): number {
    const { builder } = this;
    const cost = builder.takesTextEntities ? builder.costOfTextEntity(start, end) : null;
    if (cost !== null) builder.listReference(start, end);
    return cost ?? -1;
  }

  /** Where the fast path keeps stopping, as it does at names beyond ASCII, it is tried less and less often. */
  #sitOut(): void {
    this.#turnsToSkip = this.#backOff;
    this.#backOff = Math.min(2 * this.#backOff + 1, LONGEST_BACK_OFF);
  }

  #run(fastPath: FastPath): void {
    const { scanner, builder } = this;
    const { budget, input, limits } = scanner;
    const allowanceLeft = Math.floor(Math.min(budget.allowance - budget.expanded, MAX_INTEGER));
    const start = { pos: scanner.pos, parent: builder.parent, allowanceLeft };
    const { file, base, outer } = input;
    // The lines of a window are all needed, to know where the next one starts.
    const lines = scanner.window !== null && outer === null ? file.lines : null;
    const stop = fastPath.run(
      { text: scanner.text, isAscii: file.isAscii, base, lines },
      Math.ceil(limits.maxDepth) - this.openNames.length,
      start,
    );
    scanner.pos = stop.pos;
    budget.expanded += allowanceLeft - stop.allowanceLeft;
    this.#open(stop.parent);
  }

  /** Opens the elements that the fast path has started and not ended, of which `innermost` is the last. */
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

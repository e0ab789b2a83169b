import type { LineStarts } from "../../base/text/line-starts";
import { Column } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import { type FastPathInstance, fastPathInstance, type Host } from "./instance";
import { Capacity, Result } from "./layout";
import { SIZES } from "./sizes";

/** The fast path counts in 32 bits. If a limit is higher than this, the productions take over at this point. */
export const MAX_INTEGER = 2 ** 30;

const FIRST_SIZE = 512;

/** A text for the fast path to read. */
export interface FastPathText {
  readonly text: string;
  readonly isAscii: boolean;
  /** The position of its first character, which identifies it among the texts of the document. */
  readonly base: number;
  /** Set if line numbers will be needed, which the fast path then counts as it goes. They count from position 0. */
  readonly lines: LineStarts | null;
}

/** What the fast path needs to know of a document's names. */
export interface FastPathNames {
  /** The number of the name in this range. -1 if the productions must read it, as it is no name or exceeds a limit. */
  idOf(start: number, end: number): number;
  defaultsCostOf(id: number): number;
  /** The cost of the reference in this range. -1 if the productions must read it. */
  entityCostOf(start: number, end: number): number;
}

/** Where a run starts or stops. */
export interface RunPoint {
  readonly pos: number;
  /** The row of the innermost open element. */
  readonly parent: number;
  /** How much more entities and attribute defaults may cost, up to `MAX_INTEGER`. */
  readonly allowanceLeft: number;
}

/**
 * Reads common content into rows with WebAssembly, 16 characters at a time: text, built-in references, entities that
 * hold only characters, comments, CDATA sections, and tags with ASCII names.
 *
 * It only ever accepts. Before any other construct, any fault and any limit, it stops, and the productions read that
 * construct. So only they word errors, and they alone are a complete parser. Where the two differ, the productions are
 * right.
 *
 * Each parse has its own `FastPath`, and all take turns with one WebAssembly instance, whose memory is a window on the
 * text.
 */
export class FastPath implements Host {
  readonly #token: symbol = Symbol();
  #source: FastPathText = { text: "", isAscii: false, base: 0, lines: null };
  /** The `base` of the text in the window, or -1 if the window is empty. */
  #base: number = -1;
  /** The range of the text that is in the window. */
  #start: number = 0;
  #end: number = 0;
  /** How much text was last put in at once. This starts small in each text, as an entity may soon need the window. */
  #size: number = 0;

  private constructor(
    private readonly instance: FastPathInstance,
    private readonly table: NodeTable,
    private readonly names: FastPathNames,
  ) {}

  static isWorthwhile(text: string): boolean {
    return text.length >= SIZES.shortestInput;
  }

  /** Null if the platform cannot run it. */
  static create(table: NodeTable, names: FastPathNames): FastPath | null {
    const instance = fastPathInstance();
    return instance === null ? null : new FastPath(instance, table, names);
  }

  /** Reads `source` from `pos` on. At most `levels` more elements may be open at a time. */
  run(source: FastPathText, levels: number, { pos, parent, allowanceLeft }: RunPoint): RunPoint {
    const { instance, table } = this;
    this.#moveWindow(source, pos);
    instance.host = this;
    try {
      instance.exports.run(
        pos - this.#start,
        source.base + this.#start,
        table.count,
        parent,
        Math.min(levels, MAX_INTEGER),
        allowanceLeft,
      );
    } finally {
      instance.host = null;
    }
    const { result, rows } = instance;
    if (result[Result.RowCount] > 0) table.appendAll(rows.subarray(0, result[Result.RowCount] * Column.Count));
    return {
      pos: this.#start + result[Result.Stop],
      parent: result[Result.Parent],
      allowanceLeft: result[Result.AllowanceLeft],
    };
  }

  /** The document continues in another text, which starts at the position `base`. */
  forgetText(base: number): void {
    this.#base = base;
    this.#start = this.#end = -this.#size;
  }

  nameId(start: number, end: number): number {
    return this.names.idOf(this.#start + start, this.#start + end);
  }

  defaultsCost(id: number): number {
    return Math.min(this.names.defaultsCostOf(id), MAX_INTEGER + 1);
  }

  entityCost(start: number, end: number): number {
    return this.names.entityCostOf(this.#start + start, this.#start + end);
  }

  extendWindow(): boolean {
    return this.#fill(Math.min(this.#end - this.#start, Math.ceil(SIZES.window / 4))) > 0;
  }

  /** Whether a run that stopped at `pos` may have done so only because the window must move. */
  isPastWindow(pos: number): boolean {
    return pos - this.#start >= this.#size;
  }

  /** Adds up to `max` characters to the window, and returns how many it added. */
  #fill(max: number): number {
    const offset = this.#end - this.#start;
    const { instance } = this;
    const { text, isAscii, base, lines } = this.#source;
    const count = Math.min(max, text.length - this.#end, Capacity.Window - offset);
    instance.fill(offset, text.slice(this.#end, this.#end + count), isAscii);
    // Whether a last carriage return ends its line shows only with the next character.
    if (lines !== null && count > 0)
      lines.add(
        base + this.#end,
        base + this.#end + count - 1,
        instance.units,
        instance.exports.findLines(offset, count - 1),
      );
    this.#end += count;
    return count;
  }

  /** Makes sure that the window has `pos` in it. Another parse may have used the memory since the last run. */
  #moveWindow(source: FastPathText, pos: number): void {
    const { base } = source;
    const { instance } = this;
    if (instance.owner !== this.#token) {
      instance.owner = this.#token;
      instance.exports.forgetNames();
      this.#base = -1;
    }
    if (base === this.#base && pos >= this.#start && !this.isPastWindow(pos)) return;
    this.#size = Math.min(base === this.#base ? Math.max(4 * this.#size, FIRST_SIZE) : FIRST_SIZE, SIZES.window);
    this.#source = source;
    this.#base = base;
    this.#start = this.#end = pos;
    this.#fill(this.#size);
  }
}

import { StringMap } from "../../base/collections/string-map";
import { quote, tag } from "../../base/messages/wording";
import type { IdentityConstraint } from "../../schema/xsd/components";
import type { Frame } from "../frame";
import { Rank, type Report } from "../report";
import { KeyTable, OpenKeyReferences } from "./key-tables";
import { spanAt } from "./places";

/** What an open element knows of one `key` or `unique`: its identity-constraint table (Structures, 3.11.5). */
export class Keys {
  /** How far the keys of the elements inside it have been handed up. */
  levels: number = 0;
  /** Those of the element's own constraint. */
  readonly own: KeyTable;
  /** Those of its children, which count unless two of those have the same. */
  readonly #inner: KeyTable;
  readonly #conflicts: KeyTable;
  /** The texts that may have been meant as keys, in elements that are at fault. */
  #possible: StringMap<true> | null = null;

  constructor(
    report: Report,
    readonly frame: Frame,
    /** The nearest element around this one that keeps keys of the same constraint. */
    readonly outer: Keys | undefined,
    /** Whether a `keyref` of this element or of one around it refers to these keys. */
    public isWanted: boolean,
  ) {
    [this.own, this.#inner, this.#conflicts] = [new KeyTable(report), new KeyTable(report), new KeyTable(report)];
  }

  get size(): number {
    return this.own.size + this.#inner.size;
  }

  has(key: string): boolean {
    return this.own.has(key) || (this.#inner.has(key) && !this.#conflicts.has(key));
  }

  addPossible(text: string): void {
    (this.#possible ??= new StringMap()).set(text, true);
  }

  /** A key is compared with these texts as it is, which is right for the types of strings. */
  isPossible(key: string): boolean {
    return this.#possible?.has(key) === true;
  }

  isInConflict(key: string): boolean {
    return this.#conflicts.has(key);
  }

  /** Hands the keys to those of the parent, once the element has ended. */
  passTo(outer: Keys): void {
    outer.levels = Math.max(outer.levels, this.levels + 1);
    const pass = (key: string): void => {
      const table = outer.#inner.has(key) ? outer.#conflicts : outer.#inner;
      if (!table.has(key)) table.add(key, outer.frame.row);
    };
    this.own.forEach(pass);
    this.#inner.forEach((key) => {
      if (!this.own.has(key) && !this.#conflicts.has(key)) pass(key);
    });
    this.#possible?.forEach((_, text) => {
      outer.addPossible(text);
    });
  }

  store(): void {
    for (const table of [this.own, this.#inner, this.#conflicts]) table.store();
  }
}

/** One identity constraint, inside one element that declares it. */
export class KeyScope {
  readonly #references: OpenKeyReferences | null;

  constructor(
    private readonly report: Report,
    readonly constraint: IdentityConstraint,
    readonly frame: Frame,
    /** For a `keyref`, the keys that it refers to. */
    readonly keys: Keys,
  ) {
    this.#references = constraint.kind === "keyref" ? new OpenKeyReferences(report, (key) => keys.own.has(key)) : null;
  }

  /** Takes the values of one selected element. `words` describes them, as in `<item> has id="7"`. */
  add(key: string, row: number, words: () => string): void {
    const { report, constraint } = this;
    const { own } = this.keys;
    if (this.#references !== null) this.#references.add(key, row, words);
    else if (!own.has(key)) own.add(key, row);
    else if (report.hasRoomFor(row) && !report.isFlood())
      report.add(row, {
        code: "duplicate-key",
        constraint: constraint.kind === "key" ? "cvc-identity-constraint.4.2.2" : "cvc-identity-constraint.4.1",
        message: `${words()}, which is already in use; ${quote(constraint.name.local)} allows it once in ${this.#elementTag}`,
        span: spanAt(report, row),
        related: { message: "first used", span: own.placeOf(key) ?? constraint.origin.span },
      });
  }

  /** Call it once the element has ended, and so all keys are known. */
  reportDangling(): void {
    const { report, constraint, keys } = this;
    const target = constraint.refer ?? constraint;
    const end = report.table.after(this.frame.row) + Rank.EndTagBefore;
    for (const { key, words, span, row } of this.#references?.dangling() ?? []) {
      if (report.isFullAt(row ?? end) || report.isFlood()) break;
      if (keys.has(key) || keys.isPossible(key)) continue;
      const count = keys.isInConflict(key) ? "more than one" : "no";
      report.add(row ?? end, {
        code: "dangling-keyref",
        constraint: "cvc-identity-constraint.4.3",
        message: `${words}, but ${count} element in ${this.#elementTag} has that as its key ${quote(target.name.local)}`,
        span,
        related: { message: "declared", span: constraint.origin.span },
      });
    }
  }

  store(): void {
    this.#references?.store();
  }

  get #elementTag(): string {
    return tag(this.report.table.name(this.frame.row));
  }
}

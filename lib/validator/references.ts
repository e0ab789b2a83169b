import { Unit } from "../base/characters/units";
import { StringMap } from "../base/collections/string-map";
import { pastLimit } from "../base/diagnostics/facts";
import { quote } from "../base/messages/wording";
import { checkEntityName } from "./dtd/entities";
import type { IdChecker, Referrer } from "./ids";
import type { Report } from "./report";

/** Looking up one name of a list takes as long as expanding this many characters. */
const NAME_COST = 16;

/** Checks the values that name IDs or unparsed entities. */
export class ReferenceChecker {
  /** How many names have been looked up for lists that entities have made longer. Null once that is too many. */
  #listedNames: number | null = 0;

  constructor(
    private readonly report: Report,
    readonly ids: IdChecker,
  ) {}

  /** VC: IDREF and VC: Entity Name, for a value that its type accepts. `row` is the element's if it `isDefault`. */
  check(use: Referrer, value: string, row: number, isDefault: boolean): void {
    const { role, isList } = use.type;
    if (role !== "idref" && role !== "entity") return;
    if (role === "idref" && !isList) {
      this.ids.refer(value, use, row, isDefault);
      return;
    }
    if (isList && !this.#spendOnNames(use, value, row, isDefault)) return;
    const checked = role === "entity" ? new StringMap<true>() : null;
    // Entities can make a list far too long for `split`.
    for (let start = 0, end = 0; start < value.length; start = ++end) {
      while (end < value.length && value.charCodeAt(end) !== Unit.Space) end++;
      const name = value.slice(start, end);
      if (checked === null) {
        this.ids.refer(name, use, row, isDefault);
      } else if (!checked.has(name)) {
        checked.set(name, true);
        checkEntityName(this.report, use, name, row, isDefault);
      }
    }
  }

  /** Counts the names of a list that entities have made longer. Returns false past the limit, which it reports once. */
  #spendOnNames(use: Referrer, list: string, row: number, isDefault: boolean): boolean {
    const { report } = this;
    const { start, end } = isDefault ? use.span : report.table.span(row);
    if (list.length <= end - start) return true;
    if (this.#listedNames === null) return false;
    this.#listedNames += countNames(list);
    if (this.#listedNames * NAME_COST <= report.tree.allowance) return true;
    this.#listedNames = null;
    const problem = `entities put too many names into ${quote(use.name)}, so no such list is checked from here on`;
    report.add(row, {
      code: "validation-limit-exceeded",
      ...pastLimit(problem, "maxExpansionRatio", report.tree.options.limits),
      span: report.valueSpan(row, isDefault),
    });
    return false;
  }
}

function countNames(list: string): number {
  let count = 1;
  for (let i = 0; i < list.length; i++) if (list.charCodeAt(i) === Unit.Space) count++;
  return count;
}

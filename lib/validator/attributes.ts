import { UNEXPANDED } from "../base/characters/normalize";
import type { DiagnosticCode } from "../base/diagnostics/codes";
import { declaredAt, type Finding } from "../base/diagnostics/finding";
import type { DraftFix } from "../base/diagnostics/fix";
import { didYouMean, listedDistance, type NearMiss, shortDistance } from "../base/messages/spelling";
import { anyOf, bareName, clip, quote, tag } from "../base/messages/wording";
import { type AttributeUse, type AttributeUses, declarationIn, type ElementType } from "../schema/schema";
import { defaultValueOf, findAttribute } from "../tree/attributes";
import { XINCLUDE_NAMESPACE } from "../tree/namespaces";
import { Flag } from "../tree/rows";
import { DefaultsChecker } from "./dtd/defaults";
import type { StandaloneChecker } from "./dtd/standalone";
import type { IdChecker } from "./ids";
import { ReferenceChecker } from "./references";
import type { Report } from "./report";
import { adviceOn, missOfFixed } from "./value-faults";

/** Past this many missing attributes on one element, the rest are not named. */
const MAX_MISSING = 20;
/** Up to this many names, a linear search is quicker than a map. */
const MAX_REMEMBERED = 16;

/** What the validator keeps about the attributes of an element type. */
export interface AttributeRules {
  readonly type: ElementType;
  readonly uses: AttributeUses;
  readonly defaults: DefaultsChecker | null;
  readonly requiredCount: number;
  /** The symbols of the first few attribute names that such elements have had, and the declaration of each. */
  readonly symbols: number[];
  readonly declarations: (AttributeUse | null)[];
  declaredNames: readonly string[] | null;
}

/** VC: Attribute Value Type, VC: Required Attribute and VC: Fixed Attribute Default */
export class AttributeChecker {
  readonly #references: ReferenceChecker;
  readonly #fixedValues = new Map<AttributeUse, readonly string[] | null>();

  constructor(
    private readonly report: Report,
    private readonly ids: IdChecker,
    private readonly standalone: StandaloneChecker | null,
  ) {
    this.#references = new ReferenceChecker(report, ids);
  }

  /** `element` is the first one of this type. */
  rulesFor(type: ElementType, element: number): AttributeRules {
    const uses = type.attributes;
    const defaults = DefaultsChecker.for(this.report, element, uses, this.#references, this.standalone);
    return {
      type,
      uses,
      defaults,
      requiredCount: uses.required.length,
      symbols: [],
      declarations: [],
      declaredNames: null,
    };
  }

  /** Checks the defaults that an element gets. Its own attributes are in the rows before `end`. */
  checkDefaults(defaults: DefaultsChecker, element: number, end: number): void {
    defaults.check(element, this.#namesIn(element, end));
  }

  /** Kept short, so that V8 inlines the common cases. */
  checkSpecified(rules: AttributeRules, use: AttributeUse | null, row: number): void {
    if (use === null) {
      this.#reportUndeclared(rules, row);
      return;
    }
    const { type, isFixed } = use;
    if (type.isText && !isFixed) return;
    const { table, valueRules } = this.report;
    const written = table.value(row);
    if (isFixed || type.role !== null || !type.accepts(written, valueRules)) this.#checkValue(use, row, written);
  }

  useOf(rules: AttributeRules, row: number): AttributeUse | null {
    const nameId = this.report.table.nameId(row);
    const symbol = this.report.symbolOf(nameId);
    const { symbols } = rules;
    for (let i = 0; i < symbols.length; i++) if (symbols[i] === symbol) return rules.declarations[i];
    const use = rules.uses.byName.get(this.report.table.names[nameId]) ?? null;
    if (symbols.length < MAX_REMEMBERED) {
      symbols.push(symbol);
      rules.declarations.push(use);
    }
    return use;
  }

  #checkValue(use: AttributeUse, row: number, written: string): void {
    const { report } = this;
    const { type, isFixed, defaultValue } = use;
    // A reference that could not be expanded is reported on its own, and leaves the value unknown.
    if (report.table.hasFlag(row, Flag.Stored) && written.includes(UNEXPANDED)) return;
    const value = type.normalize(written);
    if (value !== written) this.standalone?.checkNormalized(row);

    const isOther = isFixed && !(use.isFixedValue?.(value, report.valueRules) ?? value === defaultValue);
    if (isOther && defaultValue !== null) this.#reportNotFixed(use, row, value, defaultValue);
    else if (!type.accepts(value, report.valueRules)) this.#reportInvalid(use, row, value);
    else if (type.role === "id") this.ids.define(value, row);
    else this.#references.check(use, value, row, false);
  }

  #reportNotFixed(use: AttributeUse, row: number, value: string, fixed: string): void {
    const { report } = this;
    // The fixed value may be long, so it is searched once, and all diagnostics share one list of it.
    if (!this.#fixedValues.has(use)) this.#fixedValues.set(use, fixed.includes(UNEXPANDED) ? null : [fixed]);
    const expected = this.#fixedValues.get(use);
    if (expected == null || !report.hasRoomFor(row)) return;
    const problem = `is not allowed on ${this.#ownerOf(row)}, where it is fixed as ${quote(fixed)}`;
    const fixes = this.#valueFixes(row, value, missOfFixed(report, value, expected));
    this.#reject("attribute-value-not-fixed", use, row, value, problem, { expected, fixes });
  }

  #reportInvalid(use: AttributeUse, row: number, value: string): void {
    const { report } = this;
    if (use.type.role === "id") this.ids.addPossible(value);
    if (!report.hasRoomFor(row)) return;
    const advice = adviceOn(report, use.type, value, ` on ${this.#ownerOf(row)}`);
    const { code, problem, constraint, expected, wrong, miss, name } = advice;
    const fixes = name === undefined ? this.#valueFixes(row, wrong, miss) : report.advisor.attributeFixes(row, name);
    this.#reject(code, use, row, value, problem, { expected, fixes, constraint });
  }

  reportMissing(uses: AttributeUses, element: number, end: number): void {
    const { report } = this;
    if (!report.hasRoomFor(element)) return;
    const maxCount = report.isFlood() ? 1 : MAX_MISSING;
    // A misspelled attribute is one fault, which is reported where it stands, unless a wildcard allows it.
    const meant = new Set<string>();
    const allowedSlips = new Map<string, [row: number, miss: NearMiss]>();
    for (let row = element + 1; row < end; row++) {
      const given = report.table.name(row);
      const name = uses.byName.get(given)?.name ?? (uses.isComplete ? null : given);
      const miss = name === null || name === "" ? this.#meantBy(uses, row) : null;
      if (name === "" && miss !== null) allowedSlips.set(miss.names[0], [row, { ...miss, isCertain: false }]);
      else for (const each of miss?.names ?? [name ?? ""]) meant.add(each);
    }
    const name = report.table.name(element);
    let count = 0;
    for (const use of uses.required) {
      if (meant.has(use.name) || defaultValueOf(report.tree.dtd, name, use.name) !== null) continue;
      const more = ++count === maxCount ? "; any further missing attributes are not listed" : "";
      const slip = allowedSlips.get(use.name);
      const declaration = declarationIn(use.name);
      const hint = slip
        ? `; is ${quote(report.table.name(slip[0]))} meant for it?`
        : declaration && `, with${clip(declaration, 300)}`;
      report.add(element, {
        code: "attribute-missing",
        message: `${tag(name)} needs the attribute ${quote(bareName(use.name))}${hint}${more}`,
        span: report.tagName(element),
        related: declaredAt(use),
        fixes: slip && report.advisor.attributeFixes(...slip),
      });
      if (count === maxCount) break;
    }
  }

  /** The declared attribute that another may be a misspelling of. Less likeness will do for one that is missing. */
  #meantBy({ byName, required }: AttributeUses, row: number, names: Iterable<string> = byName.keys()): NearMiss | null {
    const { table, speller } = this.report;
    const [given, element] = [table.name(row), table.parent(row)];
    const miss = speller.nearMiss(given, names, listedDistance);
    if (miss !== null || required.length > MAX_MISSING || row - element > MAX_MISSING) return miss;
    const missing = Array.from(required, ({ name }) => name).filter(
      (name) => !findAttribute(this.report.tree, element, name),
    );
    return speller.nearMiss(given, missing, shortDistance);
  }

  #reportUndeclared(rules: AttributeRules, row: number): void {
    const { report } = this;
    const { byName, isComplete } = rules.uses;
    if (!isComplete) this.ids.addPossible(report.table.value(row));
    if (!isComplete || !report.hasRoomFor(row)) return;
    const [name, value] = [report.table.name(row), report.table.value(row)];
    const names = (rules.declaredNames ??= [...byName.keys()]);
    const isXInclude = value === XINCLUDE_NAMESPACE;
    const advice = /^xmlns(:|$)/.test(name)
      ? `; to a DTD it is an attribute like any other, so declare it or ${isXInclude ? "move it to each element that includes" : "remove it"}`
      : `; it takes ${names.length === 0 ? "no attributes" : anyOf(names, (each) => quote(bareName(each)))}`;
    const miss = this.#meantBy(rules.uses, row, names);
    report.add(row, {
      code: "attribute-not-declared",
      message: `the attribute ${quote(name)} is not declared for ${this.#ownerOf(row)}${didYouMean(miss, quote) || advice}`,
      span: report.span(row),
      related: declaredAt(rules.type),
      fixes: isXInclude ? [] : report.advisor.attributeFixes(row, miss),
    });
    if (miss?.names.some((each) => byName.get(each)?.type.role === "id") === true) this.ids.addPossible(value);
  }

  #namesIn(element: number, end: number): Set<string> {
    const names = new Set<string>();
    for (let row = element + 1; row < end; row++) names.add(this.report.table.name(row));
    return names;
  }

  #ownerOf(attribute: number): string {
    const { table } = this.report;
    return tag(table.name(table.parent(attribute)));
  }

  /** A value that entities have made is not written in the attribute, so no edit there can mend it. */
  #valueFixes(row: number, value: string, miss: NearMiss | null): DraftFix[] {
    const { table, advisor } = this.report;
    return table.hasFlag(row, Flag.Stored) ? [] : advisor.valueFixes(table.span(row), value, miss);
  }

  #reject(
    code: DiagnosticCode,
    use: AttributeUse,
    row: number,
    value: string,
    problem: string,
    advice?: Pick<Finding, "expected" | "fixes" | "constraint">,
  ): void {
    const message = `${clip(this.report.table.name(row))}=${quote(value)} ${problem}`;
    this.report.add(row, { code, message, span: this.report.span(row), related: declaredAt(use), ...advice });
  }
}

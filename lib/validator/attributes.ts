import { pastLimit } from "../base/diagnostics/facts";
import type { DiagnosticCode } from "../base/diagnostics/codes";
import { declaredAt, type Finding } from "../base/diagnostics/finding";
import type { DraftFix } from "../base/diagnostics/fix";
import { type AttributeDecl, type AttributeSet, type ElementDecl, emptyAttributeSet } from "../schema/dtd/declarations";
import { collapseSpaces, UNEXPANDED } from "../base/characters/normalize";
import { StringMap } from "../base/text/string-map";
import { didYouMean, listedDistance, type NearMiss } from "../base/text/suggest";
import { anyOf, clip, quote, tag } from "../base/text/wording";
import { XINCLUDE_NAMESPACE } from "../tree/namespaces";
import { Flag } from "../tree/rows";
import { Ids } from "./ids";
import type { Report } from "./report";
import { countNames, forEachName, formProblem, hasForm, hasTargets, isEnumerated, VALUE_CODES } from "./values";

/** Past this many missing attributes on one element, the rest go unnamed. */
const MAX_MISSING = 20;
/** To look up one name of a list takes as long as to expand this many characters. */
const NAME_COST = 16;
/** Among so few, a search is quicker than a map. */
const MAX_REMEMBERED = 16;
const NO_ATTRIBUTES = emptyAttributeSet();

/** What one validation knows about the attributes of an element type. */
export class Attlist {
  readonly set: AttributeSet;
  /** Whether the element and all its attributes are declared in what was read. */
  readonly isKnown: boolean;
  /** Defaults that have to be checked where they are first used. */
  uncheckedDefaults: AttributeDecl[];
  /** What the document's own DTD declares, if it is checked against another. The tree has those defaults all the same. */
  readonly foreignSet: AttributeSet;
  uncheckedForeignDefaults: readonly AttributeDecl[];
  /** Whether an element needs a check for what it leaves out. */
  readonly mattersIfOmitted: boolean;
  declaredNames: readonly string[] | null = null;
  /** The numbers of the first few names that such elements have had, and what each stands for. */
  readonly nameIds: number[] = [];
  readonly declarations: (AttributeDecl | null)[] = [];

  constructor(
    report: Report,
    readonly name: string,
    readonly element: ElementDecl | undefined,
  ) {
    this.set = report.dtd.attributes.get(name) ?? NO_ATTRIBUTES;
    this.isKnown = element !== undefined && report.dtd.knows("attlist", name);
    const matters = ({ type }: AttributeDecl): boolean => report.isStandalone || hasTargets(type);
    this.uncheckedDefaults = report.isOwnDtd ? this.set.defaulted.filter(matters) : [];
    this.foreignSet = (report.isOwnDtd ? null : report.tree.dtd?.declarations.attributes.get(name)) ?? NO_ATTRIBUTES;
    this.uncheckedForeignDefaults = this.foreignSet.defaulted;
    this.mattersIfOmitted =
      this.set.required.length + this.uncheckedDefaults.length + this.uncheckedForeignDefaults.length > 0;
  }
}

export class AttributeChecker {
  readonly ids: Ids;
  readonly #fixedValues = new Map<AttributeDecl, readonly string[] | null>();
  /** How many names have been looked up for lists that entities have made longer. Null once that is too many. */
  #listedNames: number | null = 0;

  constructor(private readonly report: Report) {
    this.ids = new Ids(report);
  }

  /** Checks what the element leaves out. Its attributes are in the rows before `end`. */
  checkOmitted(attlist: Attlist, element: number, end: number): void {
    const { required } = attlist.set;
    if (required.length > 0) {
      let given = 0;
      for (let row = element + 1; row < end; row++) if (this.#declarationOf(attlist, row)?.mode === "required") given++;
      if (given < required.length) this.#reportMissing(attlist, element, end);
    }
    if (attlist.uncheckedDefaults.length > 0) this.#checkDefaults(attlist, element, this.#namesIn(element, end));
    if (attlist.uncheckedForeignDefaults.length > 0) {
      const given = this.#namesIn(element, end);
      attlist.uncheckedForeignDefaults = attlist.uncheckedForeignDefaults.filter(
        (each: AttributeDecl): boolean => given.has(each.name) || this.#checkForeignDefault(attlist, each, element),
      );
    }
  }

  /** Kept short, so that V8 inlines the common cases. */
  checkSpecified(attlist: Attlist, row: number): void {
    const { report } = this;
    const declaration = this.#declarationOf(attlist, row);
    if (declaration === null) {
      this.#reportUndeclared(attlist, row);
      return;
    }
    const { type, mode } = declaration;
    if (type === "CDATA" && mode !== "fixed") return;
    const written = report.table.value(row);
    if (mode === "fixed" || !this.#isPlainlyRight(declaration, written))
      this.#checkValue(attlist, declaration, row, written);
  }

  /** A quick test for the commonest values: name tokens, or one of those listed, with no spaces to drop. */
  #isPlainlyRight(declaration: AttributeDecl, written: string): boolean {
    const { type } = declaration;
    if (type === "NMTOKEN" || type === "NMTOKENS") return hasForm(type, written, this.report.tree.options.edition);
    return type === "ENUMERATION" && this.report.compiled.lists(declaration, written);
  }

  #checkValue(attlist: Attlist, declaration: AttributeDecl, row: number, written: string): void {
    const { report } = this;
    const { type, mode, defaultValue } = declaration;
    // The reference that could not be expanded is reported. What the value would have been is unknown.
    if (report.table.has(row, Flag.Stored) && written.includes(UNEXPANDED)) return;
    const value = type === "CDATA" ? written : collapseSpaces(written);
    if (value !== written) {
      report.checkStandalone(row, declaration, () => [
        `the spaces in ${quote(declaration.name)} are normalised`,
        report.span(row),
      ]);
    }

    if (mode === "fixed" && defaultValue !== null && value !== defaultValue) {
      const expected = this.#fixedValueOf(declaration, defaultValue);
      if (expected === null || !report.hasRoomFor(row)) return;
      const problem = `is not allowed on ${tag(attlist.name)}, where it is fixed as ${quote(defaultValue)}`;
      const miss = report.speller.nearMiss(value, expected) ?? {
        names: expected,
        distance: Infinity,
        isCertain: false,
      };
      const fixes = this.#valueFixes(row, value, miss);
      this.#reject("attribute-value-not-fixed", declaration, row, value, problem, { expected, fixes });
    } else if (type === "ENUMERATION" || type === "NOTATION") {
      if (!report.compiled.lists(declaration, value))
        this.#reportUnlisted(VALUE_CODES[type], attlist, declaration, row, value);
    } else if (type !== "CDATA") {
      const problem = formProblem(type, value, report.tree.options);
      if (problem !== null) {
        if (type === "ID") this.ids.possible.set(value, true);
        if (report.hasRoomFor(row))
          this.#reject(VALUE_CODES[type], declaration, row, value, `is not a valid ${type}: ${problem}`);
      } else if (type === "ID") this.ids.define(value, row);
      else this.#checkTargets(declaration, value, row, false);
    }
  }

  /** The one value that is right, as a list; null if a reference in it is unknown. It may be long, so it is kept. */
  #fixedValueOf(declaration: AttributeDecl, value: string): readonly string[] | null {
    let fixed = this.#fixedValues.get(declaration);
    if (fixed === undefined) this.#fixedValues.set(declaration, (fixed = value.includes(UNEXPANDED) ? null : [value]));
    return fixed;
  }

  #declarationOf(attlist: Attlist, row: number): AttributeDecl | null {
    const nameId = this.report.table.nameId(row);
    const { nameIds } = attlist;
    for (let i = 0; i < nameIds.length; i++) if (nameIds[i] === nameId) return attlist.declarations[i];
    const declaration = attlist.set.byName.get(this.report.table.names[nameId]) ?? null;
    if (nameIds.length < MAX_REMEMBERED) {
      nameIds.push(nameId);
      attlist.declarations.push(declaration);
    }
    return declaration;
  }

  #namesIn(element: number, end: number): Set<string> {
    const names = new Set<string>();
    for (let row = element + 1; row < end; row++) names.add(this.report.table.name(row));
    return names;
  }

  /** VC: IDREF and VC: Entity Name, for a value of the right form */
  #checkTargets(declaration: AttributeDecl, value: string, row: number, isDefault: boolean): void {
    const { type } = declaration;
    if ((type === "IDREFS" || type === "ENTITIES") && !this.#spendOnNames(declaration, value, row, isDefault)) return;
    if (type === "IDREF" || type === "IDREFS") {
      forEachName(value, (name: string): void => {
        this.ids.refer(name, declaration, row, isDefault);
      });
    } else if (type === "ENTITY" || type === "ENTITIES") {
      const checked = new StringMap<true>();
      forEachName(value, (name: string): void => {
        if (checked.has(name)) return;
        checked.set(name, true);
        this.#checkEntityName(declaration, name, row, isDefault);
      });
    }
  }

  /** Counts the names of a list that entities have made longer. False past the limit, which it reports once. */
  #spendOnNames(declaration: AttributeDecl, list: string, row: number, isDefault: boolean): boolean {
    const { report } = this;
    const { start, end } = isDefault ? declaration.span : report.table.span(row);
    if (list.length <= end - start) return true;
    if (this.#listedNames === null) return false;
    this.#listedNames += countNames(list);
    if (this.#listedNames * NAME_COST <= report.tree.allowance) return true;
    this.#listedNames = null;
    const problem = `entities put too many names into ${quote(declaration.name)}, so no such list is checked from here on`;
    report.add(row, {
      code: "validation-limit-exceeded",
      ...pastLimit(problem, "maxExpansionRatio", report.tree.options.limits),
      span: report.valueSpan(row, isDefault),
    });
    return false;
  }

  #checkEntityName(declaration: AttributeDecl, name: string, row: number, isDefault: boolean): void {
    const { report } = this;
    const entity = report.tree.inclusions?.entities.get(name) ?? report.dtd.general.get(name);
    if (entity === undefined ? !report.dtd.knows("general", name) : entity.notationName !== null) return;
    if (report.isFlood() || !report.hasRoomFor(row)) return;
    const problem =
      entity === undefined
        ? `is not declared${report.speller.didYouMean(name, report.dtd.general.keys(), quote)}`
        : "is declared without NDATA";
    report.add(row, {
      code: "invalid-entity-name",
      message: `${quote(declaration.name)} must name an unparsed entity, but ${quote(name)} ${problem}`,
      span: report.valueSpan(row, isDefault),
      related: declaredAt(entity ?? declaration),
    });
  }

  #checkDefaults(attlist: Attlist, element: number, given: ReadonlySet<string>): void {
    const { report } = this;
    attlist.uncheckedDefaults = attlist.uncheckedDefaults.filter((declaration: AttributeDecl): boolean => {
      const { name, type, defaultValue } = declaration;
      if (given.has(name) || defaultValue === null) return true;
      report.checkStandalone(element, declaration, () => [
        `${tag(attlist.name)} is given the attribute ${quote(name)}`,
        report.tagName(element),
      ]);
      // A default of the wrong form is a fault of its declaration, and is reported there.
      if (
        !isEnumerated(declaration) &&
        type !== "CDATA" &&
        formProblem(type, defaultValue, report.tree.options) === null
      ) {
        this.#checkTargets(declaration, defaultValue, element, true);
      }
      return false;
    });
  }

  /** Returns whether the next use of this default has to be checked too, as only that of an ID has. */
  #checkForeignDefault(attlist: Attlist, added: AttributeDecl, element: number): boolean {
    const { report } = this;
    const declaration = attlist.set.byName.get(added.name);
    const written = added.defaultValue ?? "";
    const value = declaration?.type === "CDATA" ? written : collapseSpaces(written);
    const fault = declaration === undefined ? undeclaredIn(attlist) : valueFault(report, declaration, value);
    if (fault !== null) {
      const [code, problem] = fault;
      const message = `the document's own DTD gives ${tag(attlist.name)} the attribute ${clip(added.name)}=${quote(value)}, which ${problem}`;
      report.add(element, { code, message, span: report.tagName(element), related: declaredAt(added) });
    } else if (declaration?.type === "ID") return this.ids.define(value, element);
    else if (declaration !== undefined) this.#checkTargets({ ...declaration, span: added.span }, value, element, true);
    return false;
  }

  #reportMissing(attlist: Attlist, element: number, end: number): void {
    const { report } = this;
    if (!report.hasRoomFor(element)) return;
    const { byName, required } = attlist.set;
    const most = report.isFlood() ? 1 : MAX_MISSING;
    // A misspelt attribute is one fault, and is reported where it stands.
    const meant = new Set(
      [...this.#namesIn(element, end)].flatMap((name: string): readonly string[] =>
        byName.has(name) || !attlist.isKnown
          ? [name]
          : (report.speller.nearMiss(name, byName.keys(), listedDistance)?.names ?? []),
      ),
    );
    let count = 0;
    for (const declaration of required) {
      if (meant.has(declaration.name) || attlist.foreignSet.byName.get(declaration.name)?.defaultValue != null)
        continue;
      const more = ++count === most ? "; any further missing attributes are not listed" : "";
      const message = `${tag(attlist.name)} needs the attribute ${quote(declaration.name)}${more}`;
      report.add(element, {
        code: "attribute-missing",
        message,
        span: report.tagName(element),
        related: declaredAt(declaration),
      });
      if (count === most) break;
    }
  }

  #reportUndeclared(attlist: Attlist, row: number): void {
    const { report } = this;
    if (!attlist.isKnown) this.ids.possible.set(report.table.value(row), true);
    if (attlist.element === undefined || !attlist.isKnown || !report.hasRoomFor(row)) return;
    const name = report.table.name(row);
    const names = (attlist.declaredNames ??= [...attlist.set.byName.keys()]);
    const advice = /^xmlns(:|$)/.test(name)
      ? `; to a DTD it is an attribute like any other, so declare it or ${this.#withoutDeclaration(row)}`
      : `; ${names.length === 0 ? "it takes no attributes" : `it takes ${anyOf(names, quote)}`}`;
    const miss = report.speller.nearMiss(name, names, listedDistance);
    const hint = didYouMean(miss, quote) || advice;
    report.add(row, {
      code: "attribute-not-declared",
      message: `the attribute ${quote(name)} is not declared for ${tag(attlist.name)}${hint}`,
      span: report.span(row),
      related: declaredAt(attlist.element),
      fixes: report.table.value(row) === XINCLUDE_NAMESPACE ? [] : report.advisor.attributeFixes(row, miss),
    });
    // What refers to the value of a misspelt ID attribute is not at fault.
    if (miss?.names.some((each: string): boolean => attlist.set.byName.get(each)?.type === "ID") === true)
      this.ids.possible.set(report.table.value(row), true);
  }

  /** What else can be done about a namespace declaration that the DTD does not allow. */
  #withoutDeclaration(row: number): string {
    return this.report.table.value(row) === XINCLUDE_NAMESPACE ? "move it to each element that includes" : "remove it";
  }

  #reportUnlisted(
    code: DiagnosticCode,
    attlist: Attlist,
    declaration: AttributeDecl,
    row: number,
    value: string,
  ): void {
    if (!this.report.hasRoomFor(row)) return;
    const { values } = declaration;
    const miss = this.report.speller.nearMiss(value, values, listedDistance);
    const problem = `is not allowed on ${tag(attlist.name)}${didYouMean(miss, quote) || `; use ${anyOf(values, quote)}`}`;
    const fixes = this.#valueFixes(row, value, miss);
    this.#reject(code, declaration, row, value, problem, { expected: values, fixes });
  }

  #valueFixes(row: number, value: string, miss: NearMiss | null): DraftFix[] {
    const { table, advisor } = this.report;
    return table.has(row, Flag.Stored) ? [] : advisor.valueFixes(table.span(row), value, miss);
  }

  #reject(
    code: DiagnosticCode,
    declaration: AttributeDecl,
    row: number,
    value: string,
    problem: string,
    advice?: Pick<Finding, "expected" | "fixes">,
  ): void {
    const message = `${clip(declaration.name)}=${quote(value)} ${problem}`;
    this.report.add(row, { code, message, span: this.report.span(row), related: declaredAt(declaration), ...advice });
  }
}

type Fault = readonly [code: DiagnosticCode, problem: string];

function undeclaredIn({ isKnown }: Attlist): Fault | null {
  return isKnown ? ["attribute-not-declared", "is not declared in the DTD that it is checked against"] : null;
}

function valueFault({ compiled, tree }: Report, declaration: AttributeDecl, value: string): Fault | null {
  const { type, mode, defaultValue, values } = declaration;
  if (mode === "fixed" && value !== defaultValue)
    return ["attribute-value-not-fixed", `has to be ${quote(defaultValue ?? "")}`];
  if (type === "CDATA") return null;
  if (isEnumerated(declaration))
    return compiled.lists(declaration, value) ? null : [VALUE_CODES[type], `has to be ${anyOf(values, quote)}`];
  const problem = formProblem(type, value, tree.options);
  return problem === null ? null : [VALUE_CODES[type], `is not a valid ${type}: ${problem}`];
}

import type { DiagnosticCode } from "../diagnostics/codes";
import { declaredAt } from "../diagnostics/finding";
import { didYouMean } from "../diagnostics/suggest";
import { anyOf, clip, quote, tag } from "../diagnostics/wording";
import type { AttributeDecl, AttributeSet, ElementDecl } from "../dtd/declarations";
import { collapseSpaces, UNEXPANDED } from "../input/normalize";
import { Ids } from "./ids";
import type { Report } from "./report";
import { formProblem, isEnumerated, isListed, isPlainlyRight, tokensOf, VALUE_CODES } from "./values";

/** Past this many missing attributes on one element, the rest go unnamed. */
const MOST_MISSING = 20;
const NO_ATTRIBUTES: AttributeSet = { byName: new Map(), defaulted: [], required: [] };

/** What one validation knows about the attributes of an element type. */
export class AttributeRules {
  readonly set: AttributeSet;
  /** By the document's number for a name, which is quicker to look up than the name. Null if not declared. */
  readonly byNameId = new Map<number, AttributeDecl | null>();
  /** Defaults that have to be checked where they are first used. */
  uncheckedDefaults: AttributeDecl[];
  declaredNames: readonly string[] | null = null;

  constructor(
    report: Report,
    readonly name: string,
    readonly element: ElementDecl | undefined,
  ) {
    this.set = report.dtd.attributes.get(name) ?? NO_ATTRIBUTES;
    const matters = ({ type }: AttributeDecl): boolean => report.isStandalone || /^(IDREF|ENTIT)/.test(type);
    this.uncheckedDefaults = report.isOwnDtd ? this.set.defaulted.filter(matters) : [];
  }
}

export class AttributeChecker {
  readonly ids: Ids;

  constructor(private readonly report: Report) {
    this.ids = new Ids(report);
  }

  /** Checks what the element leaves out. Its attributes are in the rows before `end`. */
  checkOmitted(rules: AttributeRules, element: number, end: number): void {
    const { required } = rules.set;
    if (required.length > 0) {
      let given = 0;
      for (let row = element + 1; row < end; row++) if (this.#declarationOf(rules, row)?.mode === "required") given++;
      if (given < required.length) this.#reportMissing(rules, element, this.#namesIn(element, end));
    }
    if (rules.uncheckedDefaults.length > 0) this.#checkDefaults(rules, element, this.#namesIn(element, end));
  }

  /** Kept short, so that V8 inlines the common cases. */
  checkSpecified(rules: AttributeRules, row: number): void {
    const { report } = this;
    const declaration = this.#declarationOf(rules, row);
    if (declaration === null) {
      this.#reportUndeclared(rules, row);
      return;
    }
    const { type, mode } = declaration;
    if (type === "CDATA" && mode !== "fixed") return;
    const written = report.table.value(row);
    if (mode === "fixed" || !isPlainlyRight(declaration, written, report.tree.rules.edition))
      this.#checkValue(rules, declaration, row, written);
  }

  #checkValue(rules: AttributeRules, declaration: AttributeDecl, row: number, written: string): void {
    const { report } = this;
    const { type, mode, defaultValue } = declaration;
    // The reference that could not be expanded is reported. What the value would have been is unknown.
    if (report.tree.skipped.length > 0 && written.includes(UNEXPANDED)) return;
    const value = type === "CDATA" ? written : collapseSpaces(written);
    if (value !== written) {
      report.checkStandalone(declaration, () => [
        `the spaces in ${quote(declaration.name)} are normalised`,
        report.span(row),
      ]);
    }

    if (mode === "fixed" && defaultValue !== null && value !== defaultValue) {
      if (defaultValue.includes(UNEXPANDED)) return;
      this.#reject(
        "attribute-value-not-fixed",
        declaration,
        row,
        value,
        `is not allowed on ${tag(rules.name)}, where it is fixed as ${quote(defaultValue)}`,
        [defaultValue],
      );
    } else if (type === "ENUMERATION" || type === "NOTATION") {
      if (!isListed(declaration, value)) this.#reportUnlisted(VALUE_CODES[type], rules, declaration, row, value);
    } else if (type !== "CDATA") {
      const problem = formProblem(type, value, report.tree.rules);
      if (problem !== null)
        this.#reject(VALUE_CODES[type], declaration, row, value, `is not a valid ${type}: ${problem}`);
      else if (type === "ID") this.ids.define(value, row);
      else this.#checkTargets(declaration, value, row, false);
      if (problem !== null && type === "ID") this.ids.possible.add(value);
    }
  }

  #declarationOf(rules: AttributeRules, row: number): AttributeDecl | null {
    const { table } = this.report;
    const nameId = table.nameId(row);
    let declaration = rules.byNameId.get(nameId);
    if (declaration === undefined)
      rules.byNameId.set(nameId, (declaration = rules.set.byName.get(table.name(row)) ?? null));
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
    if (type === "NMTOKEN" || type === "NMTOKENS") return;
    const tokens = tokensOf(type, value);
    for (const token of tokens.length === 1 ? tokens : new Set(tokens)) {
      if (type === "IDREF" || type === "IDREFS") this.ids.refer(token, declaration, row, isDefault);
      else if (type === "ENTITY" || type === "ENTITIES") this.#checkEntityName(declaration, token, row, isDefault);
    }
  }

  #checkEntityName(declaration: AttributeDecl, name: string, row: number, isDefault: boolean): void {
    const { report } = this;
    if (report.isFlood()) return;
    const entity = report.dtd.general.get(name);
    if (entity === undefined ? !report.dtd.isComplete : entity.notationName !== null) return;
    const problem =
      entity === undefined
        ? `is not declared${report.speller.didYouMean(name, report.dtd.general.keys(), quote)}`
        : "is declared without NDATA";
    report.add({
      code: "invalid-entity-name",
      message: `${quote(declaration.name)} must name an unparsed entity, but ${quote(name)} ${problem}`,
      span: isDefault ? report.startTag(row) : report.span(row),
      related: declaredAt(entity ?? declaration),
    });
  }

  #checkDefaults(rules: AttributeRules, element: number, given: ReadonlySet<string>): void {
    const { report } = this;
    rules.uncheckedDefaults = rules.uncheckedDefaults.filter((declaration: AttributeDecl): boolean => {
      const { name, type, defaultValue } = declaration;
      if (given.has(name) || defaultValue === null) return true;
      report.checkStandalone(declaration, () => [
        `${tag(rules.name)} is given the attribute ${quote(name)}`,
        report.startTag(element),
      ]);
      // A default of the wrong form is a fault of its declaration, and is reported there.
      if (
        !isEnumerated(declaration) &&
        type !== "CDATA" &&
        formProblem(type, defaultValue, report.tree.rules) === null
      ) {
        this.#checkTargets(declaration, defaultValue, element, true);
      }
      return false;
    });
  }

  #reportMissing(rules: AttributeRules, element: number, given: ReadonlySet<string>): void {
    const { report } = this;
    if (report.findings.length >= report.capacity) return;
    const { byName, required } = rules.set;
    const most = report.isFlood() ? 1 : MOST_MISSING;
    // A misspelt attribute is one fault, and is reported where it stands.
    const meant = new Set(
      [...given].map((name: string): string | null =>
        byName.has(name) || rules.element === undefined || !report.dtd.isComplete
          ? name
          : report.speller.closest(name, byName.keys()),
      ),
    );
    let count = 0;
    for (const declaration of required) {
      if (meant.has(declaration.name)) continue;
      const more = ++count === most ? "; any further missing attributes are not listed" : "";
      const message = `${tag(rules.name)} needs the attribute ${quote(declaration.name)}${more}`;
      report.add({
        code: "attribute-missing",
        message,
        span: report.startTag(element),
        related: declaredAt(declaration),
      });
      if (count === most) break;
    }
  }

  #reportUndeclared(rules: AttributeRules, row: number): void {
    const { report } = this;
    if (rules.element === undefined) this.ids.possible.add(report.table.value(row));
    if (rules.element === undefined || !report.dtd.isComplete) return;
    const name = report.table.name(row);
    const names = (rules.declaredNames ??= [...rules.set.byName.keys()]);
    const advice = /^xmlns(:|$)/.test(name)
      ? "; to a DTD it is an attribute like any other, so declare it or remove it"
      : `; ${names.length === 0 ? "it takes no attributes" : `it takes ${anyOf(names, quote)}`}`;
    const hint = didYouMean(report.speller.closest(name, names), quote) || advice;
    const message = `the attribute ${quote(name)} is not declared for ${tag(rules.name)}${hint}`;
    report.add({ code: "attribute-not-declared", message, span: report.span(row), related: declaredAt(rules.element) });
  }

  #reportUnlisted(
    code: DiagnosticCode,
    rules: AttributeRules,
    declaration: AttributeDecl,
    row: number,
    value: string,
  ): void {
    const values = Object.freeze(declaration.values);
    const hint = this.report.speller.didYouMean(value, values, quote) || `; use ${anyOf(values, quote)}`;
    this.#reject(code, declaration, row, value, `is not allowed on ${tag(rules.name)}${hint}`, values);
  }

  #reject(
    code: DiagnosticCode,
    declaration: AttributeDecl,
    row: number,
    value: string,
    problem: string,
    expected?: readonly string[],
  ): void {
    const message = `${clip(declaration.name)}=${quote(value)} ${problem}`;
    this.report.add({ code, message, span: this.report.span(row), related: declaredAt(declaration), expected });
  }
}

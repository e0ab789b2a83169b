import { declaredAt } from "../../base/diagnostics/finding";
import { quote, tag } from "../../base/messages/wording";
import type { Span } from "../../base/text/source";
import type { Declarations, Declared } from "../../schema/dtd/declarations";
import type { Tree } from "../../tree/tree";
import type { Report } from "../report";

/** VC: Standalone Document Declaration. One fix serves all uses of a declaration, so only the first is reported. */
export class StandaloneChecker {
  readonly #reported = new Set<Declared>();

  private constructor(
    private readonly report: Report,
    private readonly dtd: Declarations,
  ) {}

  /** Null unless the document says `standalone="yes"`, and is validated against its own DTD. */
  static for(report: Report): StandaloneChecker | null {
    const { dtd, xmlDeclaration } = report.tree;
    const applies = report.setup.isOwnDtd && dtd !== null && xmlDeclaration?.standalone === true;
    return applies ? new StandaloneChecker(report, dtd) : null;
  }

  /** For white space in an element that is declared to hold only elements. */
  checkSpace(text: number): void {
    const { report } = this;
    const name = report.table.name(report.table.parent(text));
    const declaration = this.dtd.elements.get(name);
    if (this.#isNewFault(declaration))
      this.#add(text, `the white space in ${tag(name)} is made ignorable`, report.span(text), declaration);
  }

  /** For an attribute whose value is changed by the normalisation of its type. */
  checkNormalized(attribute: number): void {
    const { report } = this;
    const name = report.table.name(attribute);
    const declaration = this.dtd.attributes.get(report.table.name(report.table.parent(attribute)))?.byName.get(name);
    if (this.#isNewFault(declaration))
      this.#add(attribute, `the spaces in ${quote(name)} are normalised`, report.span(attribute), declaration);
  }

  /** For a default that an element is given. */
  checkDefault(element: number, declaration: Declared): void {
    const { report } = this;
    if (!this.#isNewFault(declaration)) return;
    const problem = `${tag(report.table.name(element))} is given the attribute ${quote(declaration.name)}`;
    this.#add(element, problem, report.tagName(element), declaration);
  }

  #isNewFault(declaration: Declared | undefined): declaration is Declared {
    return declaration?.external === true && !this.#reported.has(declaration);
  }

  #add(row: number, problem: string, span: Span, declaration: Declared): void {
    this.#reported.add(declaration);
    const message = `${problem} by a declaration outside the document, which says standalone="yes"; write standalone="no"`;
    this.report.add(row, { code: "not-standalone", message, span, related: declaredAt(declaration) });
  }
}

/** Whether the same constraint forbids white space between the children of an element. */
export function standaloneForbidsSpace({ table, dtd, xmlDeclaration }: Tree, element: number): boolean {
  return xmlDeclaration?.standalone === true && dtd?.elements.get(table.name(element))?.external === true;
}

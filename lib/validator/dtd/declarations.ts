import { UNEXPANDED } from "../../base/characters/normalize";
import type { DiagnosticCode } from "../../base/diagnostics/codes";
import type { Finding } from "../../base/diagnostics/finding";
import { Speller } from "../../base/messages/spelling";
import { anyOf, quote, tag } from "../../base/messages/wording";
import {
  type AttlistDecl,
  type AttributeDecl,
  type Declarations,
  type Declared,
  type DtdEntry,
  type ElementDecl,
  referenceTo,
} from "../../schema/dtd/declarations";
import { valueTypeOf } from "../../schema/dtd/value-types";
import { namesIn } from "../../schema/particles";
import type { TreeOptions } from "../../tree/tree";

/** Checks the entries of a DTD one by one, and adds at most `room` findings to a list that it may share. */
export abstract class EntryChecker {
  protected readonly speller = new Speller();

  constructor(
    protected readonly dtd: Declarations,
    protected readonly options: TreeOptions,
    private readonly findings: Finding[],
    private room: number,
  ) {}

  abstract check(entry: DtdEntry): void;

  get hasRoom(): boolean {
    return this.room > 0;
  }

  protected push(finding: Finding): void {
    if (this.room-- > 0) this.findings.push(finding);
  }

  /** `first` is an earlier declaration that this one is in conflict with. */
  protected add(code: DiagnosticCode, message: string, { span }: Declared, first?: Declared): void {
    this.push({ code, message, span, related: first && { message: "first declared", span: first.span } });
  }
}

/** The validity constraints on the declarations themselves. */
export class DeclarationChecker extends EntryChecker {
  /** The first ID and the first NOTATION attribute of each element type. */
  readonly #firsts = { ID: new Map<string, AttributeDecl>(), NOTATION: new Map<string, AttributeDecl>() };

  check(entry: DtdEntry): void {
    switch (entry.kind) {
      case "element":
        this.#checkElement(entry);
        break;
      case "attlist":
        for (const attribute of entry.attributes) if (this.hasRoom) this.#checkAttribute(entry, attribute);
        break;
      case "general":
        if (entry.notationName !== null)
          this.#checkNotation("notation-not-declared", entry.notationName, referenceTo(entry), entry);
        break;
      case "notation":
        this.#checkUnique("duplicate-notation-declaration", entry, this.dtd.notations);
        break;
      case "fault":
      case "gap":
        this.push(entry.finding);
        break;
      default:
    }
  }

  #checkElement(element: ElementDecl): void {
    this.#checkUnique("duplicate-element-declaration", element, this.dtd.elements);
    if (element.content !== "mixed") return;
    for (const name of repeatedIn(namesIn(element.model))) {
      this.add(
        "duplicate-name-in-mixed-content",
        `the content model of ${tag(element.name)} lists ${tag(name)} twice; remove one`,
        element,
      );
    }
  }

  #checkUnique(code: DiagnosticCode, declaration: Declared, bindings: ReadonlyMap<string, Declared>): void {
    const { name } = declaration;
    const first = bindings.get(name);
    if (first === undefined || first === declaration) return;
    const subject = bindings === this.dtd.elements ? `the element ${tag(name)}` : `the notation ${quote(name)}`;
    this.add(code, `${subject} is declared twice; remove one declaration`, declaration, first);
  }

  #checkAttribute({ name: element }: AttlistDecl, attribute: AttributeDecl): void {
    const { name, type, values, defaultValue } = attribute;
    if (type === "CDATA") return;
    const subject = (): string => `the attribute ${quote(name)} of ${tag(element)}`;
    for (const token of repeatedIn(values))
      this.add("duplicate-token", `${subject()} lists ${quote(token)} twice; remove one`, attribute);

    if (type === "ID" && defaultValue !== null) {
      this.add(
        "id-attribute-with-default",
        `${subject()} is an ID, which cannot have a default; write #IMPLIED or #REQUIRED`,
        attribute,
      );
    } else if (defaultValue !== null && !defaultValue.includes(UNEXPANDED)) {
      const problem = this.#defaultProblem(attribute, defaultValue);
      if (problem !== null)
        this.add(
          "invalid-attribute-default",
          `the default ${quote(defaultValue)} of ${subject()} ${problem}`,
          attribute,
        );
    }

    if (type === "NOTATION") {
      for (const notation of new Set(values))
        this.#checkNotation("listed-notation-not-declared", notation, subject(), attribute);
    }
    if ((type === "ID" || type === "NOTATION") && this.dtd.attributes.get(element)?.byName.get(name) === attribute) {
      this.#checkOnlyOne(type, element, attribute);
    }
  }

  #defaultProblem(attribute: AttributeDecl, value: string): string | null {
    const type = valueTypeOf(attribute);
    if (type.accepts(value, this.options)) return null;
    if (type.values.length > 0) return `is not among its values; use ${anyOf(type.values, quote)}`;
    return type.faultOf(value, this.options).problem;
  }

  #checkOnlyOne(type: "ID" | "NOTATION", element: string, attribute: AttributeDecl): void {
    const first = this.#firsts[type].get(element);
    if (first === undefined) this.#firsts[type].set(element, attribute);
    else {
      const message = `${tag(element)} can have only one ${type} attribute, but has ${quote(first.name)} and ${quote(attribute.name)}`;
      this.add(type === "ID" ? "multiple-id-attributes" : "multiple-notation-attributes", message, attribute, first);
    }
    const declaration = this.dtd.elements.get(element);
    if (type === "NOTATION" && declaration?.content === "EMPTY") {
      const message = `${tag(element)} is EMPTY, so it cannot have the NOTATION attribute ${quote(attribute.name)}`;
      const related = { message: "declared EMPTY", span: declaration.span };
      this.push({ code: "notation-on-empty-element", message, span: attribute.span, related });
    }
  }

  #checkNotation(code: DiagnosticCode, notation: string, user: string, declaration: Declared): void {
    const { notations } = this.dtd;
    if (notations.has(notation) || !this.dtd.knows("notation", notation) || !this.hasRoom) return;
    const advice =
      this.speller.didYouMean(notation, notations.keys(), quote) || "; add a <!NOTATION> declaration for it";
    this.add(code, `${user} uses the notation ${quote(notation)}, which is not declared${advice}`, declaration);
  }
}

function repeatedIn(items: readonly string[]): Iterable<string> {
  if (items.length < 2 || new Set(items).size === items.length) return [];
  const seen = new Set<string>();
  return new Set(items.filter((item) => seen.size === seen.add(item).size));
}

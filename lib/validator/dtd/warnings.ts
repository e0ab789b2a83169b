import { PREDEFINED_ENTITIES, referencedCodePoint } from "../../base/characters/normalize";
import { pastLimit } from "../../base/diagnostics/facts";
import { quote, tag } from "../../base/messages/wording";
import {
  type AttlistDecl,
  type AttributeDecl,
  type DtdEntry,
  type ElementDecl,
  type EntityDecl,
  referenceTo,
} from "../../schema/dtd/declarations";
import { DtdModel } from "../../schema/dtd/schema";
import { Meter } from "../../schema/meter";
import { namesIn } from "../../schema/particles";
import { NO_SCHEMA } from "../../schema/schema";
import { EntryChecker } from "./declarations";

/** What the specification lets a processor warn of "at user option", or asks for only "for interoperability". */
export class WarningChecker extends EntryChecker {
  readonly #meter = new Meter(this.options.limits.maxTransitions);
  readonly #firstLists = new Map<string, AttlistDecl>();
  /** By element name, then by token. */
  readonly #tokenOwners = new Map<string, Map<string, AttributeDecl>>();

  check(entry: DtdEntry): void {
    if (entry.kind === "element") this.#checkModel(entry);
    else if (entry.kind === "attlist") this.#checkList(entry);
    else if (entry.kind === "general" || entry.kind === "parameter") this.#checkEntity(entry);
  }

  #checkModel(element: ElementDecl): void {
    const subject = `the content model of ${tag(element.name)}`;
    for (const name of new Set(namesIn(element.model))) {
      if (this.dtd.lacks(name) && this.hasRoom)
        this.add("undeclared-element-in-model", `${subject} names ${this.#undeclared(name)}`, element);
    }
    if (element.content === "children" && !this.#meter.isSpent) this.#checkDeterminism(element, subject);
  }

  #checkDeterminism(element: ElementDecl, subject: string): void {
    const model = element.model && new DtdModel(element.model, false, NO_SCHEMA);
    const ambiguous = model?.automaton(this.#meter)?.ambiguousName() ?? null;
    if (this.#meter.isSpent) {
      const problem = `${subject} takes too many transitions, so no model is checked for determinism from here on`;
      this.push({
        code: "validation-limit-exceeded",
        severity: "warning",
        ...pastLimit(problem, "maxTransitions", this.options.limits),
        span: element.span,
      });
    } else if (ambiguous !== null) {
      const message = `${subject} is not deterministic, as one ${tag(ambiguous)} can match two places in it; other validators may reject it`;
      this.add("nondeterministic-content-model", message, element);
    }
  }

  #checkList(list: AttlistDecl): void {
    const { name: element } = list;
    const first = this.#firstLists.get(element);
    if (first !== undefined) {
      this.add(
        "repeated-attribute-list",
        `${tag(element)} has more than one attribute list; they are merged`,
        list,
        first,
      );
    } else {
      this.#firstLists.set(element, list);
      if (this.dtd.lacks(element))
        this.add("attributes-for-undeclared-element", `this attribute list is for ${this.#undeclared(element)}`, list);
    }
    for (const attribute of list.attributes) this.#checkAttribute(element, attribute);
  }

  #checkAttribute(element: string, attribute: AttributeDecl): void {
    const { name, type, values } = attribute;
    const binding = this.dtd.attributes.get(element)?.byName.get(name) ?? attribute;
    if (binding !== attribute) {
      const message = `the attribute ${quote(name)} of ${tag(element)} is already declared, so this declaration is ignored`;
      this.add("repeated-attribute-declaration", message, attribute, binding);
      return;
    }
    if (
      name === "xml:space" &&
      (type !== "ENUMERATION" || values.some((value) => value !== "default" && value !== "preserve"))
    ) {
      this.add(
        "invalid-xml-space-declaration",
        "xml:space should be declared as (default | preserve), or as one of the two",
        attribute,
      );
    }
    if (values.length === 0) return;
    const owners = this.#tokenOwners.get(element) ?? new Map<string, AttributeDecl>();
    this.#tokenOwners.set(element, owners);
    let shared: { token: string; owner: AttributeDecl } | undefined;
    for (const token of values) {
      const owner = owners.get(token) ?? attribute;
      owners.set(token, owner);
      if (owner !== attribute) shared ??= { token, owner };
    }
    if (shared !== undefined) {
      const message = `the attributes ${quote(shared.owner.name)} and ${quote(name)} of ${tag(element)} both list ${quote(shared.token)}, which SGML tools reject`;
      this.add("token-shared-by-attributes", message, attribute, shared.owner);
    }
  }

  #checkEntity(entity: EntityDecl): void {
    const binding = this.dtd[entity.kind].get(entity.name) ?? entity;
    const character = entity.kind === "general" ? PREDEFINED_ENTITIES.get(entity.name) : undefined;
    if (character !== undefined && !standsFor(entity.value ?? "", character)) {
      const message = `${referenceTo(entity)} is predefined and keeps its meaning; remove this declaration, or give it the value "&#38;#${character.charCodeAt(0)};"`;
      this.add("predefined-entity-redeclared", message, entity);
    } else if (binding !== entity) {
      this.add(
        "repeated-entity-declaration",
        `${referenceTo(entity)} is already declared, so this declaration is ignored`,
        entity,
        binding,
      );
    }
  }

  #undeclared(element: string): string {
    return `${tag(element)}, which is not declared${this.speller.didYouMean(element, this.dtd.elements.keys(), tag)}`;
  }
}

/**
 * 4.6: a predefined entity may be declared as a character reference, or as the character itself unless that is "<" or
 * "&".
 */
function standsFor(value: string, character: string): boolean {
  if (value === character) return character !== "<" && character !== "&";
  return /^&#(x[\da-fA-F]+|\d+);$/.test(value) && referencedCodePoint(value.slice(1, -1)) === character.charCodeAt(0);
}

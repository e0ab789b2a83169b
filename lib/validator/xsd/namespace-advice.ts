import { escapeValue } from "../../base/characters/escape";
import { type Confidence, type DraftFix, evidentIf, fix } from "../../base/diagnostics/fix";
import { shortDistance } from "../../base/messages/spelling";
import { bareName, clip, clipIdentifier, quote, tag } from "../../base/messages/wording";
import { deletion, type Edit, insertion, replacement } from "../../base/text/edits";
import { spaceBefore } from "../../base/text/whitespace";
import { childTypeOf, declarationIn, type ElementType } from "../../schema/schema";
import { afterColon, beforeColon, isDeclaration } from "../../schema/xsd/names";
import type { Misplacement } from "../../schema/xsd/view/element";
import type { View, ViewElement } from "../../schema/xsd/view/views";
import { rootOf } from "../../tree/children";
import { declarationOf } from "../../tree/namespaces";
import { Kind, Row } from "../../tree/rows";
import { renameEdits, tagsOf } from "../../tree/written";
import type { Report } from "../report";

/** This many rows show well enough whether a document is written for the schema. */
const MAX_SAMPLE = 2000;
/** A prefix's declaration is looked for among this many attributes and ancestors. */
const MAX_SEARCHED = 500;

/** How to put a name in the namespace that was meant. */
export interface NamespaceAdvice {
  /** A clause to end the message with. */
  readonly hint: string;
  readonly fixes: readonly DraftFix[];
  /** The row of an attribute that is a misspelled declaration, and so is no fault of its own. */
  readonly explains?: number;
}

/**
 * Either the name has the wrong prefix, or its prefix has the wrong namespace. A change of a declaration reaches other
 * names too, so it is never a safe fix.
 */
export class NamespaceAdvisor {
  constructor(
    private readonly report: Report,
    /** The element or attribute that is at fault. */
    private readonly row: number,
  ) {}

  /** `around` is the type of the parent. `outer` is the view inside the parent, or for the root the one inside it. */
  forElement(type: ViewElement, around: ViewElement | null, outer: View, isOfDeclaration: boolean): NamespaceAdvice {
    const { prefix, found, meant } = type.assessment.misplacement as Misplacement;
    const [{ row }, { table }] = [this, this.report];
    const name = { namespace: meant, local: afterColon(table.name(row)) };
    const right = outer.spellElement(name);
    const declaration = this.#declarationFor(row, prefix);
    const owner = declaration === Row.None ? Row.None : table.parent(declaration);
    const children = prefix === "" ? this.#namespaceOfPlainChild(row, type) : undefined;
    if (meant === "" && prefix === "") return this.#leavingDefault(row, declaration, outer, found);
    // A default namespace would take in the children that the schema wants in none.
    if (children === "")
      return this.#withPrefix(row, outer.spellWithPrefix(name), owner === row ? declaration : Row.None);
    const confidence = type.assessment.type === null && !this.#fitsThroughout(row, type) ? "ambiguous" : "likely";
    if (meant !== "" && declaration !== Row.None && (isOfDeclaration || owner === row))
      return this.#rebinding(declaration, meant, confidence);
    const isSlipped = this.#misspelledDeclaration(row, prefix, meant) !== undefined;
    if (right === bareName(right) && !isSlipped && (children !== meant || found !== ""))
      return this.#renaming(row, right, children === undefined && this.#onlyLacksPrefix(type, right, around));
    if (meant === "") return { hint: "; write it without a prefix or a default namespace", fixes: [] };
    return prefix === ""
      ? this.#declaring(row, "", meant, confidence)
      : this.#withPrefix(row, outer.spellWithPrefix(name));
  }

  /** For an element or an attribute whose prefix is not bound. `right` is its spelling with the prefixes that are. */
  forUnbound(meant: string, right: string | null, usualPrefix: string): NamespaceAdvice {
    const [{ row }, { table }] = [this, this.report];
    const prefix = beforeColon(table.name(row));
    const declaring = meant === "" ? null : this.#declaring(rootOf(table), prefix, meant, "likely");
    const isSlip =
      (declaring?.explains === undefined || beforeColon(right ?? "") === usualPrefix) && this.#countUses(prefix) === 1;
    if (right !== null && right === bareName(right) && (isSlip || declaring === null))
      return this.#renaming(row, right, false);
    return declaring ?? { hint: "; write it without a prefix or a default namespace", fixes: [] };
  }

  /** For an attribute whose prefix has a namespace that the schema does not know. */
  forAttribute(meant: string): NamespaceAdvice | null {
    const [{ row }, { table }] = [this, this.report];
    const declaration = this.#declarationFor(table.parent(row), beforeColon(table.name(row)));
    const isMistyped = declaration !== Row.None && looksLike(table.value(declaration), meant);
    return isMistyped ? this.#rebinding(declaration, meant, "likely") : null;
  }

  #renaming(row: number, name: string, isCertain: boolean): NamespaceAdvice {
    const { table } = this.report;
    const shown = table.isElement(row) ? tag(name) : quote(name);
    const edits = renameEdits(table, row, name);
    return { hint: `; write ${shown}`, fixes: this.#fixes(row, evidentIf(isCertain), `rename it to ${shown}`, edits) };
  }

  #rebinding(declaration: number, namespace: string, confidence: Confidence): NamespaceAdvice {
    const { table } = this.report;
    const name = table.name(declaration);
    const { start, end } = table.span(declaration);
    const edits = tagsOf(table, table.parent(declaration)) && [replacement(start, end, markupOf(name, namespace))];
    const title = `write ${shown(name, namespace)}`;
    return { hint: `; ${title}`, fixes: this.#fixes(declaration, confidence, title, edits) };
  }

  #declaring(element: number, prefix: string, namespace: string, confidence: Confidence): NamespaceAdvice {
    const { table } = this.report;
    const name = declarationOf(prefix);
    const slip = this.#misspelledDeclaration(element, prefix, namespace);
    if (slip !== undefined) {
      const title = `rename ${quote(table.name(slip))} to ${quote(name)}`;
      return {
        hint: `; ${title}`,
        fixes: this.#fixes(slip, confidence, title, renameEdits(table, slip, name)),
        explains: slip,
      };
    }
    const edits = tagsOf(table, element) && [insertion(table.tagName(element).end, ` ${markupOf(name, namespace)}`)];
    const title = `add ${shown(name, namespace)} to ${tag(table.name(element))}`;
    const hint = prefix === "" ? `; write ${shown(name, namespace)}` : `; ${title}`;
    return { hint, fixes: this.#fixes(element, confidence, title, edits) };
  }

  /** `spelled` may end with a declaration. `obsolete` is a declaration of the default namespace to remove. */
  #withPrefix(element: number, spelled: string, obsolete: number = Row.None): NamespaceAdvice {
    const { table } = this.report;
    const edits = renameEdits(table, element, bareName(spelled), declarationIn(spelled));
    if (obsolete !== Row.None) edits?.push(this.#removal(obsolete));
    const instead = obsolete === Row.None ? "" : " in place of the default namespace";
    const title = `give ${tag(table.name(element))} a prefix${instead}: <${clipIdentifier(spelled)}>`;
    return { hint: `; ${title}`, fixes: this.#fixes(element, "likely", title, edits) };
  }

  /** For an element that belongs in no namespace, and is in the default namespace `found`. */
  #leavingDefault(row: number, declaration: number, outer: View, found: string): NamespaceAdvice {
    const { table } = this.report;
    if (declaration === Row.None) return this.#declaring(row, "", "", "likely");
    const owner = table.parent(declaration);
    if (owner !== row)
      return table.name(owner).includes(":")
        ? this.#removing(declaration)
        : this.#withPrefix(owner, outer.spellWithPrefix({ namespace: found, local: table.name(owner) }), declaration);
    const isInherited = this.#declarationFor(table.parent(row), "") !== Row.None && outer.bindings.lookup("") !== "";
    return isInherited ? this.#rebinding(declaration, "", "likely") : this.#removing(declaration);
  }

  #removing(declaration: number): NamespaceAdvice {
    const { table } = this.report;
    const owner = table.parent(declaration);
    const title = `remove the attribute "xmlns" from ${tag(table.name(owner))}`;
    const edits = tagsOf(table, owner) && [this.#removal(declaration)];
    return { hint: `; ${title}`, fixes: this.#fixes(declaration, "likely", title, edits) };
  }

  #removal(attribute: number): Edit {
    const { source, start, end } = this.report.table.span(attribute);
    return deletion(spaceBefore(source.text, start), end);
  }

  /** A fix is in the file of its fault, so there is none if `row`, which has the edits, is in another. */
  #fixes(row: number, confidence: Confidence, title: string, edits: Edit[] | null): DraftFix[] {
    const { table } = this.report;
    const isHere = table.startPoint(row).source === table.startPoint(this.row).source;
    return edits !== null && isHere ? [fix(confidence, title, ...edits)] : [];
  }

  /**
   * Whether a name can only have lost its prefix: it is in no foreign vocabulary, its parent knows one element of that
   * name, and the document writes other elements with that prefix.
   */
  #onlyLacksPrefix({ assessment, scope }: ViewElement, right: string, around: ViewElement | null): boolean {
    const { prefix, found } = assessment.misplacement as Misplacement;
    const { table } = this.report;
    const isKnown = found === "" || scope.components.targetNamespaces.has(found);
    if (
      prefix !== "" ||
      !isKnown ||
      around?.model?.namesakesOf({ namespace: "", local: afterColon(right) }).length !== 1
    )
      return false;
    const end = Math.min(table.count, MAX_SAMPLE);
    for (let row = Row.Document + 1; row < end; row++)
      if (table.isElement(row) && beforeColon(table.name(row)) === beforeColon(right)) return true;
    return false;
  }

  /** An attribute that has the namespace as its value, and nearly the name of the declaration that is missing. */
  #misspelledDeclaration(element: number, prefix: string, namespace: string): number | undefined {
    const { table } = this.report;
    return this.#attributesOf(element).find((row) => {
      const name = table.name(row);
      if (table.value(row) !== namespace || shortDistance(name, declarationOf(prefix)) === Infinity) return false;
      return !isDeclaration(name) || (prefix !== "" && this.#countUses(afterColon(name)) === 0);
    });
  }

  /** The row of the declaration that binds a prefix at an element. `Row.None` if none is written. */
  #declarationFor(element: number, prefix: string): number {
    const { table } = this.report;
    const name = declarationOf(prefix);
    for (let [row, left] = [element, MAX_SEARCHED]; row !== Row.Document && left > 0; row = table.parent(row), left--) {
      const found = this.#attributesOf(row).find((each) => table.name(each) === name);
      if (found !== undefined) return found;
    }
    return Row.None;
  }

  #attributesOf(element: number): number[] {
    const { table } = this.report;
    const rows: number[] = [];
    for (let row = element + 1; row < table.count && table.kind(row) === Kind.Attribute; row++)
      if (rows.push(row) === MAX_SEARCHED) break;
    return rows;
  }

  /** How often a prefix is written, other than in end tags, counting to 2. It may also stand in a value. */
  #countUses(prefix: string): number {
    const { text } = this.report.table.sources.document;
    const uses = text.matchAll(new RegExp(`[\\s<>"']${prefix.replace(/[^\w-]/g, ".")}:`, "g"));
    return uses.next().done === true ? 0 : uses.next().done === true ? 1 : 2;
  }

  /** The namespace that the schema has for the first child without a prefix. Undefined if there is no such child. */
  #namespaceOfPlainChild(element: number, { assessment: { declaration }, scope }: ViewElement): string | undefined {
    const { table } = this.report;
    const { model } = scope.typeWith({ declaration, type: declaration?.type ?? null });
    const end = Math.min(table.count, element + MAX_SEARCHED);
    for (let row = element + 1; row < end; row++) {
      if (table.parent(row) !== element || !table.isElement(row) || table.name(row).includes(":")) continue;
      const namesake = model?.namesakesOf({ namespace: "", local: table.name(row) }).at(0);
      if (namesake !== undefined) return namesake.name.namespace;
    }
    return undefined;
  }

  /** Whether the content would fit this version of the schema. If not, another number in its namespace is no slip. */
  #fitsThroughout(element: number, { assessment: { declaration }, scope }: ViewElement): boolean {
    const { table, schema, binding, matchers } = this.report;
    const types = new Map<number, ElementType>([
      [element, scope.typeWith({ declaration, type: declaration?.type ?? null })],
    ]);
    for (let row = element + 1; row < Math.min(table.count, element + MAX_SAMPLE); row++) {
      const parent = types.get(table.parent(row));
      if (parent === undefined) break;
      if (!table.isElement(row)) continue;
      const name = binding?.childName(row) ?? table.name(row);
      if (!matchers.of(parent).allows(name)) return false;
      const declared = childTypeOf(schema, parent, name);
      types.set(row, binding?.typeAt(row, declared) ?? declared);
    }
    return true;
  }
}

function markupOf(name: string, namespace: string): string {
  return `${name}="${escapeValue(namespace)}"`;
}

function shown(name: string, namespace: string): string {
  return `${clip(name)}="${clipIdentifier(namespace)}"`;
}

/** Whether one namespace is a slip for another, or another version of it. */
export function looksLike(written: string, meant: string): boolean {
  const [a, b] = [written, meant].map((each) =>
    each
      .replace(/^https:/, "http:")
      .replace(/[/#]$/, "")
      .replace(/\d+/g, "0")
      .slice(-60),
  );
  return a === b || shortDistance(a, b) < Infinity;
}

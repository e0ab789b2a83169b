import type { Confidence } from "../../../base/diagnostics/fix";
import { bareName } from "../../../base/messages/wording";
import { afterColon, beforeColon, type Name } from "../../../schema/xsd/names";
import type { Misplacement } from "../../../schema/xsd/view/element";
import type { View, ViewElement } from "../../../schema/xsd/view/views";
import { rootOf } from "../../../tree/children";
import { declarationOf } from "../../../tree/namespaces";
import { Row } from "../../../tree/rows";
import type { NodeTable } from "../../../tree/table";
import type { Report } from "../../report";
import { Evidence, looksLike } from "./evidence";
import { Remedies, type Remedy } from "./remedies";

const NO_REMEDY: Remedy = { hint: "", fixes: [] };
const DROP_PREFIX: Remedy = { hint: "; write it without a prefix or a default namespace", fixes: [] };

/** An element whose name is right but for its namespace. */
export interface MisplacedElement extends Omit<Misplacement, "rebinds"> {
  readonly row: number;
  readonly type: ViewElement;
  /** Null for the root. */
  readonly parent: ViewElement | null;
  /** The view inside the parent, or for the root the one inside it. */
  readonly view: View;
  /** The view with the element's own declarations, which decide what a prefix on its name means. */
  readonly ownView: View;
}

/** Decides whether a name has the wrong prefix, or its prefix has the wrong namespace. */
export class NamespaceAdvisor {
  readonly #table: NodeTable;
  readonly #evidence: Evidence;

  constructor(report: Report) {
    this.#table = report.table;
    this.#evidence = new Evidence(report);
  }

  /** Whether a declaration is to blame, and so all names with this prefix have the same fault. */
  blamesDeclaration(element: MisplacedElement): boolean {
    const { row, prefix, found, meant, view } = element;
    if (found === "") return false;
    const isForeign = !view.components.targetNamespaces.has(found);
    if (isBound(view.spellElement(this.#meantName(element)))) return isForeign && looksLike(found, meant);
    if (isForeign || meant === "") return true;
    // The namespace is another of the schema's. A prefix that is right elsewhere is wrong only on this name.
    return prefix !== "" && prefix !== view.usualPrefixOf(found) && this.#evidence.firstUseOf(prefix) >= row;
  }

  forElement(element: MisplacedElement): Remedy {
    if (!this.#evidence.meter.spend(1)) return NO_REMEDY;
    const remedy = element.meant === "" ? this.#leaveNamespace(element) : this.#enterNamespace(element);
    return this.#evidence.meter.isSpent ? NO_REMEDY : remedy;
  }

  /** For an element or an attribute whose prefix is not bound. `view` has the prefixes that are. */
  forUnbound(row: number, meant: Name, view: View): Remedy {
    const [table, evidence] = [this.#table, this.#evidence];
    if (!evidence.meter.spend(1)) return NO_REMEDY;
    const prefix = beforeColon(table.name(row));
    const right = table.isElement(row) ? view.spellElement(meant) : view.spellAttribute(meant);
    const canRename = isBound(right) && right !== table.name(row);
    const remedies = new Remedies(table, row);
    if (meant.namespace === "") return canRename ? remedies.rename(right, false) : DROP_PREFIX;
    const declaring = this.#declare(remedies, rootOf(table), prefix, meant.namespace);
    // A prefix that stands only here is the slip, unless a declaration that nothing uses has a misspelling of it.
    const isOtherRight = declaring.explains === undefined || beforeColon(right) === view.usualPrefixOf(meant.namespace);
    const isSlip = canRename && isOtherRight && evidence.countUses(prefix) === 1;
    return evidence.meter.isSpent ? NO_REMEDY : isSlip ? remedies.rename(right, false) : declaring;
  }

  /** For an attribute whose prefix may be bound to a misspelling of the right namespace. Null if it is not. */
  forAttribute(row: number, meant: string): Remedy | null {
    const table = this.#table;
    const declaration = this.#evidence.declarationFor(table.parent(row), beforeColon(table.name(row)));
    const isMistyped = declaration !== Row.None && looksLike(table.value(declaration), meant);
    return isMistyped ? new Remedies(table, row).rebind(declaration, meant) : null;
  }

  #enterNamespace(element: MisplacedElement): Remedy {
    const { row, type, view, ownView, prefix, found, meant } = element;
    const [table, evidence] = [this.#table, this.#evidence];
    const remedies = new Remedies(table, row);
    const name = this.#meantName(element);
    const prefixed = ownView.spellWithPrefix(name);
    const declaration = evidence.declarationFor(row, prefix);
    const isOwn = declaration !== Row.None && table.parent(declaration) === row;
    const ofChildren = prefix === "" ? evidence.namespaceOfPlainChild(row, type) : undefined;
    // A default namespace would take in the children that the schema wants in none.
    if (ofChildren === "") return remedies.addPrefix(row, prefixed, isOwn ? declaration : Row.None);

    const confidence = this.#mayBeOtherVocabulary(element, isOwn) ? "ambiguous" : "likely";
    const isForItself =
      !view.components.targetNamespaces.has(found) || (prefix === "" && (ofChildren ?? meant) === meant);
    if (declaration !== Row.None && (this.blamesDeclaration(element) || (isOwn && isForItself)))
      return remedies.rebind(declaration, meant, confidence);

    const isDefault = [view, ownView].every(({ bindings }) => bindings.lookup("") === meant);
    const right = isDefault ? name.local : prefixed;
    const lacksDefault =
      (found === "" && ofChildren === meant) || evidence.misspelledDeclaration(row, prefix, meant) !== Row.None;
    if (isBound(right) && !lacksDefault)
      return remedies.rename(right, ofChildren === undefined && this.#onlyLacksPrefix(element, right));
    return prefix === "" && !isOwn
      ? this.#declare(remedies, row, "", meant, confidence)
      : remedies.addPrefix(row, prefixed);
  }

  /** For an element that belongs in no namespace. */
  #leaveNamespace(element: MisplacedElement): Remedy {
    const { row, view, ownView, prefix, found } = element;
    const [table, evidence] = [this.#table, this.#evidence];
    const remedies = new Remedies(table, row);
    const name = this.#meantName(element);
    if (prefix !== "") return isBound(ownView.spellElement(name)) ? remedies.rename(name.local, false) : DROP_PREFIX;
    const declaration = evidence.declarationFor(row, "");
    if (declaration === Row.None) return remedies.declare(row, "xmlns", "");
    const owner = table.parent(declaration);
    if (owner === row)
      return element.parent === null || isBound(view.spellElement(name))
        ? remedies.remove(declaration)
        : remedies.rebind(declaration, "");
    if (table.name(owner).includes(":")) return remedies.remove(declaration);
    return remedies.addPrefix(owner, view.spellWithPrefix({ namespace: found, local: table.name(owner) }), declaration);
  }

  #declare(remedies: Remedies, element: number, prefix: string, namespace: string, confidence?: Confidence): Remedy {
    const slip = this.#evidence.misspelledDeclaration(element, prefix, namespace);
    return slip === Row.None
      ? remedies.declare(element, declarationOf(prefix), namespace, confidence)
      : remedies.respell(slip, declarationOf(prefix), confidence);
  }

  /** Whether the element may be right as it is, for another schema or for another version of this one. */
  #mayBeOtherVocabulary(
    { row, type, parent, view, found, meant }: MisplacedElement,
    hasOwnDeclaration: boolean,
  ): boolean {
    if (type.assessment.type === null) return !this.#evidence.fitsThroughout(row, type);
    const isForeign = !view.components.targetNamespaces.has(found) && !looksLike(found, meant);
    return (parent !== null && hasOwnDeclaration && isForeign) || !this.#evidence.fitsMostly(row, type);
  }

  /**
   * Whether a name can only have lost its prefix: it is in no foreign vocabulary, its parent knows one element of that
   * name, the document writes other elements with that prefix, and nothing else is wrong in the element or beside it.
   */
  #onlyLacksPrefix({ row, type, prefix, found, parent, view }: MisplacedElement, right: string): boolean {
    return (
      prefix === "" &&
      (found === "" || view.components.targetNamespaces.has(found)) &&
      parent?.model?.namesakesOf({ namespace: "", local: afterColon(right) }).length === 1 &&
      this.#evidence.firstUseOf(beforeColon(right)) < Infinity &&
      this.#evidence.isSound(row, type) &&
      this.#evidence.isSound(this.#table.parent(row), parent)
    );
  }

  #meantName({ row, meant }: MisplacedElement): Name {
    return { namespace: meant, local: afterColon(this.#table.name(row)) };
  }
}

/** Whether a spelling needs no new declaration. */
function isBound(spelled: string): boolean {
  return spelled === bareName(spelled);
}

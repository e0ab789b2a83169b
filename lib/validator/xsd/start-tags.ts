import { isDeclaration, XSI_NAMESPACE } from "../../schema/xsd/names";
import type { Assessment } from "../../schema/xsd/view/element";
import type { View, ViewElement } from "../../schema/xsd/view/views";
import { type AttributeRef, attributeSetOf, defaultsOf, findAttribute, unmarkedValueOf } from "../../tree/attributes";
import { declarationOf, prefixOf } from "../../tree/namespaces";
import { Kind } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import { MAY_BE_SPECIAL, type SchemaMemo } from "./memo";
import { withXsi, type XsiAttributes, type XsiFault } from "./xsi";

const NO_NAME = { namespace: "", local: "" };

/** Reads what in a start tag bears on the type of its element: namespace declarations, `xsi:type` and `xsi:nil`. */
export class StartTags {
  /** By the ID of a name. */
  readonly #symbols: (number | undefined)[];
  /** The prefixes that have been bound to the namespace of `xsi:type`, anywhere so far, and the usual one. */
  readonly #xsiPrefixes = new Set(["xsi"]);

  constructor(
    private readonly tree: Tree,
    private readonly memo: SchemaMemo,
  ) {
    this.#symbols = new Array<number | undefined>(tree.table.names.length);
  }

  symbolOf(nameId: number): number {
    return (this.#symbols[nameId] ??= this.memo.symbolFor(this.tree.table.names[nameId]));
  }

  /** The ancestors of the element must have been through `viewInside`. */
  isPlain(element: number): boolean {
    const { table, dtd } = this.tree;
    for (let row = element + 1; row < table.count && table.kind(row) === Kind.Attribute; row++)
      if (this.#mayBeSpecial(row) && this.#isSpecial(table.name(row))) return false;
    return dtd === null || !attributeSetOf(this.tree, element)?.namespaced.length;
  }

  /** The name of an element, with the declaration of its prefix if its own start tag has that. */
  spelledName(element: number): string {
    const name = this.tree.table.name(element);
    const declaration = this.isPlain(element) ? null : findAttribute(this.tree, element, declarationOf(prefixOf(name)));
    return declaration === null ? name : `${name} ${declaration.name}="${unmarkedValueOf(this.tree, declaration)}"`;
  }

  viewInside(element: number, outer: View): View {
    let view = outer;
    for (const attribute of this.#candidates(element)) {
      const { name } = attribute;
      if (!isDeclaration(name)) continue;
      const namespace = unmarkedValueOf(this.tree, attribute);
      view = view.declaring(name, namespace);
      if (namespace === XSI_NAMESPACE) this.#xsiPrefixes.add(name.slice("xmlns:".length));
    }
    return view;
  }

  /** `view` is the one inside the element, if that is known. */
  typeAt(element: number, declared: ViewElement, view: View = this.viewInside(element, declared.scope)): ViewElement {
    const { misplacement } = declared.assessment;
    const inner =
      misplacement?.rebinds === true ? view.declaring(declarationOf(misplacement.prefix), misplacement.meant) : view;
    const assess = (isLenient: boolean): Assessment =>
      withXsi(declared.assessment, this.#xsiAttributes(element, inner, isLenient), inner, []);
    // If the prefix "xsi" is wrongly declared, that is the one fault, and the content is checked as it was meant. But
    // where a wildcard may allow such an attribute, it means nothing.
    let assessment = assess(true);
    const { type } = assessment;
    const isStrict =
      assessment.hasXsiFault === true || type === null || (type.kind === "complex" && type.wildcard !== null);
    if (isStrict && assessment !== declared.assessment) assessment = assess(false);
    return assessment === declared.assessment && inner === declared.scope ? declared : inner.typeWith(assessment);
  }

  /** For an element whose type says that there are some. */
  xsiFaults(element: number, { assessment: { declaration }, scope }: ViewElement): XsiFault[] {
    const faults: XsiFault[] = [];
    const declared = { declaration, type: declaration?.type ?? null, lacksDeclaration: true };
    withXsi(declared, this.#xsiAttributes(element, scope, false), scope, faults);
    return faults;
  }

  #xsiAttributes(element: number, view: View, isLenient: boolean): XsiAttributes {
    const found: XsiAttributes = { type: undefined, nil: undefined };
    for (const attribute of this.#candidates(element)) {
      const { name, row, defaultedBy } = attribute;
      const { namespace, local } = name.includes(":") && !isDeclaration(name) ? view.elementName(name) : NO_NAME;
      const isMeant = isLenient && name.startsWith("xsi:") && !view.components.targetNamespaces.has(namespace);
      if ((namespace === XSI_NAMESPACE || isMeant) && (local === "type" || local === "nil"))
        found[local] = { name, row, defaultedBy, value: unmarkedValueOf(this.tree, attribute) };
    }
    return found;
  }

  /** The attributes that may be special, with those that the DTD adds. */
  #candidates(element: number): AttributeRef[] {
    const { tree } = this;
    const end = tree.table.afterAttributes(element);
    const found: AttributeRef[] = [];
    for (let row = element + 1; row < end; row++)
      if (this.#mayBeSpecial(row)) found.push({ name: tree.table.name(row), row, defaultedBy: null });
    if (tree.dtd !== null)
      for (const each of defaultsOf(tree, element, end, "namespaced"))
        found.push({ name: each.name, row: element, defaultedBy: each });
    return found;
  }

  #mayBeSpecial(attribute: number): boolean {
    return (this.symbolOf(this.tree.table.nameId(attribute)) & MAY_BE_SPECIAL) !== 0;
  }

  #isSpecial(name: string): boolean {
    return isDeclaration(name) || this.#xsiPrefixes.has(prefixOf(name));
  }
}

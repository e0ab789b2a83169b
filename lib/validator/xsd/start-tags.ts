import { XSI_NAMESPACE } from "../../schema/xsd/names";
import type { ScopedElement } from "../../schema/xsd/view/element";
import type { Declaration, View } from "../../schema/xsd/view/views";
import { attributeSetOf, findAttribute, namespacedAttributesOf, unmarkedValueOf } from "../../tree/attributes";
import { declarationOf, prefixDeclaredBy, prefixOf } from "../../tree/namespaces";
import { Kind } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import { withXsi, type XsiAttributes, type XsiFault } from "./xsi";

const MAX_ARRAYS = 8;

/** Reads what in a start tag bears on the type of its element: namespace declarations, `xsi:type` and `xsi:nil`. */
export class StartTags {
  /** By the ID of an attribute's name. */
  #isSpecial: Record<number, boolean | undefined> = [];
  /** The prefixes that have been bound to the namespace of `xsi:type`, anywhere so far. */
  readonly #xsiPrefixes = new Set<string>();

  constructor(private readonly tree: Tree) {}

  /** The ancestors of the element must have been through `viewInside`. */
  isPlain(element: number): boolean {
    const { table, dtd } = this.tree;
    for (let row = element + 1; row < table.count && table.kind(row) === Kind.Attribute; row++)
      if ((this.#isSpecial[table.nameId(row)] ??= this.#isSpecialName(table.name(row)))) return false;
    return dtd === null || !attributeSetOf(this.tree, element)?.namespaced.length;
  }

  /** The name of an element, with the declaration of its prefix if its own start tag has that. */
  spelledName(element: number): string {
    const name = this.tree.table.name(element);
    const declaration = this.isPlain(element) ? null : findAttribute(this.tree, element, declarationOf(prefixOf(name)));
    return declaration === null ? name : `${name} ${declaration.name}="${unmarkedValueOf(this.tree, declaration)}"`;
  }

  viewInside(element: number, outer: View): View {
    const declarations: Declaration[] = [];
    for (const attribute of namespacedAttributesOf(this.tree, element)) {
      const prefix = prefixDeclaredBy(attribute.name);
      if (prefix === null) continue;
      const namespace = unmarkedValueOf(this.tree, attribute);
      declarations.push([prefix, namespace]);
      if (namespace !== XSI_NAMESPACE || this.#xsiPrefixes.has(prefix)) continue;
      this.#xsiPrefixes.add(prefix);
      // Thousands of prefixes must not each cost an array as long as the table of names.
      this.#isSpecial = this.#xsiPrefixes.size < MAX_ARRAYS ? [] : {};
    }
    return declarations.length === 0 ? outer : outer.views.inside(outer, declarations);
  }

  typeAt(element: number, declared: ScopedElement): ScopedElement {
    const { misplacement } = declared.assessment;
    let view = this.viewInside(element, declared.scope as View);
    if (misplacement?.rebinds === true) view = view.views.inside(view, [[misplacement.prefix, misplacement.meant]]);
    const assessment = withXsi(declared.assessment, this.xsiAttributes(element, view), view, []);
    return assessment === declared.assessment && view === declared.scope ? declared : view.typeWith(assessment);
  }

  /** For an element whose type says that there are some. */
  xsiFaults(element: number, { assessment: { declaration }, scope }: ScopedElement): XsiFault[] {
    const faults: XsiFault[] = [];
    const declared = { declaration, type: declaration?.type ?? null, lacksDeclaration: true };
    withXsi(declared, this.xsiAttributes(element, scope as View), scope as View, faults);
    return faults;
  }

  xsiAttributes(element: number, view: View): XsiAttributes {
    const found: XsiAttributes = {};
    for (const attribute of this.#xsiPrefixes.size === 0 ? [] : namespacedAttributesOf(this.tree, element)) {
      const local = attribute.name.endsWith(":type") ? "type" : attribute.name.endsWith(":nil") ? "nil" : null;
      if (local !== null && view.bindings.lookup(prefixOf(attribute.name)) === XSI_NAMESPACE)
        found[local] = { ...attribute, value: unmarkedValueOf(this.tree, attribute) };
    }
    return found;
  }

  #isSpecialName(name: string): boolean {
    if (name.startsWith("xmlns")) return prefixDeclaredBy(name) !== null;
    return (name.endsWith(":type") || name.endsWith(":nil")) && this.#xsiPrefixes.has(prefixOf(name));
  }
}

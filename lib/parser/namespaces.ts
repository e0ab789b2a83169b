import { isQualifiedName } from "../base/characters/names";
import type { DiagnosticCode } from "../base/diagnostics/codes";
import { declaredAt, type Finding } from "../base/diagnostics/finding";
import { clip, quote } from "../base/messages/wording";
import type { AttributeDecl } from "../schema/dtd/declarations";
import { type AttributeRef, attributeSetOf, namespacedAttributesOf, unmarkedValueOf } from "../tree/attributes";
import {
  localNameOf,
  type Namespace,
  Namespaces,
  prefixDeclaredBy,
  prefixOf,
  XML_NAMESPACE,
  XMLNS_NAMESPACE,
} from "../tree/namespaces";
import { Kind } from "../tree/rows";
import type { Tree } from "../tree/tree";
import { hasColon, notQualified } from "./names";

/** Tells whether to ignore a fault. `item` is the element, attribute or processing instruction that has it. */
export type Exemption = (code: DiagnosticCode, item: AttributeRef) => boolean;

/** Checks, as the rows come, that a document is namespace-well-formed (Namespaces in XML 1.0, section 7). */
export class NamespaceChecker {
  #namespaces: Namespaces;
  /** A declaration that the DTD supplies is the same on every element, so it is checked once. */
  readonly #checkedDefaults = new Set<AttributeDecl | null>();
  /** One declaration mends all uses of a prefix, so only the first is reported. */
  readonly #unbound = new Set<string>();
  /** By the number of a name: its prefix, or null if the name is reserved or malformed, and so needs the full check. */
  readonly #prefixes: (string | null)[] = [];
  /** By the number of an element's name: whether its defaults have been checked, and hold wherever it stands. */
  readonly #hasSettledDefaults: boolean[] = [];
  /** By the number of a name: whether it has a prefix, declares one, or names an element whose defaults do. */
  readonly #matters: boolean[] = [];
  #next: number = 1;

  constructor(
    private readonly tree: Tree,
    private readonly report: (finding: Finding) => void,
    private readonly isExempt: Exemption = (): boolean => false,
  ) {
    this.#namespaces = new Namespaces(tree);
    tree.onCut?.((cut) => {
      this.#next = cut.row(this.#next);
      this.#namespaces = new Namespaces(tree);
    });
  }

  /** Checks the start tags before the row `end`. */
  advance(end: number): void {
    const { table, dtd } = this.tree;
    const matters = this.#matters;
    for (let id = matters.length; id < table.names.length; id++) {
      const name = table.names[id];
      const defaults = dtd?.attributes.get(name)?.namespaced ?? [];
      const prefix = this.#plainPrefixOf(name);
      this.#prefixes.push(prefix);
      matters.push(prefix !== "" || defaults.some((each) => prefixOf(each.name) !== "xml"));
    }
    while ((this.#next = table.nextNamed(matters, this.#next, end)) < end) {
      const row = this.#next++;
      const kind = table.kind(row);
      if (kind === Kind.Element || kind === Kind.Attribute) {
        const element = kind === Kind.Element ? row : table.parent(row);
        if (!this.#isPlainlyRight(element)) this.#checkTag(element);
        this.#next = table.afterAttributes(element);
      } else if (kind === Kind.Instruction && table.name(row).includes(":")) {
        const item = { name: table.name(row), row, defaultedBy: null };
        this.#reject(item, "invalid-qualified-name", hasColon(item.name, "the target of a processing instruction"));
      }
    }
  }

  /**
   * A quick test for most tags: they declare nothing, their prefixes are bound, and no two attributes have different
   * ones.
   */
  #isPlainlyRight(element: number): boolean {
    const { table } = this.tree;
    if (!this.#hasSettledDefaults[table.nameId(element)]) return false;
    let attributePrefix = "";
    for (let row = element, end = table.afterAttributes(element); row < end; row++) {
      const prefix = this.#prefixes[table.nameId(row)];
      if (prefix === "") continue;
      if (prefix === null || this.#namespaces.advance(element + 1).lookup(prefix, element) === null) return false;
      if (row === element) continue;
      if (attributePrefix !== "" && attributePrefix !== prefix) return false;
      attributePrefix = prefix;
    }
    return true;
  }

  /** "xml" is always bound, and to a namespace of its own, so it counts as no prefix. */
  #plainPrefixOf(name: string): string | null {
    const prefix = prefixOf(name);
    if (name === "xmlns" || prefix === "xmlns" || !isQualifiedName(name, this.tree.options.edition)) return null;
    return prefix === "xml" ? "" : prefix;
  }

  #checkTag(row: number): void {
    this.#namespaces.advance(row + 1);
    const element = { name: this.tree.table.name(row), row, defaultedBy: null };
    const attributes = namespacedAttributesOf(this.tree, row).filter(
      ({ defaultedBy }) => !this.#checkedDefaults.has(defaultedBy),
    );
    for (const attribute of attributes) {
      const prefix = prefixDeclaredBy(attribute.name);
      if (prefix === null) continue;
      this.#checkDeclaration(attribute, prefix);
      if (attribute.defaultedBy !== null) this.#checkedDefaults.add(attribute.defaultedBy);
    }
    if (prefixOf(element.name) === "xmlns")
      this.#reject(element, "reserved-namespace", 'an element cannot have the prefix "xmlns"');
    this.#checkName(element);
    this.#checkAttributes(attributes);
    const isSettled = (each: AttributeDecl): boolean =>
      this.#checkedDefaults.has(each) || prefixOf(each.name) === "xml";
    this.#hasSettledDefaults[this.tree.table.nameId(row)] =
      attributeSetOf(this.tree, row)?.namespaced.every(isSettled) ?? true;
  }

  /** NSC: Prefix Declared */
  #checkName(item: AttributeRef): void {
    // The name of a default was checked in its declaration.
    if (item.defaultedBy === null && !isQualifiedName(item.name, this.tree.options.edition))
      this.#reject(item, "invalid-qualified-name", notQualified(item.name));
    const prefix = prefixOf(item.name);
    if (prefix !== "" && prefix !== "xmlns" && this.#namespaces.lookup(prefix, item.row) === null) {
      if (this.#unbound.has(prefix) || this.isExempt("unbound-prefix", item)) return;
      this.#unbound.add(prefix);
      const message = `the prefix ${quote(prefix)} is not bound; add xmlns:${clip(prefix)}="…" to this element or to one around it`;
      this.#reject(item, "unbound-prefix", message);
    }
  }

  /** NSC: Reserved Prefixes and Namespace Names, and NSC: No Prefix Undeclaring */
  #checkDeclaration(attribute: AttributeRef, prefix: string): void {
    const uri = unmarkedValueOf(this.tree, attribute);
    if (prefix === "xmlns" || uri === XMLNS_NAMESPACE) {
      const message = `neither the prefix "xmlns" nor ${XMLNS_NAMESPACE} can be declared; remove this attribute`;
      this.#reject(attribute, "reserved-namespace", message);
    } else if ((prefix === "xml") !== (uri === XML_NAMESPACE)) {
      const message = `the prefix "xml" and ${XML_NAMESPACE} can only be bound to each other`;
      this.#reject(attribute, "reserved-namespace", message);
    } else if (prefix !== "" && uri === "") {
      const message = `the prefix ${quote(prefix)} cannot be bound to an empty name; give it a namespace, or remove this attribute`;
      this.#reject(attribute, "undeclaring-prefix", message);
    }
  }

  /** NSC: Attributes Unique */
  #checkAttributes(attributes: readonly AttributeRef[]): void {
    const byNamespace = new Map<Namespace, Map<string, AttributeRef>>();
    for (const attribute of attributes) {
      this.#checkName(attribute);
      // No other prefix can be bound to the namespace of "xmlns".
      const prefix = prefixOf(attribute.name);
      if (prefix === "" || prefix === "xmlns") continue;
      const namespace = this.#namespaces.lookup(prefix, attribute.row);
      if (namespace === null) continue;
      const byLocalName = byNamespace.get(namespace) ?? new Map<string, AttributeRef>();
      const localName = localNameOf(attribute.name);
      const first = byLocalName.get(localName);
      if (first !== undefined) {
        const message = `${quote(first.name)} and ${quote(attribute.name)} are the same attribute, as their prefixes are bound to one namespace; remove one`;
        this.#reject(attribute, "duplicate-namespaced-attribute", message);
      }
      byNamespace.set(namespace, byLocalName.set(localName, attribute));
    }
  }

  #reject(item: AttributeRef, code: DiagnosticCode, message: string): void {
    if (this.isExempt(code, item)) return;
    const { row, defaultedBy } = item;
    const { table } = this.tree;
    const span = table.kind(row) === Kind.Element ? table.tagName(row) : table.span(row);
    this.report({ code, message, span, related: defaultedBy === null ? undefined : declaredAt(defaultedBy) });
  }
}

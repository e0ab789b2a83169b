import { detach } from "../../../base/text/strings";
import type { Bindings } from "../bindings";
import type { Components } from "../components";
import { afterColon, beforeColon, type Name, XSI_NAMESPACE } from "../names";
import type { CacheBound, Forgetful } from "./cache";

/** Stands for the namespace of a name whose prefix is not declared. No document can hold this character. */
export const UNBOUND = "\0";

/** Translates between expanded names and their spelling at the places that have these namespace bindings. */
export class NameScope implements Forgetful {
  #elementNames: Map<string, Name> | null = null;

  constructor(
    readonly components: Components,
    readonly bindings: Bindings,
    readonly bound: CacheBound,
  ) {}

  forget(): void {
    this.#elementNames = null;
  }

  /** `spelled` may end with a namespace declaration. */
  elementName(spelled: string): Name {
    const known = this.#elementNames?.get(spelled);
    if (known !== undefined) return known;
    const own = detach(spelled);
    const space = own.indexOf(" ");
    const name =
      space < 0 ? this.qualifiedName(own) : this.#find(own.slice(own.indexOf('"') + 1, -1), own.slice(0, space));
    this.bound.makeRoom(this, own);
    (this.#elementNames ??= new Map()).set(own, name);
    return name;
  }

  attributeName(written: string): Name {
    return written.includes(":") ? this.qualifiedName(written) : this.#find("", written);
  }

  /** Without a prefix, it is in the default namespace. */
  qualifiedName(written: string): Name {
    return this.#find(this.bindings.lookup(beforeColon(written)) ?? UNBOUND, written);
  }

  /** A namespace that is not bound gets the prefix by which the schema imports it, and else becomes the default. */
  spellElement(name: Name): string {
    const { namespace, local } = name;
    if (this.bindings.lookup("") === namespace) return local;
    const hasPrefix =
      namespace !== "" &&
      (this.bindings.prefixOf(namespace) ?? this.components.prefixFor(namespace, true)) !== undefined;
    return hasPrefix ? this.spellWithPrefix(name) : `${local} xmlns="${namespace}"`;
  }

  spellAttribute(name: Name): string {
    return name.namespace === "" ? name.local : this.spellWithPrefix(name);
  }

  /** For a qualified name in a value. Null if the default namespace is in the way. */
  spellValue(name: Name): string | null {
    if (this.bindings.lookup("") === name.namespace) return name.local;
    return name.namespace === "" ? null : this.spellWithPrefix(name);
  }

  /** A new prefix is one that is not bound here, so declaring it changes no other name. */
  spellWithPrefix({ namespace, local }: Name): string {
    const { bindings } = this;
    const bound = bindings.prefixOf(namespace);
    if (bound !== undefined) return `${bound}:${local}`;
    const usual = this.usualPrefixOf(namespace);
    let prefix = usual;
    for (let number = 2; bindings.lookup(prefix) !== undefined; number++) prefix = `${usual}${number}`;
    return `${prefix}:${local} xmlns:${prefix}="${namespace}"`;
  }

  usualPrefixOf(namespace: string): string {
    const { components } = this;
    if (namespace === XSI_NAMESPACE) return "xsi";
    return components.prefixFor(namespace, true) ?? components.prefixFor(namespace, false) ?? "ns";
  }

  #find(namespace: string, written: string): Name {
    return this.components.names.find(namespace, afterColon(written));
  }
}

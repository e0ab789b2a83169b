import { detach } from "../../../base/text/strings";
import type { Bindings } from "../bindings";
import type { Components } from "../components";
import { afterColon, beforeColon, type Name } from "../names";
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

  spellElement({ namespace, local }: Name): string {
    if (this.bindings.lookup("") === namespace) return local;
    const prefix = this.bindings.prefixOf(namespace);
    return prefix === undefined ? `${local} xmlns="${namespace}"` : `${prefix}:${local}`;
  }

  /** Null if it needs a prefix that is not declared. */
  spellAttribute({ namespace, local }: Name): string | null {
    const prefix = namespace === "" ? "" : this.bindings.prefixOf(namespace);
    return prefix === undefined ? null : prefix === "" ? local : `${prefix}:${local}`;
  }

  #find(namespace: string, written: string): Name {
    return this.components.names.find(namespace, afterColon(written));
  }
}

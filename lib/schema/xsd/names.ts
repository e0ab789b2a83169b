import { quoteIdentifier } from "../../base/messages/wording";

export const XSD_NAMESPACE = "http://www.w3.org/2001/XMLSchema";
export const XSI_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance";

/** An expanded name. No namespace is "". */
export interface Name {
  readonly namespace: string;
  readonly local: string;
}

/** The names that a schema uses. Each is one object, so that names compare by identity. */
export class NameTable {
  readonly #byNamespace = new Map<string, Map<string, Name>>();

  intern(namespace: string, local: string): Name {
    let names = this.#byNamespace.get(namespace);
    if (names === undefined) this.#byNamespace.set(namespace, (names = new Map<string, Name>()));
    let name = names.get(local);
    if (name === undefined) names.set(local, (name = { namespace, local }));
    return name;
  }

  /** For a name that the schema does not use, this returns a new object, which is equal to no other. */
  find(namespace: string, local: string): Name {
    return this.#byNamespace.get(namespace)?.get(local) ?? { namespace, local };
  }
}

/** Returns the engine's one copy of a text, as it has of each literal. Two such strings compare in one step. */
export function internalize(text: string): string {
  return Object.keys({ [text]: null })[0];
}

export function describeNamespace(namespace: string): string {
  return namespace === "" ? "no namespace" : `the namespace ${quoteIdentifier(namespace)}`;
}

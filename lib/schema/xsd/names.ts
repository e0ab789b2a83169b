import { quote, quoteIdentifier } from "../../base/messages/wording";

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

/** These two split at the first colon. Unlike `prefixOf` and `localNameOf`, they also split a name that is no QName. */
export function beforeColon(written: string): string {
  return written.slice(0, Math.max(0, written.indexOf(":")));
}

export function afterColon(written: string): string {
  return written.slice(written.indexOf(":") + 1);
}

/** Whether an attribute has the form of a namespace declaration. */
export function isDeclaration(written: string): boolean {
  return written === "xmlns" || written.startsWith("xmlns:");
}

export function unboundProblem(written: string): string {
  return `has the prefix ${quote(beforeColon(written))}, which is not declared`;
}

export function describeNamespace(namespace: string): string {
  return namespace === "" ? "no namespace" : `the namespace ${quoteIdentifier(namespace)}`;
}

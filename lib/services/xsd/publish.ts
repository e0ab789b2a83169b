import type { XmlSchema } from "../../schema/types";
import type { Components } from "../../schema/xsd/components";
import { BINDERS } from "../../validator/binding";
import { binderFor } from "../../validator/xsd/bound-schema";

/** Returns the object by which the option `schema` names these components. */
export function publish(urls: readonly string[], components: Components): XmlSchema {
  const namespaces = Array.from(components.targetNamespaces, (namespace) => namespace || null);
  const schema = Object.freeze({ namespaces: Object.freeze(namespaces), urls: Object.freeze(urls) });
  BINDERS.set(schema, binderFor(components));
  return schema;
}

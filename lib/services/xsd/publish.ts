import type { XmlSchema } from "../../schema/types";
import type { Components } from "../../schema/xsd/components";
import { Views } from "../../schema/xsd/view/views";
import { BINDERS } from "../../validator/binding";
import { BoundXsd } from "../../validator/xsd/bound-schema";

/** Returns the object by which the option `schema` names these components. */
export function publish(urls: readonly string[], components: Components): XmlSchema {
  const namespaces = Array.from(components.targetNamespaces, (namespace) => namespace || null);
  const schema = Object.freeze({ namespaces: Object.freeze(namespaces), urls: Object.freeze(urls) });
  const views = new Views(components);
  BINDERS.set(schema, (tree) => new BoundXsd(views, tree));
  return schema;
}

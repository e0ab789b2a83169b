import type { NameTest, Path } from "../../schema/xsd/components";
import type { Name } from "../../schema/xsd/names";
import type { NodeTable } from "../../tree/table";
import type { Frame } from "../frame";
import { typeOf } from "./places";

/**
 * Whether the steps of a path lead from the open element `context` to the open element `frame`. It goes from the last
 * step back, so it needs only the open elements, and no state for those that match nothing.
 */
export function leadsTo({ steps, isDeep }: Path, context: Frame, frame: Frame, table: NodeTable): boolean {
  let at = frame;
  for (let i = steps.length - 1; i >= 0; i--) {
    if (at === context || at.outer === null || !passes(steps[i], nameOf(at, table))) return false;
    at = at.outer;
  }
  return isDeep || at === context;
}

export function passes({ namespaces, local }: NameTest, name: Name): boolean {
  return (local === null || local === name.local) && (namespaces === null || namespaces.includes(name.namespace));
}

function nameOf(frame: Frame, table: NodeTable): Name {
  const { assessment, scope } = typeOf(frame);
  return assessment.declaration?.name ?? scope.elementName(table.name(frame.row));
}

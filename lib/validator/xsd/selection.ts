import type { ElementDeclaration, NameTest, Path } from "../../schema/xsd/components";
import type { Name } from "../../schema/xsd/names";
import type { NodeTable } from "../../tree/table";
import type { Frame } from "../frame";
import { typeOf } from "./places";

/** With more constraints than this on one element, an index of them could take quadratic time to build. */
const MAX_INDEXED = 64;

/** What is worked out once for the identity constraints of one element. */
export class Selectors {
  /** By constraint: whether each field is an attribute of the selected element. */
  readonly hasOwnAttributesOnly: readonly boolean[];
  readonly #all: readonly number[];
  readonly #byElement = new Map<ElementDeclaration, readonly number[]>();

  constructor(private readonly owner: ElementDeclaration) {
    const isOwnAttribute = ({ isDeep, steps, attribute }: Path): boolean =>
      !isDeep && steps.length === 0 && attribute !== null;
    this.hasOwnAttributesOnly = owner.constraints.map(({ fields }) =>
      fields.every(({ paths }) => paths.every(isOwnAttribute)),
    );
    this.#all = [...owner.constraints.keys()];
  }

  /** The indexes of the constraints that may select an element, going by its declaration alone. */
  for(element: ElementDeclaration | null): readonly number[] {
    const known = element === null ? this.#all : this.#byElement.get(element);
    if (known !== undefined || element === null || this.#all.length > MAX_INDEXED) return known ?? this.#all;
    const mayEndAt = ({ steps, isDeep }: Path): boolean =>
      steps.length > 0 ? passes(steps[steps.length - 1], element.name) : isDeep || element === this.owner;
    const { constraints } = this.owner;
    const indexes = this.#all.filter(
      (index) =>
        constraints[index].selector.paths.length > MAX_INDEXED || constraints[index].selector.paths.some(mayEndAt),
    );
    this.#byElement.set(element, indexes);
    return indexes;
  }
}

const byOwner = new WeakMap<ElementDeclaration, Selectors>();

export function selectorsOf(owner: ElementDeclaration): Selectors {
  let selectors = byOwner.get(owner);
  if (selectors === undefined) byOwner.set(owner, (selectors = new Selectors(owner)));
  return selectors;
}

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
  if (local !== null && local !== name.local) return false;
  return namespaces === null || namespaces[0] === name.namespace || namespaces.includes(name.namespace);
}

function nameOf(frame: Frame, table: NodeTable): Name {
  const { assessment, scope } = typeOf(frame);
  return assessment.declaration?.name ?? scope.elementName(table.name(frame.row));
}

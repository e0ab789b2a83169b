import { ANY_TYPE, type AnyType, type ElementDeclaration } from "./components";
import type { Datatype } from "./datatypes/datatype";
import type { Derivation } from "./derivation";

const memberSets = new WeakMap<Datatype, ReadonlySet<AnyType>>();

/** Type Derivation OK, both Simple and Complex: whether `type` comes from `base` by no step that is `excluded`. */
export function isDerived(type: AnyType, base: AnyType, excluded: readonly Derivation[] = []): boolean {
  const members = base.kind === "simple" && base.structure.variety === "union" ? membersOf(base) : null;
  for (let each = type; each !== base; each = each.base ?? ANY_TYPE) {
    if (each === ANY_TYPE || excluded.includes(each.method)) return false;
    if (members?.has(each) === true) return true;
  }
  return true;
}

/** The members of a union, and of the unions among them. */
function membersOf(union: Datatype): ReadonlySet<AnyType> {
  const known = memberSets.get(union);
  if (known !== undefined) return known;
  const members = new Set([union]);
  for (const { structure } of members)
    if (structure.variety === "union") for (const member of structure.parts) members.add(member);
  memberSets.set(union, members);
  return members;
}

/** The derivations that may not stand in for the type of an element. */
export function blockedBy({ block, type }: ElementDeclaration): readonly Derivation[] {
  return type.kind === "complex" && type.block.length > 0 ? [...block, ...type.block] : block;
}

/** Substitution Group OK (Transitive), for an element that has `head` among its heads. */
export function maySubstitute(member: ElementDeclaration, head: ElementDeclaration): boolean {
  const blocked = new Set(blockedBy(head));
  for (let each = member.type; each !== head.type && each.base !== null; each = each.base)
    if (each.base.kind === "complex") for (const method of each.base.block) blocked.add(method);
  return !blocked.has("substitution") && isDerived(member.type, head.type, [...blocked]);
}

import { tag } from "../../../base/messages/wording";
import type { Label, Particle } from "../../../schema/xsd/components";
import { conflictIn } from "../../../schema/xsd/content/ambiguity";
import { measuresOf } from "../../../schema/xsd/content/measures";
import { RestrictionChecker } from "../../../schema/xsd/content/restriction";
import { nodeOf, type SchemaNode } from "../nodes";
import { isSameValue } from "./properties";
import type { Reader } from "./reader";

// The constraints on whole content models. They wait until the types of elements and the substitution groups are known.

export function checkModel(reader: Reader, node: SchemaNode, particle: Particle): void {
  reader.checks.push(() => {
    reader.modelSize += measuresOf(particle).size;
    const conflict = node.isInDoubt ? null : conflictIn(particle, reader.meter);
    reader.spend(node);
    if (conflict === null) return;
    const { kind, first, second } = conflict;
    const related = ["the other is", first.origin] as const;
    const name = nameOf(second.label) ?? nameOf(first.label);
    const place = nodeOf(second.origin ?? node);
    // Each type that uses a group has the group's conflict, so it is reported as a conflict, which happens once.
    if (kind === "inconsistent") {
      reader.conflict(place, "cos-element-consistent", `${name ?? ""} has two different types in one content model`, {
        related,
      });
      return;
    }
    const rival =
      second.origin === first.origin
        ? "this particle through two references to its group"
        : "both this particle and another";
    reader.conflict(
      place,
      "cos-nonambig",
      `the content model is ambiguous: ${name ?? "an element"} could match ${rival}`,
      { related },
    );
  });
}

export function checkParticleRestriction(reader: Reader, node: SchemaNode, derived: Particle, base: Particle): void {
  reader.checks.push(() => {
    const checker = new RestrictionChecker(reader.meter, ({ type }, a, b) => isSameValue(reader, type, a, b));
    const mismatch = node.isInDoubt ? null : checker.check(derived, base);
    reader.spend(node);
    if (mismatch === null) return;
    const place = nodeOf(mismatch.origin ?? node);
    const related = ["in the base", mismatch.baseOrigin] as const;
    // A group may be right for other types, so a fault in one is shown at the restriction that uses it.
    reader.fault(
      place.topLevel === node.topLevel ? place : node,
      mismatch.constraint,
      `the content is no restriction of its base: ${mismatch.problem()}`,
      { related },
    );
  });
}

function nameOf(label: Label): string | null {
  return label.kind === "element" ? tag(label.name.local) : null;
}

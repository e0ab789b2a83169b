import { bareName } from "../../../base/messages/wording";
import { occurrenceOf } from "../../counts";
import type { Particle as Outline } from "../../types";
import { isGroup, type Label, type ModelGroup, type Particle } from "../components";
import { describeWildcard } from "../wildcard";
import type { NameScope } from "./scope";

const SEPARATORS = { seq: ", ", choice: " | ", all: " & " };

/** A content model with the names of a scope. A named group is converted once, however often the model uses it. */
export function outlineOf(model: Particle, scope: NameScope): Outline {
  const groups = new Map<ModelGroup, readonly Outline[]>();
  const convert = ({ term, min, max }: Particle): Outline => {
    const occurs = occursOf(min, max);
    if (!isGroup(term)) {
      const names = namesOf(term, scope);
      return names.length === 1 ? { ...names[0], ...occurs } : { kind: "choice", particles: names, ...occurs };
    }
    const kind = term.kind === "sequence" ? "seq" : term.kind;
    // An extension puts one sequence after another, which means no more than a single sequence.
    const particles =
      groups.get(term) ??
      term.particles.map(convert).flatMap((each) => (isPlainSequence(each) && kind === "seq" ? each.particles : each));
    groups.set(term, particles);
    return { kind, particles, ...occurs };
  };
  return convert(model);
}

/** An outline in the notation of a DTD, with counts in braces and "&" for `all`. It ends soon after `maxLength`. */
export function notationOf(outline: Outline, maxLength: number): string {
  const { count, occurrence } = outline;
  const suffix = count === undefined ? occurrence : `{${count.min},${count.max === Infinity ? "" : count.max}}`;
  if (outline.kind === "name") return (outline.isWildcard ? `[${outline.name}]` : outline.name) + suffix;
  let text = "";
  for (const particle of outline.particles) {
    if (text.length > maxLength) break;
    text += (text === "" ? "" : SEPARATORS[outline.kind]) + notationOf(particle, maxLength - text.length);
  }
  return `(${text})${suffix}`;
}

function namesOf(label: Label, scope: NameScope): Outline[] {
  if (label.kind === "wildcard")
    return [{ kind: "name", name: describeWildcard(label, "element"), isWildcard: true, occurrence: "" }];
  const usable = [label, ...label.substitutes].filter(({ isAbstract }) => !isAbstract);
  return (usable.length > 0 ? usable : [label]).map(({ name }) => ({
    kind: "name",
    name: bareName(scope.spellElement(name)),
    occurrence: "",
  }));
}

function occursOf(min: number, max: number): Pick<Outline, "occurrence" | "count"> {
  const occurrence = occurrenceOf(min, max);
  return min > 1 || (max > 1 && max < Infinity) ? { occurrence, count: { min, max } } : { occurrence };
}

function isPlainSequence(outline: Outline): outline is Outline & { readonly particles: readonly Outline[] } {
  return outline.kind === "seq" && outline.occurrence === "";
}

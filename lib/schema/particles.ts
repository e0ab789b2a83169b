import { lowerBound } from "../base/collections/binary-search";
import { StringBuilder } from "../base/text/strings";

export type Occurrence = "" | "?" | "*" | "+";

/** A content particle: a content model is a tree of these. */
export type Particle = NameParticle | Group;

export interface NameParticle {
  readonly kind: "name";
  readonly name: string;
  readonly occurrence: Occurrence;
}

export interface Group {
  readonly kind: "choice" | "seq";
  readonly particles: readonly Particle[];
  readonly occurrence: Occurrence;
}

/** The callbacks of `walk`. `enter` also gets the group around the particle, and the particle's index in that group. */
interface Visitor {
  enter(particle: Particle, parent: Group | null, index: number): void;
  leave?(group: Group): void;
}

/** Visits the particles of a model in the order in which they are written, with no recursion. */
export function walk(model: Group, visitor: Visitor): void {
  const open = [{ group: model, next: 0 }];
  visitor.enter(model, null, 0);
  while (open.length > 0) {
    const top = open[open.length - 1];
    const { group } = top;
    if (top.next === group.particles.length) {
      open.pop();
      visitor.leave?.(group);
      continue;
    }
    const particle = group.particles[top.next];
    visitor.enter(particle, group, top.next++);
    if (particle.kind !== "name") open.push({ group: particle, next: 0 });
  }
}

/** The element names in a model, in order and with repeats. */
export function namesIn(model: Group | null): string[] {
  const names: string[] = [];
  const enter = (particle: Particle): void => {
    if (particle.kind === "name") names.push(particle.name);
  };
  if (model !== null) walk(model, { enter });
  return names;
}

/** The names that a model lets occur more than once: under a "*" or a "+", or in two parts of one sequence. */
export function repeatableNames(model: Group): Set<string> {
  const repeatable = new Set<string>();
  // Particles are numbered as they are entered, so an open group holds every particle with its number or a higher one.
  const lastNumbers = new Map<string, number>();
  const open: { readonly isSequence: boolean; readonly repeats: boolean }[] = [];
  const openNumbers: number[] = [];
  let number = 0;
  walk(model, {
    enter(particle: Particle): void {
      const repeats = particle.occurrence === "*" || particle.occurrence === "+" || open.at(-1)?.repeats === true;
      if (particle.kind === "name") {
        const last = lastNumbers.get(particle.name);
        if (repeats || (last !== undefined && open[lowerBound(openNumbers, last) - 1].isSequence))
          repeatable.add(particle.name);
        lastNumbers.set(particle.name, number++);
      } else {
        open.push({ isSequence: particle.kind === "seq", repeats });
        openNumbers.push(number++);
      }
    },
    leave(): void {
      open.pop();
      openNumbers.pop();
    },
  });
  return repeatable;
}

/** How many names and punctuation marks it takes to write a model. */
export function tokenCount(model: Group, isMixed: boolean): number {
  let count = isMixed ? Math.min(2, 1 + model.particles.length) : 0;
  walk(model, {
    enter({ kind, occurrence }: Particle, _: Group | null, index: number): void {
      count += (kind === "name" ? 1 : 2) + occurrence.length + (index > 0 ? 1 : 0);
    },
  });
  return count;
}

/** A model in the syntax of a DTD, by default without white space. */
export function modelText(model: Group, isMixed: boolean, hasSpaces: boolean = false): string {
  const [bar, comma] = hasSpaces ? [" | ", ", "] : ["|", ","];
  const text = new StringBuilder();
  walk(model, {
    enter(particle: Particle, parent: Group | null, index: number): void {
      if (parent !== null && (index > 0 || isMixed)) text.append(parent.kind === "choice" ? bar : comma);
      text.append(particle.kind === "name" ? particle.name + particle.occurrence : isMixed ? "(#PCDATA" : "(");
    },
    leave({ occurrence }: Group): void {
      text.append(`)${occurrence}`);
    },
  });
  return text.flatten().toString();
}

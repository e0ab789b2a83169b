import { anyOf, quoteIdentifier } from "../../base/messages/wording";
import { describeNamespace } from "./names";

export type ProcessContents = "strict" | "lax" | "skip";

/** A set of namespaces: those that are listed, or all others. */
export interface Namespaces {
  readonly isNegated: boolean;
  readonly listed: ReadonlySet<string>;
}

export interface Wildcard extends Namespaces {
  readonly kind: "wildcard";
  readonly process: ProcessContents;
}

export const LAX_WILDCARD: Wildcard = { kind: "wildcard", isNegated: true, listed: new Set(), process: "lax" };
export const SKIP_WILDCARD: Wildcard = { ...LAX_WILDCARD, process: "skip" };

export function allows({ isNegated, listed }: Namespaces, namespace: string): boolean {
  return listed.has(namespace) !== isNegated;
}

/** Wildcard Subset */
export function isSubset(part: Namespaces, whole: Namespaces): boolean {
  if (!part.isNegated) return [...part.listed].every((namespace) => allows(whole, namespace));
  return whole.isNegated && [...whole.listed].every((namespace) => part.listed.has(namespace));
}

export function overlaps(a: Namespaces, b: Namespaces): boolean {
  return !isSubset(a, { isNegated: !b.isNegated, listed: b.listed });
}

/** Attribute Wildcard Union. The result has the `process` of `a`. */
export function unionOf(a: Wildcard, b: Wildcard): Wildcard {
  return combined(a, b, a.isNegated || b.isNegated, (namespace) => allows(a, namespace) || allows(b, namespace));
}

/** Attribute Wildcard Intersection. The result has the `process` of `a`. */
export function intersectionOf(a: Wildcard, b: Wildcard): Wildcard {
  return combined(a, b, a.isNegated && b.isNegated, (namespace) => allows(a, namespace) && allows(b, namespace));
}

function combined(a: Wildcard, b: Wildcard, isNegated: boolean, has: (namespace: string) => boolean): Wildcard {
  const listed = new Set([...a.listed, ...b.listed].filter((namespace) => has(namespace) !== isNegated));
  return { kind: "wildcard", isNegated, listed, process: a.process };
}

/** XSD 1.0 can exclude only names without a namespace, and with them at most one namespace. */
export function isExpressible({ isNegated, listed }: Namespaces): boolean {
  return !isNegated || listed.size === 0 || (listed.has("") && listed.size <= 2);
}

/** Whether `a` checks at least as much as `b`. */
export function isAsStrict(a: Wildcard, b: Wildcard): boolean {
  const order = ["skip", "lax", "strict"];
  return order.indexOf(a.process) >= order.indexOf(b.process);
}

export function describeWildcard({ isNegated, listed }: Namespaces, noun: "element" | "attribute"): string {
  if (isNegated) return listed.size === 0 ? `any ${noun}` : `an ${noun} of another namespace`;
  if (listed.size <= 1) return listed.size === 0 ? `no ${noun}` : `an ${noun} in ${describeNamespace([...listed][0])}`;
  return `an ${noun} in ${anyOf([...listed], (namespace) => (namespace === "" ? "no namespace" : quoteIdentifier(namespace)))}`;
}

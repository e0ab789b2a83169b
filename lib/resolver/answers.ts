import { isTextOrBytes } from "../base/encoding/decode";
import type { EntityRequest, Resolved } from "./types";

export type ResolvedContent = Extract<Resolved, { content: unknown }>;
export type Refusal = Extract<Resolved, { refused: string }>;

export function isRefusal(answer: unknown): answer is Refusal {
  return typeof answer === "object" && answer !== null && "refused" in answer && typeof answer.refused === "string";
}

/** Returns the content of an answer as an object, or null if it has none. A resolver may return anything. */
export function contentOf(answer: unknown): ResolvedContent | null {
  if (isTextOrBytes(answer)) return { content: answer };
  if (typeof answer !== "object" || answer === null) return null;
  const { content, url, encoding } = answer as { content?: unknown; url?: string | URL | null; encoding?: unknown };
  if (!isTextOrBytes(content)) return null;
  return { content, url: url?.toString(), encoding: typeof encoding === "string" ? encoding : undefined };
}

/** Whether an import asks for a schema by its namespace alone. That may look like a URL or a path, but is neither. */
export function isByNamespace({ kind, name, systemId, url }: EntityRequest): boolean {
  return kind === "schema" && url === null && systemId === name;
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === "function";
}

/**
 * The body of a resolver that calls other resolvers. It yields each answer, or promise of one, and gets the answer
 * back.
 */
export type ResolverSteps<T> = Generator<Resolved | PromiseLike<Resolved>, T, Resolved>;

/**
 * Runs `steps` synchronously until it yields a promise, so that one body serves synchronous and asynchronous resolvers.
 */
export function runResolverSteps<T>(steps: ResolverSteps<T>, answer?: Resolved): T | PromiseLike<T> {
  for (let step = steps.next(answer); ; step = steps.next(step.value)) {
    if (step.done === true) return step.value;
    if (isPromise(step.value)) return step.value.then((resolved) => runResolverSteps(steps, resolved));
  }
}

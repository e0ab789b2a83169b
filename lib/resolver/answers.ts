import { isTextOrBytes } from "../base/encoding/decode";
import type { Resolved } from "./types";

export type Content = Extract<Resolved, { content: unknown }>;
export type Refusal = Extract<Resolved, { refused: string }>;

export function isRefusal(answer: unknown): answer is Refusal {
  return typeof answer === "object" && answer !== null && "refused" in answer && typeof answer.refused === "string";
}

/** The content in an answer, in its long form; null if there is none. */
export function contentOf(answer: unknown): Content | null {
  if (isTextOrBytes(answer)) return { content: answer };
  if (typeof answer !== "object" || answer === null || !("content" in answer) || !isTextOrBytes(answer.content))
    return null;
  const { content, url, encoding } = answer as {
    content: Content["content"];
    url?: string | URL | null;
    encoding?: unknown;
  };
  return { content, url: url?.toString(), encoding: typeof encoding === "string" ? encoding : undefined };
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === "function";
}

/** Work that yields a resolver's answers, any of which may be a promise, and gets each back settled. */
export type Steps<T> = Generator<Resolved | PromiseLike<Resolved>, T, Resolved>;

/** Runs `steps` at once for as long as no promise turns up, so that one body serves both kinds of resolver. */
export function settle<T>(steps: Steps<T>, answer?: Resolved): T | PromiseLike<T> {
  for (let step = steps.next(answer); ; step = steps.next(step.value)) {
    if (step.done === true) return step.value;
    if (isPromise(step.value)) return step.value.then((later: Resolved): T | PromiseLike<T> => settle(steps, later));
  }
}

import { isRefusal, type ResolverSteps, runResolverSteps } from "./answers";
import type { AsyncResolver, EntityRequest, Resolved, Resolver } from "./types";

/** Asks each resolver in turn. The first content wins; if there is none, the first refusal is the answer. */
export function chainResolvers(...resolvers: readonly Resolver[]): Resolver;
/** With an asynchronous resolver in it, the chain is asynchronous too. */
export function chainResolvers(...resolvers: readonly AsyncResolver[]): AsyncResolver;
export function chainResolvers(...resolvers: readonly AsyncResolver[]): AsyncResolver {
  if (!resolvers.every((resolver) => typeof resolver === "function")) {
    throw new TypeError("chainResolvers takes resolver functions, each as an argument of its own");
  }
  return (request) => runResolverSteps(askEach(resolvers, request));
}

function* askEach(resolvers: readonly AsyncResolver[], request: EntityRequest): ResolverSteps<Resolved> {
  let refusal: Resolved = null;
  for (const resolver of resolvers) {
    const answer: Resolved = yield resolver(request);
    if (isRefusal(answer)) refusal ??= answer;
    else if (answer !== null && answer !== undefined) return answer;
  }
  return refusal;
}

import { isGroup, type Particle } from "../components";
import { AllModel } from "./all";
import type { Model } from "./model";
import { OrderedModel } from "./ordered";

/** The cost in transitions of compiling one particle. */
export const COMPILE_COST = 64;

const models = new WeakMap<Particle, Model>();

/** The model of a complex type's particle. It is compiled when it is first needed, since a document uses few types. */
export function modelOf(particle: Particle): Model {
  let model = models.get(particle);
  if (model === undefined) {
    const { term, min } = particle;
    model = isGroup(term) && term.kind === "all" ? new AllModel(term, min === 0) : new OrderedModel(particle);
    models.set(particle, model);
  }
  return model;
}

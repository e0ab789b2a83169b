export { run } from "./content";
export { forgetNames } from "./names";
export { narrow } from "./window";

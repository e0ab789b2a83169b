export { run } from "./content";
export { forgetNames } from "./names";
export { checkAscii, narrow } from "./window";

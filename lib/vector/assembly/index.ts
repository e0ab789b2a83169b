export { run } from "./content";
export { forgetNames } from "./names";
export { checkAscii, findLines, narrow } from "./window";

export { run } from "./content";
export { forgetNames } from "./names";
export { decodeUtf8 } from "./utf8";
export { checkAscii, findLines, narrow } from "./window";

/**
 * What an editor needs: completion, hover, definitions and fixes, for text in any state. It uses no Node module and no
 * protocol, and bundles for browsers.
 * @packageDocumentation
 */

export { analyze } from "./services/language/analysis";
export { decodeFile, editFile } from "./services/language/file-bytes";
export type {
  Analysis,
  Completion,
  ContentModel,
  EditedFile,
  Hover,
  IdUse,
  OutlineItem,
  SourceRange,
} from "./services/language/types";
export type { Particle } from "./schema/types";

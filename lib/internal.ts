// What `lib/tools` needs of the library beyond its public entry points. The package does not export this file.

// Text, and the wording of messages.
export { escapeText, escapeValue } from "./base/characters/escape";
export { isName } from "./base/characters/names";
export { MarkupScanner, skipMisc } from "./base/markup/scanner";
export { applyEdits, type Edit, shiftEdit, replacement } from "./base/text/edits";
export { Source } from "./base/text/source";
export { StringBuilder } from "./base/text/strings";
export { Speller } from "./base/messages/spelling";
export {
  anyOf,
  clip,
  clipIdentifier,
  counted,
  describeError,
  printable,
  printableLines,
  quote,
} from "./base/messages/wording";

// Diagnostics, for the output formats.
export { type CodeDetails, CODES } from "./base/diagnostics/codes";
export { FACTS, type Remedy } from "./base/diagnostics/facts";
export { fail, type Finding, severityOf, toDiagnostics } from "./base/diagnostics/finding";
export { type FileNamer, place, render } from "./base/diagnostics/format";

// Limits and defaults, for the table of options and for deciding what to stream.
export { MAX_INPUT_BYTES } from "./base/encoding/decode";
export { DEFAULT_LIMITS, LIMIT_NAMES, type LimitName } from "./base/limits";
export { DEFAULT_INDENT, WIDEST_INDENT } from "./services/serialize/indentation";
export { WINDOW_SIZES } from "./services/stream/sizes";

// Checking and fixing what the public functions do not take: a DTD, a part of a book, or a stream with early results.
export { type Settings, settingsOf } from "./parser/options";
export { FINAL_CODES } from "./parser/recovery";
export { intercept, type ParseTask, runAsync, runSync } from "./resolver/drive";
export { storeOf } from "./schema/dtd/cache";
export { Book, BookPart } from "./services/check/book";
export { checkAs, checkAsFound } from "./services/check/check";
export { capacityFor, limit } from "./services/check/diagnose";
export { diagnosticsOf, type Examination, examine, type Examiner, type InputKind } from "./services/check/examine";
export { inDocumentOrder } from "./services/check/in-windows";
export { editsOfAll, repairAs, type DetailedRepair } from "./services/check/repair";
export { canBeLowered, withLevels } from "./services/check/levels";
export type { Checks, Level } from "./services/check/options";
export type { PlacedDiagnostic } from "./services/check/window-checker";
export { analyzeAs } from "./services/language/analysis";
export { startsLikeDtd } from "./services/language/parts";
export { indentationOf } from "./services/serialize/indentation";
export { treeOf } from "./tree/nodes/document";

// XML Schema: following a document's hints, and compiling with every fault listed.
export { XSD_NAMESPACE } from "./schema/xsd/names";
export { HintedSchema, type LoadedHints, type Obstacle, type SchemaGap } from "./services/check/hinted-schema";
export type { SchemaHint } from "./services/check/schema-hints";
export { type CheckedSchema, examineSchema, recovering } from "./services/xsd/check-schema";
export { compile as compileSchema } from "./services/xsd/compile";
export { schemaForSchemas } from "./services/xsd/schema-for-schemas";
export type { GivenFile } from "./services/xsd/load";

// Encodings of downloaded and saved files.
export { encodingOfContentType } from "./base/input/content-type";
export { declaredEncodingOf } from "./base/encoding/detect";
export { canonicalName, signatureOf } from "./base/encoding/encodings";
export { decodeWithRecovery } from "./services/recovery/encoding/decode";
export { Faults } from "./services/recovery/faults";

// The parts from which a project's resolver and the downloader are built.
export {
  type ResolvedContent,
  contentOf,
  isByNamespace,
  isRefusal,
  type Refusal,
  runResolverSteps,
} from "./resolver/answers";
export { readBody, followRedirects, describeRedirect, timeoutSignal, WEB_URL } from "./resolver/http";
export { isRelativePath, resolveReference, resolveUrl } from "./resolver/url";
export { readCatalog } from "./services/catalog/catalog-file";
export { Catalogs, type FaultListener } from "./services/catalog/catalogs";
export { normalizeSystemId } from "./services/catalog/identifiers";
export type { CatalogMapping } from "./services/catalog/match";
export { type TrustContext, TrustedFiles } from "./services/catalog/trusted-files";

// Files and paths.
export { catalogUrl, defaultCatalogs } from "./services/files/file-catalog-resolver";
export {
  errorCode,
  MissingFile,
  readChosenFile,
  readDocumentFile,
  readEntityFile,
  requestedFile,
  whyUnreadable,
} from "./services/files/files";
export {
  isInside,
  isInsideAny,
  isLink,
  isOnOtherShare,
  lstatIfAny,
  pathOf,
  realPathIfAny,
  realPathToBe,
  statIfAny,
  urlOf,
} from "./services/files/paths";
export { xmlSchemaFor } from "./services/check/options";

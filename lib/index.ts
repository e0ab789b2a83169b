/**
 * A validating XML 1.0 parser. This entry point uses no Node module, and bundles for browsers.
 * @packageDocumentation
 */

export type { DiagnosticCode, Severity } from "./base/diagnostics/codes";
export { type Diagnostic, type RelatedLocation, XmlError } from "./base/diagnostics/diagnostic";
export type { Fix, TextEdit } from "./base/diagnostics/fix";
export { formatDiagnostic, type FormatOptions } from "./base/diagnostics/format";
export type { DocumentSource, WebStream } from "./base/input/chunk-reader";
export type { Limits } from "./base/limits";
export { DtdCache } from "./schema/dtd/cache";
export type {
  AttributeDeclaration,
  AttributeMode,
  AttributeType,
  Dtd,
  DtdProcessingInstruction,
  ElementDeclaration,
  EntityDeclaration,
  NotationDeclaration,
  UnreadEntity,
} from "./schema/dtd/types";
export type { XmlSchema as Schema } from "./schema/types";
export type { Excerpt, Location } from "./base/text/source";
export type {
  Attr,
  AttributeList,
  CDATASection,
  ChildNode,
  Comment,
  Document,
  DocumentType,
  Element,
  EntityReference,
  Node,
  ProcessingInstruction,
  Text,
} from "./tree/types";
export { chainResolvers } from "./resolver/chain";
export { fetchResolver, type FetchResolverOptions } from "./resolver/fetch";
export { mapResolver } from "./resolver/map";
export type { AsyncResolver, EntityRequest, Resolved, Resolver } from "./resolver/types";
export type { AsyncParseOptions, ParseOptions } from "./parser/options";
export { parse, parseAsync, parseDtd, parseDtdAsync } from "./parser/parse";
export type { AsyncCheckOptions, CheckOptions, ValidateOptions } from "./services/check/options";
export { validate } from "./services/check/validate";
export { check, checkAsync } from "./services/check/check";
export { parseStream, type ParseStreamOptions } from "./services/check/parse-stream";
export { repair, type RepairOptions, type RepairResult } from "./services/check/repair";
export { catalogResolver } from "./services/catalog/resolver";
export { serialize, type SerializeOptions } from "./services/serialize/serialize";
export { toObject, type ToObjectOptions, type XmlObject, type XmlValue } from "./services/serialize/to-object";
export { edit } from "./services/edit/editor";
export { xml } from "./services/edit/template";
export type { Content, EditOptions, Editor, Markup } from "./services/edit/types";

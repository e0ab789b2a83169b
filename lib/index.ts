/**
 * A validating XML 1.0 parser. This entry point uses no Node module, and bundles for browsers.
 * @packageDocumentation
 */

export type { DiagnosticCode, Severity } from "./diagnostics/codes";
export { type Diagnostic, type RelatedLocation, XmlError } from "./diagnostics/diagnostic";
export type { Fix, TextEdit } from "./diagnostics/fix";
export { formatDiagnostic, type FormatOptions } from "./diagnostics/format";
export type { DocumentSource, WebStream } from "./input/chunks";
export type { Limits } from "./input/limits";
export { DtdCache } from "./dtd/cache";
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
} from "./dtd/types";
export type { Excerpt, Location } from "./text/source";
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
export { chainResolvers } from "./resolve/chain";
export { fetchResolver, type FetchResolverOptions } from "./resolve/fetch";
export { mapResolver } from "./resolve/map";
export type { AsyncResolver, EntityRequest, Resolved, Resolver } from "./resolve/types";
export type { AsyncParseOptions, ParseOptions } from "./parser/options";
export { parse, parseAsync, parseDtd, parseDtdAsync } from "./check/parse";
export { validate, type ValidateOptions } from "./check/validate";
export { type AsyncCheckOptions, check, checkAsync, type CheckOptions } from "./check/check";
export { parseStream, type ParseStreamOptions } from "./check/parse-stream";
export { repair, type RepairOptions, type RepairResult } from "./check/repair";
export { catalogResolver } from "./catalog/resolver";
export { serialize, type SerializeOptions } from "./serializer/serialize";
export { toObject, type ToObjectOptions, type XmlObject, type XmlValue } from "./serializer/to-object";
export { edit } from "./edit/editor";
export { xml } from "./edit/template";
export type { Content, Editor, Markup } from "./edit/types";

/**
 * The parts of xmlvet that read files.
 * @packageDocumentation
 */

export { fileCatalogResolver } from "./platform/file-catalog-resolver";
export { fileResolver, type FileResolverOptions } from "./platform/file-resolver";
export { parseFile } from "./platform/parse-file";

/**
 * The parts of xmlvet that read files.
 * @packageDocumentation
 */

export { fileCatalogResolver } from "./services/files/file-catalog-resolver";
export { fileResolver, type FileResolverOptions } from "./services/files/file-resolver";
export { parseFile } from "./services/files/parse-file";

import type { ParseOptions } from "../../parser/options";
import { parse } from "../../parser/parse";
import type { Document } from "../../tree/types";
import { readDocumentFile } from "./files";
import { urlOf } from "./paths";

/**
 * Parses a file, with its location as `url`. As with `parse`, nothing else is read without a resolver.
 * @throws `XmlError` as `parse` does, or Node's own error if the file cannot be read.
 */
export function parseFile(path: string | URL, options?: ParseOptions): Document {
  return parse(readDocumentFile(path), { ...options, url: options?.url ?? urlOf(path) });
}

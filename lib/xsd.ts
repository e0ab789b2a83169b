/**
 * W3C XML Schema 1.0. A program that does not import this entry point loads none of it.
 * @packageDocumentation
 */

export type { XmlSchema as Schema } from "./schema/types";
export {
  type AsyncSchemaOptions,
  checkSchema,
  parseSchema,
  parseSchemaAsync,
  type SchemaInput,
  type SchemaOptions,
  type SchemaSource,
} from "./services/xsd/parse-schema";

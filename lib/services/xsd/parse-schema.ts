import type { Diagnostic } from "../../base/diagnostics/diagnostic";
import type { Limits } from "../../base/limits";
import { type Settings, settingsOf } from "../../parser/options";
import { checkInput } from "../../parser/read";
import { runAsync, runSync } from "../../resolver/drive";
import type { AsyncResolver, Resolver } from "../../resolver/types";
import { resolveReference } from "../../resolver/url";
import type { XmlSchema } from "../../schema/types";
import type * as CheckSchema from "./check-schema";
import { compileOrThrow } from "./compile";
import type { GivenFile } from "./load";

/** One of several files that make up a schema. Where one names another's `url`, no resolver is asked. */
export interface SchemaSource {
  readonly content: string | Uint8Array | ArrayBuffer;
  readonly url?: string | URL;
}

/** A schema document as text or bytes, or a list of them. */
export type SchemaInput = string | Uint8Array | ArrayBuffer | readonly SchemaSource[];

/** Options of `parseSchema` and `checkSchema`. */
export interface SchemaOptions {
  /** Names the input in diagnostics, and is the base of relative locations. */
  readonly url?: string | URL;
  /** Supplies the files that the schema includes, imports and redefines. Without one, nothing else is read. */
  readonly resolver?: Resolver;
  readonly limits?: Limits;
}

/** Options of `parseSchemaAsync`. */
export interface AsyncSchemaOptions extends Omit<SchemaOptions, "resolver"> {
  /** Supplies the files that the schema includes, imports and redefines. Without one, nothing else is read. */
  readonly resolver?: AsyncResolver;
  /** Stops the reading, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/**
 * Reads a W3C XML Schema 1.0, for the option `schema`.
 * @throws {@link XmlError} at the first fault of the schema, or if it goes past a limit.
 */
export function parseSchema(input: SchemaInput, options?: SchemaOptions): XmlSchema {
  const [files, settings] = prepare(input, options);
  return runSync(compileOrThrow(files, settings), settings.resolver);
}

/** Like {@link parseSchema}, with a resolver that may answer with promises. */
export async function parseSchemaAsync(input: SchemaInput, options?: AsyncSchemaOptions): Promise<XmlSchema> {
  const [files, settings] = prepare(input, options);
  return runAsync(compileOrThrow(files, settings), settings.resolver, options?.signal);
}

/** Lists every fault of a schema. `parseSchema` accepts it if all are warnings. No schema makes it throw. */
export function checkSchema(input: SchemaInput, options?: SchemaOptions): Diagnostic[] {
  const [files, settings] = prepare(input, options);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a program that only parses schemas should not pay for loading it
  const { examineSchema } = require("./check-schema") as typeof CheckSchema;
  return runSync(examineSchema(files, settings), settings.resolver).diagnostics;
}

function prepare(input: SchemaInput, options: AsyncSchemaOptions | undefined): [GivenFile[], Settings] {
  const { url, resolver, limits } = options ?? {};
  const settings = settingsOf({ url, resolver, limits });
  if (!Array.isArray(input)) return [[{ content: checkInput(input), url: settings.url }], settings];
  if (input.length === 0) throw new TypeError("the list of a schema's files must not be empty");
  const files = (input as readonly (Partial<SchemaSource> | null)[]).map((source): GivenFile => {
    if (source?.content === undefined)
      throw new TypeError("each of a schema's files must be given as { content, url }");
    return {
      content: checkInput(source.content),
      url: source.url === undefined ? null : resolveReference(String(source.url), settings.url),
    };
  });
  return [files, settings];
}

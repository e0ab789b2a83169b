import { isName } from "../../base/characters/names";
import { type Diagnostic, XmlError } from "../../base/diagnostics/diagnostic";
import { ChunkReader, type DocumentSource } from "../../base/input/chunk-reader";
import { quote } from "../../base/messages/wording";
import { type AsyncParseOptions, settingsFor } from "../../parser/options";
import type { Element } from "../../tree/types";
import { strictStreamDecoder } from "../stream/decoder";
import { produce } from "../stream/drive";
import { Feed } from "../stream/feed";
import { flatten } from "../stream/flatten";
import type { ValidateOptions } from "./options";
import type * as ReadRecords from "./read-records";

/** Options of `parseStream`: those of `parseAsync`, and those of `validate`. */
export interface ParseStreamOptions
  extends Omit<AsyncParseOptions, "xinclude">, Omit<ValidateOptions, "maxDiagnostics"> {
  /** The names of the elements to yield, at any depth. By default, the child elements of the root. */
  readonly select?: string | readonly string[];
  /**
   * Turns validation on. Each fault in a record is passed here before that record is yielded. Without this option,
   * `dtd`, `schema`, `rootElement` and `internalSubset: false` turn validation on too, and the first error is thrown.
   */
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
  /** After this many diagnostics, `onDiagnostic` is not called again. By default there is no limit. */
  readonly maxDiagnostics?: number;
}

/**
 * Yields the records of a document of any length, as fast as they are taken. Each is an immutable element, under copies
 * of the start tags around it. Leaving the loop cancels the source.
 * @throws {@link XmlError} after the records before it, if the input is not well formed or goes past a limit.
 */
export function parseStream(
  source: DocumentSource,
  options?: ParseStreamOptions,
): AsyncGenerator<Element, void, undefined> {
  return flatten(batchesOf(source, options ?? {}), options?.signal);
}

async function* batchesOf(
  source: DocumentSource,
  options: ParseStreamOptions,
): AsyncGenerator<Iterable<Element>, void> {
  const chunks = new ChunkReader(source, options.signal);
  try {
    // From here on, the source is released even if no record is ever asked for.
    yield [];
    const settings = settingsFor(chunks, options);
    if (settings.options.xinclude) throw new TypeError("parseStream does not take the option xinclude; use parseAsync");
    const feed = new Feed(strictStreamDecoder(settings.url, settings.encoding));
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a program that reads no stream should not pay for loading it
    const { readRecords } = require("./read-records") as typeof ReadRecords;
    yield* produce(
      readRecords(feed, settings, namesOf(options), validationOf(options)),
      chunks,
      feed,
      settings.resolver,
      options.signal,
    );
  } finally {
    await chunks.close();
  }
}

function namesOf({ select }: ParseStreamOptions): ReadonlySet<string> | null {
  if (select == null) return null;
  const names: unknown[] = [select].flat();
  for (const name of names) {
    if (typeof name === "string" && isName(name, 5)) continue;
    const hint = typeof name === "string" ? `; ${quote(name)} is none, and a name is found at any depth` : "";
    throw new TypeError(`the option select must be the name of an element, or a list of names${hint}`);
  }
  return new Set(names as string[]);
}

function validationOf(options: ParseStreamOptions): ParseStreamOptions {
  const { onDiagnostic, dtd, schema, rootElement, internalSubset } = options;
  if (typeof onDiagnostic === "function") return options;
  if ((onDiagnostic as unknown) != null) throw new TypeError("the option onDiagnostic must be a function");
  const validates = dtd != null || schema != null || rootElement != null || internalSubset === false;
  return validates ? { ...options, warnings: false, onDiagnostic: throwError } : options;
}

function throwError(diagnostic: Diagnostic): never {
  throw new XmlError(diagnostic);
}

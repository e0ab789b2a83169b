import { fail } from "../base/diagnostics/finding";
import { checkInputSize, decode, MAX_INPUT_BYTES } from "../base/encoding/decode";
import { type Chunk, ChunkReader, type DocumentSource, inMemoryInputOf } from "../base/input/chunk-reader";
import { decodeOriginal } from "../base/input/original";
import { type ParseTask, runAsync, runSync } from "../resolver/drive";
import type { Dtd } from "../schema/dtd/types";
import { viewOf } from "../schema/dtd/view";
import { documentOf } from "../tree/nodes/document";
import type { Document } from "../tree/types";
import { document } from "./document";
import { type AsyncParseOptions, type ParseOptions, type Settings, settingsFor, settingsOf } from "./options";
import { Parser } from "./parser";
import { checkInput, readSubset, readTree } from "./read";
import { expandInclusions } from "./xinclude/inclusions";

/**
 * Parses a document into an immutable tree. Bytes are decoded as their byte order mark or XML declaration says.
 * @throws {@link XmlError} if the input is not well formed, or goes past a limit.
 */
export function parse(input: string | Uint8Array | ArrayBuffer, options?: ParseOptions): Document {
  const settings = settingsOf(options);
  return runSync(readDocument(input, settings), settings.resolver);
}

/** Like {@link parse}, for a source of any kind, and with a resolver that may answer with promises. */
export async function parseAsync(source: DocumentSource, options?: AsyncParseOptions): Promise<Document> {
  const whole = inMemoryInputOf(source);
  const [input, settings] = whole === null ? await readAll(source, options) : [whole, settingsOf(options)];
  return runAsync(readDocument(input, settings), settings.resolver, options?.signal);
}

async function readAll(source: DocumentSource, options: AsyncParseOptions | undefined): Promise<[Chunk, Settings]> {
  const chunks = new ChunkReader(source, options?.signal);
  try {
    const settings = settingsFor(chunks, options);
    const { first, next } = await chunks.gather(MAX_INPUT_BYTES);
    checkInputSize(first.length + (next?.length ?? 0), settings.url);
    return [first, settings];
  } finally {
    await chunks.close();
  }
}

/**
 * Parses a DTD on its own, as an external subset. Its validity faults are reported by `validate`.
 * @throws {@link XmlError} if the input is not well formed, or goes past a limit.
 */
export function parseDtd(input: string | Uint8Array, options?: ParseOptions): Dtd {
  const settings = settingsOf(options);
  return runSync(readDtd(input, settings), settings.resolver);
}

/** Like {@link parseDtd}, with a resolver that may answer with promises. */
export async function parseDtdAsync(input: string | Uint8Array, options?: AsyncParseOptions): Promise<Dtd> {
  const settings = settingsOf(options);
  return runAsync(readDtd(input, settings), settings.resolver, options?.signal);
}

function* readDocument(input: unknown, settings: Settings): ParseTask<Document> {
  const original = decodeOriginal(checkInput(input), settings.url, settings.encoding);
  const p = new Parser(original.source, settings, "document");
  const tree = yield* readTree(p, document(p), fail);
  return documentOf(settings.options.xinclude ? yield* expandInclusions(p, tree, null) : tree, original);
}

function* readDtd(input: unknown, settings: Settings): ParseTask<Dtd> {
  const p = new Parser(decode(checkInput(input), settings.url, settings.encoding), settings, "dtd");
  return viewOf(yield* readSubset(p));
}

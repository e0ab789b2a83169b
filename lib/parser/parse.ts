import { explainOverflow, fail, type Finding } from "../diagnostics/finding";
import type { CompiledDtd } from "../dtd/compiled";
import type { Dtd } from "../dtd/types";
import { type Chunk, Chunks, type DocumentSource, wholeOf } from "../input/chunks";
import { checkSize, decode, MAX_INPUT_BYTES } from "../input/decode";
import { originalOf } from "../input/original";
import { readAsync, type Reading, readSync } from "../resolve/drive";
import { Source } from "../text/source";
import { documentOf } from "../tree/nodes/document";
import type { Tree } from "../tree/tree";
import type { Document } from "../tree/types";
import { releaseText } from "./cursor";
import { document } from "./document";
import { beginDtd, endDtd } from "./dtd/doctype";
import { extSubset } from "./dtd/subset";
import { NamespaceChecker } from "./namespaces";
import { type AsyncParseOptions, type ParseOptions, type Settings, settingsFor, settingsOf } from "./options";
import { Parser } from "./parser";

/**
 * An empty parser that stays alive. When a full collection finds no instance of a class, V8 throws away the code that
 * it compiled for it, and the next large document takes three times as long.
 */
const keptAlive: Parser[] = [];
const LARGE_DOCUMENT = 10_000;

/**
 * Parses a document into an immutable tree. Bytes are decoded as their byte order mark or XML declaration says.
 * @throws {@link XmlError} if the input is not well formed, or goes past a limit.
 */
export function parse(input: string | Uint8Array | ArrayBuffer, options?: ParseOptions): Document {
  const settings = settingsOf(options);
  return readSync(readDocument(input, settings), settings.resolver);
}

/** Like {@link parse}, for a source of any kind, and with a resolver that may answer with promises. */
export async function parseAsync(source: DocumentSource, options?: AsyncParseOptions): Promise<Document> {
  const whole = wholeOf(source);
  const [input, settings] = whole === null ? await readAll(source, options) : [whole, settingsOf(options)];
  return readAsync(readDocument(input, settings), settings.resolver, options?.signal);
}

async function readAll(source: DocumentSource, options: AsyncParseOptions | undefined): Promise<[Chunk, Settings]> {
  const chunks = new Chunks(source, options?.signal);
  try {
    const settings = settingsFor(chunks, options);
    const { first, next } = await chunks.gather(MAX_INPUT_BYTES);
    checkSize(first.length + (next?.length ?? 0), settings.url);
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
  return readSync(readDtd(input, settings), settings.resolver);
}

/** Like {@link parseDtd}, with a resolver that may answer with promises. */
export async function parseDtdAsync(input: string | Uint8Array, options?: AsyncParseOptions): Promise<Dtd> {
  const settings = settingsOf(options);
  return readAsync(readDtd(input, settings), settings.resolver, options?.signal);
}

function* readDocument(input: unknown, settings: Settings): Reading<Document> {
  const original = originalOf(checkInput(input), settings.url, settings.encoding);
  const p = new Parser(original.source, settings, "document");
  return documentOf(yield* readTree(p, document(p), fail), original);
}

function* readDtd(input: unknown, settings: Settings): Reading<Dtd> {
  const p = new Parser(decode(checkInput(input), settings.url, settings.encoding), settings, "dtd");
  return (yield* readSubset(p)).view;
}

/** Gives the tree that `reading` builds. Its faults of namespaces go to `report`. */
export function* readTree(p: Parser, reading: Reading<void>, report: (finding: Finding) => void): Reading<Tree> {
  const { options } = p.settings;
  try {
    yield* reading;
    const tree = p.builder.endDocument(p.xmlDeclaration, options);
    if (options.strictNamespaces) new NamespaceChecker(tree, report).advance(tree.table.count);
    if (p.text.length > LARGE_DOCUMENT)
      keptAlive[0] = beginDtd(new Parser(new Source("", null), settingsOf(null), "document"));
    return tree;
  } catch (error) {
    return explainOverflow(error, "the document", p.span(p.pos));
  } finally {
    releaseText();
  }
}

/** Reads the input as an external subset. */
export function* readSubset(parser: Parser): Reading<CompiledDtd> {
  const p = beginDtd(parser);
  p.dtd.hasExternalMarkup = true;
  try {
    yield* extSubset(p, null);
    return endDtd(p);
  } catch (error) {
    return explainOverflow(error, "the document", p.span(p.pos));
  } finally {
    releaseText();
  }
}

export function checkInput(input: unknown): string | Uint8Array {
  const whole = wholeOf(input);
  if (whole !== null) return whole;
  throw new TypeError(`the input must be a string or a Uint8Array, but it is ${Object.prototype.toString.call(input)}`);
}

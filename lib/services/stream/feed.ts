import { Unit } from "../../base/characters/units";
import { XmlError } from "../../base/diagnostics/diagnostic";
import type { ChunkDecoder } from "../../base/encoding/chunk-decoder";
import type { Chunk } from "../../base/input/chunk-reader";
import type { Source } from "../../base/text/source";
import type { EntityRequest } from "../../resolver/types";

/** Yielded to ask the driver to push another chunk into the feed, or to end it. */
export const NEXT_CHUNK = null;

/** Parsing that pauses for external entities and for chunks. */
export type StreamTask<T> = Generator<EntityRequest | typeof NEXT_CHUNK, T, unknown>;

/** A larger chunk is decoded in parts of this size, as the text is needed. V8 is slow to make a longer string. */
const MAX_PART_BYTES = 36_000;
/** How far back from the end of a part to look for the end of a tag. */
const TAG_SEARCH_BYTES = 1000;

/** The queue between the chunks of a document and the window: it takes chunks, and hands out decoded text. */
export class Feed<D extends ChunkDecoder = ChunkDecoder> {
  /** How many decoded characters are waiting. */
  length: number = 0;
  /** How many characters have been taken. */
  taken: number = 0;
  /** Whether all the text that there will be has been decoded. */
  isOver: boolean = false;
  /** Set if the text stops before the end of the document. Call it with the window up to there, to throw the error. */
  failure: ((window: Source) => never) | null = null;
  /** False if no markup can end in the waiting text, because it has no ">". */
  hasMarkupEnd: boolean = false;
  readonly #chunks: Chunk[] = [];
  readonly #texts: string[] = [];
  #hasLastChunk: boolean = false;
  #hasStringChunks: boolean = false;

  constructor(readonly decoder: D) {}

  /** True only if the text so far is known to be ASCII. */
  get isAscii(): boolean {
    return this.decoder.isAscii && !this.#hasStringChunks;
  }

  /** Null ends the document. */
  push(chunk: Chunk | null): void {
    if (chunk === null) this.#hasLastChunk = true;
    else if (chunk.length > 0) this.#chunks.push(chunk);
  }

  /** Ends the text early. The error is thrown once the text before it has been read. */
  fail(error: unknown): void {
    this.#stop(() => {
      throw error;
    });
  }

  /** Pauses until `count` characters are waiting, or no more will come. */
  *need(count: number): StreamTask<void> {
    while (this.length < count && !this.isOver) {
      if (this.#chunks.length > 0 || this.#hasLastChunk) this.#decodeNextPart();
      else yield NEXT_CHUNK;
    }
  }

  /** Removes up to `maxLength` characters, and returns them in parts, which saves joining them. */
  take(maxLength: number): string[] {
    const texts = this.#texts;
    const count = Math.min(maxLength, this.length);
    let [wholeParts, left] = [0, count];
    for (; left > 0 && texts[wholeParts].length <= left; wholeParts++) left -= texts[wholeParts].length;
    const taken = texts.splice(0, wholeParts);
    if (left > 0) {
      taken.push(texts[0].slice(0, left));
      texts[0] = texts[0].slice(left);
    }
    this.length -= count;
    this.taken += count;
    this.hasMarkupEnd = this.length > 0;
    return taken;
  }

  #decodeNextPart(): void {
    const chunk = this.#chunks.shift();
    if (typeof chunk === "string") {
      this.#add(!this.#hasStringChunks && chunk.startsWith("\ufeff") ? chunk.slice(1) : chunk);
      this.#hasStringChunks = true;
      return;
    }
    this.isOver = chunk === undefined;
    if (this.#hasStringChunks) return;
    const bytes = chunk === undefined ? new Uint8Array() : firstPartOf(chunk);
    if (chunk !== undefined && bytes.length < chunk.length) this.#chunks.unshift(chunk.subarray(bytes.length));
    try {
      const { text, complete } = this.decoder.decode(bytes, this.isOver);
      this.#add(text);
      if (!complete) this.#stop((window) => this.decoder.failAtEnd(window));
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      this.fail(error);
    }
  }

  #add(text: string): void {
    if (text === "") return;
    this.#texts.push(text);
    this.length += text.length;
    this.hasMarkupEnd ||= text.includes(">");
  }

  #stop(failure: (window: Source) => never): void {
    this.isOver = true;
    this.failure = failure;
  }
}

/** The part ends with a tag if possible, so that the parser can finish it without any text of the next part. */
function firstPartOf(chunk: Uint8Array): Uint8Array {
  if (chunk.length <= MAX_PART_BYTES) return chunk;
  const start = MAX_PART_BYTES - TAG_SEARCH_BYTES;
  return chunk.subarray(0, start + chunk.subarray(start, MAX_PART_BYTES).lastIndexOf(Unit.Greater) + 1);
}

import { XmlError } from "../../base/diagnostics/diagnostic";
import type { Chunk } from "../../base/encoding/chunks";
import { failAtBadBytes } from "../../base/encoding/decode";
import { Unit } from "../../base/characters/units";
import type { EntityRequest } from "../../resolver/types";
import type { Source } from "../../base/text/source";
import type { Decoder } from "./decoder";

/** Asks the driver to give the feed another chunk, or to end it. */
export const NEXT_CHUNK = null;

/** Reading that also pauses for chunks. */
export type Streaming<T> = Generator<EntityRequest | typeof NEXT_CHUNK, T, unknown>;

/** A larger chunk is decoded this many bytes at a time, as the text is needed. V8 is slow to make a longer string. */
const BYTES_AT_ONCE = 36_000;
const NEAR_END = 1000;

/** The text of a document that has come and is not in the window yet. */
export class Feed {
  /** How many characters are waiting, and how many have been taken. */
  length: number = 0;
  taken: number = 0;
  /** Whether no more text will be added. */
  isOver: boolean = false;
  /** Set if that is before the end of the document. It throws, given the window up to there. */
  failure: ((window: Source) => never) | null = null;
  /** Whether a ">" has come since text was last taken. Without one, no markup has ended. */
  hasMarkupEnd: boolean = false;
  readonly #chunks: Chunk[] = [];
  readonly #texts: string[] = [];
  #hasEnded: boolean = false;
  #hasStrings: boolean = false;

  constructor(readonly decoder: Decoder) {}

  /** True only where decoding has shown it. */
  get isAscii(): boolean {
    return this.decoder.isAscii && !this.#hasStrings;
  }

  /** Null ends the document. */
  push(chunk: Chunk | null): void {
    if (chunk === null) this.#hasEnded = true;
    else if (chunk.length > 0) this.#chunks.push(chunk);
  }

  /** The source has failed. */
  fail(error: unknown): void {
    this.#stop((): never => {
      throw error;
    });
  }

  /** Waits until this many characters are there, or all that there will be. */
  *need(count: number): Streaming<void> {
    while (this.length < count && !this.isOver) {
      if (this.#chunks.length > 0 || this.#hasEnded) this.#decodeSome();
      else yield NEXT_CHUNK;
    }
  }

  take(most: number): string[] {
    const texts = this.#texts;
    const count = Math.min(most, this.length);
    let [whole, left] = [0, count];
    for (; left > 0 && texts[whole].length <= left; whole++) left -= texts[whole].length;
    const taken = texts.splice(0, whole);
    if (left > 0) {
      taken.push(texts[0].slice(0, left));
      texts[0] = texts[0].slice(left);
    }
    this.length -= count;
    this.taken += count;
    this.hasMarkupEnd = this.length > 0;
    return taken;
  }

  #decodeSome(): void {
    const chunk = this.#chunks.shift();
    if (typeof chunk === "string") {
      this.#add(!this.#hasStrings && chunk.startsWith("\ufeff") ? chunk.slice(1) : chunk);
      this.#hasStrings = true;
      return;
    }
    this.isOver = chunk === undefined;
    if (this.#hasStrings) return;
    const bytes = chunk === undefined ? new Uint8Array() : firstPartOf(chunk);
    if (chunk !== undefined && bytes.length < chunk.length) this.#chunks.unshift(chunk.subarray(bytes.length));
    try {
      const { text, complete } = this.decoder.decode(bytes, this.isOver);
      this.#add(text);
      if (!complete) this.#stop((window: Source): never => failAtBadBytes(window, this.decoder.encoding?.name ?? ""));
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

/** Where it can, it ends with a tag. The parser then needs none of the next part's text to finish with this one. */
function firstPartOf(chunk: Uint8Array): Uint8Array {
  if (chunk.length <= BYTES_AT_ONCE) return chunk;
  const start = BYTES_AT_ONCE - NEAR_END;
  return chunk.subarray(0, start + chunk.subarray(start, BYTES_AT_ONCE).lastIndexOf(Unit.Greater) + 1);
}

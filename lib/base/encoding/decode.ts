import { ByteBuilder } from "../collections/byte-builder";
import { fail, type Finding } from "../diagnostics/finding";
import { Source } from "../text/source";
import { chunkCodecFor } from "./chunk-codec";
import type { ChunkCodec, Codec, Decoded } from "./codec";
import { detectEncoding, type Encoding, findingAtStart, headLengthOf, requireCodec } from "./detect";
import { decodeUtf8 } from "./utf8";

export type { Encoding };
export function encodingOf(input: Uint8Array, url: string | null, given: string | undefined): Encoding {
  return detectEncoding(input, url, given, fail);
}

/** The length of the longest string in V8. No encoding yields more characters than it has bytes. */
export const MAX_INPUT_BYTES = 0x1fffffe8;
/** The encoding is detected after this many bytes, even if no ">" has come. */
const MAX_HEAD_BYTES = 1 << 24;

/** `instanceof` would reject a `Uint8Array` from another realm. */
export function isTextOrBytes(value: unknown): value is string | Uint8Array {
  return typeof value === "string" || Object.prototype.toString.call(value) === "[object Uint8Array]";
}

/** Returns the text of a document or external entity, without its byte order mark. */
export function decode(input: string | Uint8Array, url: string | null, encoding?: string): Source {
  if (typeof input !== "string") return new Decoder(url, encoding).decodeAll(input);
  return new Source(input.startsWith("\ufeff") ? input.slice(1) : input, url);
}

/**
 * Turns the bytes of one input into text. A whole input is a single, last chunk, and where the chunks are split never
 * changes the text. Recovery overrides the protected methods, so that `parse` loads none of its code.
 */
export class Decoder {
  /** A placeholder until enough bytes have come to detect the encoding. No text is returned before then. */
  encoding: Encoding = { name: "UTF-8", markLength: 0 };
  /** True only if the text so far is known to be ASCII. */
  isAscii: boolean = true;
  #codec: ChunkCodec | null = null;
  /** The chunks that came before the encoding could be detected. */
  #head: ByteBuilder | null = null;
  #neededHeadLength: number = MAX_HEAD_BYTES;

  constructor(
    readonly url: string | null,
    /** The encoding, if it is known from outside the input. */
    readonly givenEncoding: string | undefined,
    private readonly utf8Codec: Codec = decodeUtf8,
  ) {}

  /** Decodes a whole input, and throws at a malformed byte. */
  decodeAll(input: Uint8Array): Source {
    const { text, complete } = this.decode(input, true);
    const source = new Source(text, this.url, this.isAscii);
    return complete ? source : this.failAtEnd(source);
  }

  decode(chunk: Uint8Array, isLast: boolean): Decoded {
    if (this.#codec !== null) return this.#codec(chunk, isLast);
    const head = isLast && this.#head === null ? chunk : this.#addToHead(chunk);
    if (!isLast && head.length < this.#neededHeadLength) return { text: "", complete: true };
    this.#head = null;
    checkSize(head.length, this.url);
    this.encoding = detectEncoding(head, this.url, this.givenEncoding, (finding) => {
      this.onMismatch(finding);
    });
    this.#codec = this.createCodec(this.encoding.name, isLast);
    return this.#codec(head.subarray(this.encoding.markLength), isLast);
  }

  /** Throws for the malformed byte that comes right after the text of `source`. */
  failAtEnd(source: Source): never {
    const start = source.length;
    source.append(["\ufffd"], false);
    const { name } = this.encoding;
    const message = malformedBytesMessage(name, name === "UTF-8" ? "windows-1252" : "UTF-8");
    return fail({ code: "malformed-bytes", message, span: { source, start, end: start + 1 } });
  }

  /** Called if the first bytes contradict the encoding declaration. */
  protected onMismatch(finding: Finding): void {
    fail(finding);
  }

  protected createCodec(name: string, isOnlyChunk: boolean): ChunkCodec {
    this.isAscii = name === "UTF-8";
    const codec: Codec = name === "UTF-8" ? (bytes) => this.decodeUtf8(bytes) : requireCodec(name, this.url);
    return isOnlyChunk ? codec : chunkCodecFor(name, codec);
  }

  protected decodeUtf8(bytes: Uint8Array): Decoded {
    const decoded = this.utf8Codec(bytes);
    this.isAscii &&= decoded.text.length === bytes.length;
    return decoded;
  }

  #addToHead(chunk: Uint8Array): Uint8Array {
    const head = (this.#head ??= new ByteBuilder());
    this.#neededHeadLength = Math.min(this.#neededHeadLength, head.length + (headLengthOf(chunk) ?? Infinity));
    return head.append(chunk).bytes;
  }
}

export function checkSize(byteCount: number, url: string | null): void {
  if (byteCount <= MAX_INPUT_BYTES) return;
  const message = `the input has ${byteCount} bytes or more, and a JavaScript string holds at most ${MAX_INPUT_BYTES} characters; read it with parseStream or checkAsync, or split it`;
  fail(findingAtStart("input-too-large", message, url));
}

/** `likely` is the encoding that the bytes may really have. */
export function malformedBytesMessage(name: string, likely: string | null): string {
  const example = likely === null ? "" : `, such as encoding="${likely}"`;
  return `the bytes here are not valid ${name}; save the file as ${name}, or declare the encoding that it has${example}`;
}

import { fail, type Finding } from "../diagnostics/finding";
import { Source } from "../text/source";
import type { ChunkCodec, Codec, Decoded } from "./codec";
import { detectEncoding, type Encoding, findingAtStart, requireCodec } from "./detect";
import { decodeUtf8 } from "./utf8";

/** The length of the longest string in V8. No encoding yields more characters than it has bytes. */
export const MAX_INPUT_BYTES = 0x1fffffe8;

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
 * Turns the bytes of one input into text. `ChunkDecoder` adds what it takes to split the input, and recovery overrides
 * the protected methods. Both are subclasses so that a bundle of `parse` holds neither.
 */
export class Decoder {
  /** A placeholder until the encoding is detected, which is before any text is returned. */
  encoding: Encoding = { name: "UTF-8", markLength: 0 };
  /** True only if the text so far is known to be ASCII. */
  isAscii: boolean = true;

  constructor(
    readonly url: string | null,
    /** The encoding, if it is known from outside the input. */
    readonly givenEncoding: string | undefined,
    private readonly utf8Codec: Codec = decodeUtf8,
  ) {}

  /** Decodes a whole input, and throws at a malformed byte. */
  decodeAll(input: Uint8Array): Source {
    const codec = this.detect(input);
    const { text, complete } = codec(input.subarray(this.encoding.markLength), true);
    const source = new Source(text, this.url, this.isAscii);
    return complete ? source : this.failAtEnd(source);
  }

  /** Throws for the malformed byte that comes right after the text of `source`. */
  failAtEnd(source: Source): never {
    const start = source.length;
    source.append(["\ufffd"], false);
    const { name } = this.encoding;
    const message = malformedBytesMessage(name, name === "UTF-8" ? "windows-1252" : "UTF-8");
    return fail({ code: "malformed-bytes", message, span: { source, start, end: start + 1 } });
  }

  /** Sets `encoding` from the first bytes, and returns the codec for everything after the byte order mark. */
  protected detect(head: Uint8Array): ChunkCodec {
    checkInputSize(head.length, this.url);
    this.encoding = detectEncoding(head, this.url, this.givenEncoding, this.onMismatch.bind(this));
    return this.createCodec(this.encoding.name);
  }

  /** Called if the first bytes contradict the encoding declaration. */
  protected onMismatch(finding: Finding): void {
    fail(finding);
  }

  protected createCodec(name: string): ChunkCodec {
    this.isAscii = name === "UTF-8";
    return name === "UTF-8" ? (bytes) => this.decodeUtf8(bytes) : requireCodec(name, this.url);
  }

  protected decodeUtf8(bytes: Uint8Array): Decoded {
    const decoded = this.utf8Codec(bytes);
    this.isAscii &&= decoded.text.length === bytes.length;
    return decoded;
  }
}

export function checkInputSize(byteCount: number, url: string | null): void {
  if (byteCount <= MAX_INPUT_BYTES) return;
  const message = `the input has ${byteCount} bytes or more, and a JavaScript string holds at most ${MAX_INPUT_BYTES} characters; read it with parseStream or checkAsync, or split it`;
  fail(findingAtStart("input-too-large", message, url));
}

/** `likely` is the encoding that the bytes may really have. */
export function malformedBytesMessage(name: string, likely: string | null): string {
  const example = likely === null ? "" : `, such as encoding="${likely}"`;
  return `the bytes here are not valid ${name}; save the file as ${name}, or declare the encoding that it has${example}`;
}

import type { Decoded } from "../../../base/encoding/codec";
import { decodeUtf8, utf8LengthAt } from "../../../base/encoding/utf8";
import { StringBuilder } from "../../../base/text/strings";

/** The characters of the bytes 80 to 9F in windows-1252, which the `TextDecoder` of Node 20 gets wrong. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
/** A longer run is split, as its message quotes it. */
const MAX_RUN_LENGTH = 64;

export const NOT_ASCII = /[^\0-\x7f]/;

/** A range of the text that stands for consecutive bytes that are not UTF-8, with one character for each byte. */
export interface MalformedRun {
  readonly start: number;
  end: number;
}

/** Decodes UTF-8, reads each malformed byte as windows-1252, and records where those bytes are. */
export class MixedUtf8 {
  readonly runs: MalformedRun[] = [];
  /** The offset of the first character that is valid UTF-8 but not ASCII. */
  firstMultibyte: number = Infinity;
  #length: number = 0;

  /** `bytes` must not end inside a character unless the input does. `strict` is what strict decoding makes of them. */
  decode(bytes: Uint8Array, strict: Decoded = decodeUtf8(bytes)): string {
    if (strict.complete) return this.#addValid(strict.text, bytes.length);
    const text = new StringBuilder();
    for (let at = 0; at < bytes.length;) {
      const start = at;
      for (let length: number; at < bytes.length && (length = utf8LengthAt(bytes, at)) > 0;) at += length;
      if (at === start) text.append(this.#addMalformed(bytes[at++]));
      // One ASCII character often stands between two runs, and is not worth a call of the decoder.
      else if (at === start + 1) text.append(this.#addValid(String.fromCharCode(bytes[start]), 1));
      else text.append(this.#addValid(decodeUtf8(bytes.subarray(start, at)).text, at - start));
    }
    return text.toString();
  }

  #addValid(text: string, byteCount: number): string {
    if (text.length < byteCount && this.firstMultibyte === Infinity)
      this.firstMultibyte = this.#length + text.search(NOT_ASCII);
    this.#length += text.length;
    return text;
  }

  #addMalformed(byte: number): string {
    const start = this.#length++;
    const last = this.runs.at(-1);
    if (last?.end === start && last.end - last.start < MAX_RUN_LENGTH) last.end++;
    else this.runs.push({ start, end: start + 1 });
    return byte < 0xa0 ? WINDOWS_1252[byte - 0x80] : String.fromCharCode(byte);
  }
}

/** Returns the byte that a character of a `MalformedRun` stands for. */
export function originalByte(character: string): number {
  const index = WINDOWS_1252.indexOf(character);
  return index < 0 ? character.charCodeAt(0) : 0x80 + index;
}

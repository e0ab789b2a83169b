import { decodeUtf8 } from "./utf8";

/**
 * In a one-byte encoding, a capital with an accent before a sign, as in "CAFÉ®", is also UTF-8: for a rare letter, stuck
 * to a Latin word. Any other UTF-8 is very unlikely to be chance.
 */
const TELLS_IN_ONE_BYTE = /[\x80-\u017f\u0800-\uffff]|(?<![A-Za-z])[\u0180-\u07ff]/g;
/** In an encoding such as GBK, many single characters are also a character of two bytes in UTF-8. */
const TELLS_IN_MULTIBYTE = /[\u0800-\uffff]/;

/** Tells whether bytes that are declared to be in a legacy encoding are really UTF-8. */
export class Utf8Evidence {
  #isUtf8: boolean = true;
  #tellsInOneByte: boolean = false;
  #tellsInMultibyte: boolean = false;
  #byteCount: number = 0;
  #lastCharacter: string = "";

  /** Takes the next bytes, which must not end inside a UTF-8 character. */
  add(bytes: Uint8Array): this {
    if (!this.#isUtf8) return this;
    const { text, complete } = decodeUtf8(bytes);
    this.#isUtf8 = complete;
    this.#byteCount += bytes.length;
    if (text.length < bytes.length) {
      TELLS_IN_ONE_BYTE.lastIndex = this.#lastCharacter.length;
      this.#tellsInOneByte ||= TELLS_IN_ONE_BYTE.test(this.#lastCharacter + text);
      this.#tellsInMultibyte ||= TELLS_IN_MULTIBYTE.test(text);
    }
    this.#lastCharacter = text.at(-1) ?? this.#lastCharacter;
    return this;
  }

  /** `declaredLength` is how many characters all the bytes make in the declared encoding. */
  isConclusive(declaredLength: number): boolean {
    return this.#isUtf8 && (declaredLength === this.#byteCount ? this.#tellsInOneByte : this.#tellsInMultibyte);
  }
}

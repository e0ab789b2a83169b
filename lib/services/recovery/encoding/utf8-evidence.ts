import { ChunkDecoder } from "../../../base/encoding/chunk-decoder";

/**
 * Characters whose UTF-8 is very unlikely to arise by chance in a single-byte encoding. An accented capital before a
 * sign, as in "CAFÉ®", does happen to be UTF-8: it reads as a rare letter attached to a Latin word, which is excluded.
 */
const PROOF_AGAINST_SINGLE_BYTE = /[\x80-\u017f\u0800-\uffff]|(?<![A-Za-z])[\u0180-\u07ff]/g;
/** Many characters of an encoding such as GBK are also two-byte UTF-8, so only longer sequences count. */
const PROOF_AGAINST_MULTIBYTE = /[\u0800-\uffff]/;

/** Finds out whether bytes that are declared to be in a legacy encoding are really UTF-8. */
export class Utf8Evidence {
  readonly #decoder = new ChunkDecoder(null, "UTF-8");
  #isValidUtf8: boolean = true;
  /** How many more bytes than characters there are in the declared encoding: 0 for a single-byte encoding. */
  #surplusBytes: number = 0;
  #rulesOutSingleByte: boolean = false;
  #rulesOutMultibyte: boolean = false;
  #lastCharacter: string = "";

  /** Meaningful only after the last chunk. */
  get isConclusive(): boolean {
    return this.#isValidUtf8 && (this.#surplusBytes === 0 ? this.#rulesOutSingleByte : this.#rulesOutMultibyte);
  }

  /** `declaredLength` is the length of the text that the declared encoding has made of this chunk. */
  add(chunk: Uint8Array, isLast: boolean, declaredLength: number): void {
    if (!this.#isValidUtf8) return;
    const { text, complete } = this.#decoder.decode(chunk, isLast);
    this.#isValidUtf8 = complete;
    this.#surplusBytes += chunk.length - declaredLength;
    if (complete && !this.#decoder.isAscii) {
      PROOF_AGAINST_SINGLE_BYTE.lastIndex = this.#lastCharacter.length;
      this.#rulesOutSingleByte ||= PROOF_AGAINST_SINGLE_BYTE.test(this.#lastCharacter + text);
      this.#rulesOutMultibyte ||= PROOF_AGAINST_MULTIBYTE.test(text);
    }
    this.#lastCharacter = text.at(-1) ?? this.#lastCharacter;
  }
}

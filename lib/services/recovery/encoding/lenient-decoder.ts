import type { Finding } from "../../../base/diagnostics/finding";
import { ChunkDecoder } from "../../../base/encoding/chunk-decoder";
import type { ChunkCodec, Decoded } from "../../../base/encoding/codec";
import { isUnicode } from "../../../base/encoding/encodings";
import { MixedUtf8 } from "./mixed-utf8";
import { Utf8Evidence } from "./utf8-evidence";

/**
 * A decoder that goes on after a wrong encoding declaration, and after malformed bytes in UTF-8 or US-ASCII. It only
 * records those faults: the caller reports them once it has the text around them.
 */
export class LenientDecoder extends ChunkDecoder {
  /** Set if the first bytes contradict the declaration. */
  mismatch: Finding | null = null;
  readonly mixedUtf8 = new MixedUtf8();
  #evidence: Utf8Evidence | null = null;

  /** Whether the input is UTF-8 though it declares a legacy encoding. Meaningful only after the last chunk. */
  get isMislabelled(): boolean {
    return this.#evidence?.isConclusive === true;
  }

  /** Whether the declaration alone decides the encoding, so that a fix of the declaration has an effect. */
  get obeysDeclaration(): boolean {
    return this.givenEncoding === undefined && this.encoding.markLength === 0;
  }

  protected override onMismatch(finding: Finding): void {
    this.mismatch = finding;
  }

  protected override createCodec(name: string): ChunkCodec {
    if (name === "US-ASCII") return super.createCodec("UTF-8");
    const codec = super.createCodec(name);
    if (isUnicode(name) || !this.obeysDeclaration) return codec;
    const evidence = (this.#evidence = new Utf8Evidence());
    return (chunk, isLast) => {
      const decoded = codec(chunk, isLast);
      evidence.add(chunk, isLast, decoded.text.length);
      return decoded;
    };
  }

  protected override decodeUtf8(bytes: Uint8Array): Decoded {
    return { text: this.mixedUtf8.decode(bytes, super.decodeUtf8(bytes)), complete: true };
  }
}

import { type Diagnostic, XmlError } from "../../base/diagnostics/diagnostic";
import { type Decoded, standardName } from "../../base/encoding/codec";
import { type Encoding, encodingOf, requireCodec } from "../../base/encoding/decode";
import { isUnicode, isWide } from "../../base/encoding/encodings";
import { Unit } from "../../base/characters/units";
import { decodeUtf8 } from "../../base/encoding/utf8";
import { Utf8Evidence } from "../../base/encoding/utf8-evidence";
import { decodeMixed, LONGEST_RUN, type Run, undeclaredEncoding } from "../recovery/bytes";
import { fastPathInstance } from "../../parser/fast-path/instance";

/** The encoding is settled after this many bytes, even if no tag has ended. */
const LONGEST_HEAD = 1 << 24;
/** In no encoding does a character have more bytes. */
const LONGEST_CHARACTER = 4;
/** Text with more characters than this for each byte is mostly ASCII. */
const MOSTLY = 0.9;
const NO_BYTES = new Uint8Array();

/** Decodes bytes as they come, to the text that `decode` gives for all of them at once. */
export class Decoder {
  /** Null until the bytes have shown it. */
  encoding: Encoding | null = null;
  /** The fault of a declaration that the bytes contradict, if it has gone on despite that. */
  mismatch: Diagnostic | null = null;
  /** The bytes that it has read as windows-1252, by their offsets in the text. */
  readonly runs: Run[] = [];
  /** The offset of the first character beyond ASCII that is right as UTF-8. */
  firstUtf8: number = Infinity;
  isAscii: boolean = true;
  readonly #head: Uint8Array[] = [];
  #headLength: number = 0;
  #neededLength: number = LONGEST_HEAD;
  #decode: ((bytes: Uint8Array, isLast: boolean) => Decoded) | null = null;
  /** The start of a character whose other bytes have yet to come. */
  #rest: Uint8Array = NO_BYTES;
  #length: number = 0;
  /** Whether the last chunk was, without being all ASCII. */
  #isMostlyAscii: boolean = false;
  /** Set for a legacy encoding that the document declares, with the start of a UTF-8 character that has yet to end. */
  #evidence: Utf8Evidence | null = null;
  #evidenceRest: Uint8Array = NO_BYTES;

  constructor(
    private readonly url: string | null,
    readonly given: string | undefined,
    /** Whether to go on after the faults that recovery has a reading for. */
    private readonly recovers: boolean,
  ) {}

  /** Whether the document is UTF-8, though it declares a legacy encoding. It is known at the end. */
  get isMislabelled(): boolean {
    return this.#evidence?.isConclusive(this.#length) === true;
  }

  decode(chunk: Uint8Array, isLast: boolean): Decoded {
    let bytes = chunk;
    if (this.#decode === null) {
      const head = this.#headWith(chunk, isLast);
      if (head === null) return { text: "", complete: true };
      const { name, markLength } = (this.encoding = this.#encodingOf(head));
      this.#decode = this.#decoderFor(name);
      bytes = head.subarray(markLength);
      if (this.recovers && this.given === undefined && !isUnicode(name) && name !== "US-ASCII")
        this.#evidence = new Utf8Evidence();
    }
    if (this.#evidence !== null) {
      const all = this.#evidenceRest.length === 0 ? bytes : joined([this.#evidenceRest, bytes]);
      const end = all.length - (isLast ? 0 : unfinishedUtf8(all));
      this.#evidence.add(all.subarray(0, end));
      this.#evidenceRest = new Uint8Array(all.subarray(end));
    }
    const decoded = this.#decode(this.#rest.length === 0 ? bytes : joined([this.#rest, bytes]), isLast);
    this.#length += decoded.text.length;
    return decoded;
  }

  /** The bytes so far, once they have the first ">" in the widest encoding. */
  #headWith(chunk: Uint8Array, isLast: boolean): Uint8Array | null {
    const end = chunk.indexOf(Unit.Greater);
    if (end >= 0) this.#neededLength = Math.min(this.#neededLength, this.#headLength + end + LONGEST_CHARACTER);
    this.#head.push(new Uint8Array(chunk));
    this.#headLength += chunk.length;
    return isLast || this.#headLength >= this.#neededLength ? joined(this.#head.splice(0)) : null;
  }

  #encodingOf(head: Uint8Array): Encoding {
    try {
      return encodingOf(head, this.url, this.given);
    } catch (error) {
      if (!this.recovers || !(error instanceof XmlError) || error.diagnostic.code !== "encoding-mismatch") throw error;
      this.mismatch = error.diagnostic;
      return undeclaredEncoding(head, this.url);
    }
  }

  #decoderFor(name: string): (bytes: Uint8Array, isLast: boolean) => Decoded {
    const codec = requireCodec(name, this.url);
    if (name === "UTF-8" || (name === "US-ASCII" && this.recovers)) {
      return (bytes: Uint8Array, isLast: boolean): Decoded =>
        this.#decodeUtf8(this.#holdBack(bytes, isLast ? 0 : unfinishedUtf8(bytes)));
    }
    this.isAscii = false;
    if (!isWide(name) && standardName(name) === "iso-2022-jp") return decoderWithShifts("iso-2022-jp");
    const unit = name.startsWith("UTF-32") ? 4 : isWide(name) ? 2 : 1;
    return (bytes: Uint8Array, isLast: boolean): Decoded => {
      // A codec fails at a character that is cut short, and that tells where one ends.
      for (let rest = bytes.length % unit; !isLast && rest < LONGEST_CHARACTER; rest += unit) {
        const decoded = codec(this.#holdBack(bytes, rest));
        if (decoded.complete) return decoded;
      }
      return codec(bytes);
    };
  }

  #holdBack(bytes: Uint8Array, count: number): Uint8Array {
    const end = bytes.length - count;
    this.#rest = count === 0 ? NO_BYTES : new Uint8Array(bytes.subarray(end));
    return bytes.subarray(0, end);
  }

  #decodeUtf8(bytes: Uint8Array): Decoded {
    const quick = this.#isMostlyAscii ? (fastPathInstance()?.decodeUtf8(bytes) ?? null) : null;
    const decoded = quick === null ? decodeUtf8(bytes) : { text: quick, complete: true };
    this.#isMostlyAscii = decoded.text.length < bytes.length && decoded.text.length > MOSTLY * bytes.length;
    if (decoded.complete && decoded.text.length === bytes.length) return decoded;
    this.isAscii = false;
    if (!this.recovers) return decoded;
    const { text, runs } = decoded.complete ? { text: decoded.text, runs: [] } : decodeMixed(bytes);
    if (this.firstUtf8 === Infinity) this.firstUtf8 = this.#length + firstOutside(runs, text);
    for (const run of runs) this.#addRun(this.#length + run.start, run.bytes);
    return { text, complete: true };
  }

  /** A run goes on where the last chunk ended in it. */
  #addRun(start: number, bytes: Uint8Array): void {
    const last = this.runs.at(-1);
    const goesOn = last !== undefined && last.start + last.bytes.length === start;
    const all = joined(goesOn ? [last.bytes, bytes] : [bytes]);
    const first = start + bytes.length - all.length;
    if (goesOn) this.runs.pop();
    for (let at = 0; at < all.length; at += LONGEST_RUN)
      this.runs.push({ start: first + at, bytes: all.subarray(at, at + LONGEST_RUN) });
  }
}

/** The index of the first character beyond ASCII that is in none of the runs, or Infinity. */
function firstOutside(runs: readonly Run[], text: string): number {
  let next = 0;
  for (const { index } of text.matchAll(/[^\0-\x7f]/g)) {
    while (next < runs.length && runs[next].start + runs[next].bytes.length <= index) next++;
    if (next === runs.length || index < runs[next].start) return index;
  }
  return Infinity;
}

/** How many of the last bytes start a character and do not finish it. */
function unfinishedUtf8(bytes: Uint8Array): number {
  for (let count = 1; count < LONGEST_CHARACTER && count <= bytes.length; count++) {
    const byte = bytes[bytes.length - count];
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return count < (byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4) ? count : 0;
  }
  return 0;
}

/**
 * For an encoding in which bytes change their meaning with those before them. A decoder does not say where it failed,
 * so a second one stays a chunk behind, and goes through the one that fails byte by byte.
 */
function decoderWithShifts(label: string): (bytes: Uint8Array, isLast: boolean) => Decoded {
  const [ahead, behind] = [0, 1].map(() => new TextDecoder(label, { fatal: true }));
  return (bytes: Uint8Array, isLast: boolean): Decoded => {
    let text = "";
    try {
      ahead.decode(bytes, { stream: !isLast });
      return { text: behind.decode(bytes, { stream: !isLast }), complete: true };
    } catch {
      try {
        for (const byte of bytes) text += behind.decode(Uint8Array.of(byte), { stream: true });
      } catch {
        // That is the byte.
      }
      return { text, complete: false };
    }
  };
}

function joined(parts: readonly Uint8Array[]): Uint8Array {
  const all = new Uint8Array(parts.reduce((sum: number, { length }: Uint8Array): number => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}

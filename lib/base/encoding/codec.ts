export interface Decoded {
  /** Stops before the first malformed byte. */
  readonly text: string;
  /** False if there is a malformed byte. */
  readonly complete: boolean;
}

/** Decodes one encoding. A character that is cut short at the end of `bytes` is malformed. */
export type Codec = (bytes: Uint8Array) => Decoded;

/** Decodes the chunks of one input in order. A character may be split between two chunks. */
export type ChunkCodec = (chunk: Uint8Array, isLast: boolean) => Decoded;

const BATCH_LENGTH = 8192;

/** Returns the name that the Encoding standard has for a label, or null if the platform does not know the label. */
export function standardName(label: string): string | null {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return null;
  }
}

/** A codec built on `TextDecoder`, for an encoding that the platform is known to have. */
export function textDecoderCodec(label: string): Codec {
  let decoder: InstanceType<typeof TextDecoder> | null = null;
  return (bytes) => {
    try {
      return { text: (decoder ??= strictTextDecoder(label)).decode(bytes), complete: true };
    } catch {
      // The bytes may yet be well formed: Node throws the same error for a few hundred megabytes at once.
      decoder = null;
      return textDecoderChunkCodec(label)(bytes, true);
    }
  };
}

/**
 * A `TextDecoder` does not say where it failed, and cannot go back. So a second decoder stays one batch behind the
 * first, and goes byte by byte through the batch that the first fails on.
 */
export function textDecoderChunkCodec(label: string): ChunkCodec {
  const [ahead, behind] = [strictTextDecoder(label), strictTextDecoder(label)];
  return (chunk, isLast) => {
    let text = "";
    let start = 0;
    try {
      for (; start < chunk.length; start += BATCH_LENGTH) {
        const batch = chunk.subarray(start, start + BATCH_LENGTH);
        ahead.decode(batch, { stream: true });
        text += behind.decode(batch, { stream: true });
      }
      return { text: isLast ? text + ahead.decode() : text, complete: true };
    } catch {
      try {
        for (const byte of chunk.subarray(start)) text += behind.decode(Uint8Array.of(byte), { stream: true });
      } catch {
        // The text ends before the malformed byte.
      }
      return { text, complete: false };
    }
  };
}

function strictTextDecoder(label: string): InstanceType<typeof TextDecoder> {
  return new TextDecoder(label, { fatal: true, ignoreBOM: true });
}

/** Decodes `count` characters of a fixed-width encoding. `codePointAt` returns -1 for a malformed character. */
export function decodeFixedWidth(count: number, codePointAt: (index: number) => number): Decoded {
  let text = "";
  const batch: number[] = [];
  let index = 0;
  for (; index < count; index++) {
    const codePoint = codePointAt(index);
    if (codePoint < 0) break;
    if (batch.push(codePoint) === BATCH_LENGTH) text += String.fromCodePoint(...batch.splice(0));
  }
  return { text: text + String.fromCodePoint(...batch), complete: index === count };
}

/** For ISO-8859-1 and US-ASCII, where a byte is its own code point. `TextDecoder` reads both as windows-1252. */
export function identityCodec(maxByte: number): Codec {
  return (bytes) => decodeFixedWidth(bytes.length, (index) => (bytes[index] > maxByte ? -1 : bytes[index]));
}

/** `TextDecoder` has no UTF-32. */
export function utf32Codec(isLittleEndian: boolean): Codec {
  return (bytes) => {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    return decodeFixedWidth(Math.ceil(bytes.length / 4), (index) => {
      if (4 * index + 4 > bytes.length) return -1;
      const codePoint = view.getUint32(4 * index, isLittleEndian);
      return codePoint > 0x10ffff || (codePoint >= 0xd800 && codePoint <= 0xdfff) ? -1 : codePoint;
    });
  };
}

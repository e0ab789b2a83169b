/** The text of some bytes. If they are not `complete`ly well formed, it is the text before the first bad one. */
export interface Decoded {
  readonly text: string;
  readonly complete: boolean;
}

export type Codec = (bytes: Uint8Array) => Decoded;

const CHUNK = 8192;

/** A codec of the platform, or null if it has none by that name. */
export function platformCodec(label: string): Codec | null {
  try {
    return strictCodec(label);
  } catch {
    return null;
  }
}

/** The same, for an encoding that every platform has. */
export function strictCodec(label: string): Codec {
  let decoder = strictDecoder(label);
  return (bytes: Uint8Array): Decoded => {
    try {
      return { text: decoder.decode(bytes), complete: true };
    } catch {
      decoder = strictDecoder(label);
      return decodeInChunks(label, bytes);
    }
  };
}

/** The name that the Encoding standard has for a label, if the platform knows it. */
export function standardName(label: string): string | null {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return null;
  }
}

function strictDecoder(label: string): InstanceType<typeof TextDecoder> {
  return new TextDecoder(label, { fatal: true, ignoreBOM: true });
}

/**
 * A decoder does not say where it failed, so find the chunk that fails, then go through that one byte by byte. It
 * may be that none fails, as Node gives the same error for a few hundred megabytes at once.
 */
function decodeInChunks(label: string, bytes: Uint8Array): Decoded {
  let text = "";
  let failedAt = bytes.length;
  for (let pass = 0; pass < 2; pass++) {
    const decoder = strictDecoder(label);
    let done = 0;
    text = "";
    try {
      while (done < bytes.length) {
        const end = done < failedAt ? done + CHUNK : done + 1;
        text += decoder.decode(bytes.subarray(done, end), { stream: true });
        done = end;
      }
      return { text: text + decoder.decode(), complete: true };
    } catch {
      failedAt = done;
    }
  }
  return { text, complete: false };
}

/** Decodes `count` characters, each given by `codePointAt`, which returns -1 for a malformed one. */
export function decodeEach(count: number, codePointAt: (index: number) => number): Decoded {
  let text = "";
  const chunk: number[] = [];
  let index = 0;
  for (; index < count; index++) {
    const codePoint = codePointAt(index);
    if (codePoint < 0) break;
    if (chunk.push(codePoint) === CHUNK) text += String.fromCodePoint(...chunk.splice(0));
  }
  return { text: text + String.fromCodePoint(...chunk), complete: index === count };
}

/** An encoding whose bytes up to `highest` are their own code points. `TextDecoder` takes these for windows-1252. */
export function identityCodec(highest: number): Codec {
  return (bytes: Uint8Array): Decoded =>
    decodeEach(bytes.length, (i: number): number => (bytes[i] > highest ? -1 : bytes[i]));
}

export function utf32Codec(littleEndian: boolean): Codec {
  return (bytes: Uint8Array): Decoded => {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    return decodeEach(Math.ceil(bytes.length / 4), (index: number): number => {
      if (4 * index + 4 > bytes.length) return -1;
      const codePoint = view.getUint32(4 * index, littleEndian);
      return codePoint > 0x10ffff || (codePoint >= 0xd800 && codePoint <= 0xdfff) ? -1 : codePoint;
    });
  };
}

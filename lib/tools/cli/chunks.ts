import { closeSync, createReadStream, openSync, read, readSync } from "node:fs";
import type * as Zlib from "node:zlib";
import { describeError, errorCode, fail, Source, urlOf } from "../../internal";

/** Is told how many bytes of an input have been read. */
export type OnRead = (bytes: number) => void;

const CHUNK_SIZE = 1 << 20;
const GZIP_MAGIC = 0x1f8b;
/** However well a file is packed, it may unpack to this many bytes. */
const FREE_BYTES = 64_000_000;

export function hasGzipName(file: string): boolean {
  return /\.(gz|svgz)$/i.test(file);
}

/** The name counts too: a file that others take for XML must not pass as such only once it is unpacked. */
export function isGzip(file: string): boolean {
  if (!hasGzipName(file)) return false;
  const descriptor = openSync(file, "r");
  try {
    const start = Buffer.alloc(2);
    readSync(descriptor, start);
    return start.readUint16BE() === GZIP_MAGIC;
  } finally {
    closeSync(descriptor);
  }
}

/** For a regular file, another thread fills one buffer while the other is parsed. A pipe might keep that waiting. */
export async function* fileChunks(file: string, isRegular: boolean, onRead: OnRead): AsyncGenerator<Uint8Array, void> {
  const descriptor = openSync(file, "r");
  const buffers = [Buffer.allocUnsafeSlow(CHUNK_SIZE), Buffer.allocUnsafeSlow(CHUNK_SIZE)];
  const readNext = (): Promise<Buffer | Error> =>
    new Promise((resolve: (chunk: Buffer | Error) => void): void => {
      const [buffer] = buffers.reverse();
      read(descriptor, buffer, 0, buffer.length, null, (error: Error | null, count: number): void => {
        resolve(error ?? buffer.subarray(0, count));
      });
    });
  let ahead: Promise<Buffer | Error> | null = null;
  try {
    for (let total = 0; ;) {
      const chunk = await (ahead ?? readNext());
      if (chunk instanceof Error) throw chunk;
      if (chunk.length === 0) return;
      if (isRegular) ahead = readNext();
      onRead((total += chunk.length));
      yield chunk;
    }
  } finally {
    await ahead;
    closeSync(descriptor);
  }
}

export async function* unpackedChunks(
  file: string,
  maxRatio: number,
  onRead: OnRead,
): AsyncGenerator<Uint8Array, void> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs never need it
  const gunzip = (require("node:zlib") as typeof Zlib).createGunzip({ chunkSize: CHUNK_SIZE });
  const packed = createReadStream(file).on("error", (error: Error): void => void gunzip.destroy(error));
  try {
    let total = 0;
    for await (const chunk of packed.pipe(gunzip) as AsyncIterable<Uint8Array>) {
      total += chunk.length;
      if (total > Math.max(FREE_BYTES, maxRatio * gunzip.bytesWritten)) refuseBomb(file, maxRatio);
      onRead(gunzip.bytesWritten);
      yield chunk;
    }
  } catch (cause) {
    if (!errorCode(cause).startsWith("Z_")) throw cause;
    const problem = errorCode(cause) === "Z_BUF_ERROR" ? "cut off" : `damaged: ${describeError(cause)}`;
    throw new Error(`its gzip data is ${problem}`, { cause });
  } finally {
    packed.destroy();
  }
}

function refuseBomb(file: string, maxRatio: number): never {
  const problem = "the file unpacks to too many times its size, as a gzip bomb does";
  const message = `${problem}; if you trust the input, raise --max-gzip-ratio, which is now ${maxRatio}`;
  return fail({ code: "limit-exceeded", message, span: { source: new Source("", urlOf(file)), start: 0, end: 0 } });
}

/** Standard input: all of it, or its first chunks and a way to get the others. */
export interface StandardInput {
  readonly bytes: Uint8Array;
  readonly rest?: AsyncIterableIterator<Uint8Array>;
}

/** Reads standard input until it has more than `most` bytes. */
export async function readStandardInput(most: number): Promise<StandardInput> {
  const rest = process.stdin[Symbol.asyncIterator]() as AsyncIterableIterator<Uint8Array>;
  const chunks: Uint8Array[] = [];
  for (let length = 0; length <= most;) {
    const next = await rest.next();
    if (next.done === true) return { bytes: Buffer.concat(chunks) };
    chunks.push(next.value);
    length += next.value.length;
  }
  return { bytes: Buffer.concat(chunks), rest };
}

export async function* standardInputChunks(
  { bytes, rest }: StandardInput,
  onRead: OnRead,
): AsyncGenerator<Uint8Array, void> {
  let total = bytes.length;
  yield bytes;
  for await (const chunk of rest ?? []) {
    onRead((total += chunk.length));
    yield chunk;
  }
}

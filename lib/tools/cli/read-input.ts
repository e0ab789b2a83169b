import { closeSync, createReadStream, openSync, read, readSync, statSync } from "node:fs";
import type * as Zlib from "node:zlib";
import { describeError, errorCode, fail, MAX_INPUT_BYTES, Source, urlOf } from "../../internal";
import { withOpenFile } from "../project/files";
import type { Input } from "../project/inputs";

const CHUNK_SIZE = 1 << 20;
const GZIP_MAGIC = 0x1f8b;
/** Any file may unpack to this many bytes, whatever its ratio of compression. */
const GZIP_ALLOWANCE = 64_000_000;

type Chunks = AsyncGenerator<Uint8Array, void>;
/** Called with the number of bytes read so far. */
type OnProgress = (bytes: number) => void;

/** The start of standard input. `rest` is undefined if that is all of it. */
export interface StandardInput {
  readonly bytes: Uint8Array;
  readonly rest?: AsyncIterableIterator<Uint8Array>;
}

/** What decides how an input is read, and the way to stream it. */
export interface InputSource {
  /** In bytes. Missing if unknown, as for a pipe. */
  readonly size?: number;
  readonly isGzip?: boolean;
  readonly chunks: (onProgress: OnProgress) => Chunks;
}

/** Reads standard input until it ends, or has given more than `maxBytes`. */
export async function readStandardInput(maxBytes: number): Promise<StandardInput> {
  const rest = process.stdin[Symbol.asyncIterator]() as AsyncIterableIterator<Uint8Array>;
  const chunks: Uint8Array[] = [];
  for (let length = 0; length <= maxBytes;) {
    const next = await rest.next();
    if (next.done) return { bytes: Buffer.concat(chunks) };
    chunks.push(next.value);
    length += next.value.length;
  }
  return { bytes: Buffer.concat(chunks), rest };
}

/** `stdin` is given if the input is standard input. */
export function sourceOf({ file, options }: Input, stdin?: StandardInput): InputSource {
  if (stdin !== undefined) {
    const { length } = stdin.bytes;
    const size = stdin.rest === undefined || length > MAX_INPUT_BYTES ? length : undefined;
    return { size, chunks: (onProgress) => stdinChunks(stdin, onProgress) };
  }
  const stats = statSync(file);
  const isFile = stats.isFile();
  // Gzip data under any other name is not unpacked: programs that read the file as XML would fail on it.
  const isGzip = /\.(gz|svgz)$/i.test(file) && (!isFile || startsWithGzipMagic(file));
  return {
    size: isFile ? stats.size : undefined,
    isGzip,
    chunks: (onProgress) =>
      isGzip ? gunzippedChunks(file, options.maxGzipRatio, onProgress) : fileChunks(file, isFile, onProgress),
  };
}

function startsWithGzipMagic(file: string): boolean {
  const start = Buffer.alloc(2);
  withOpenFile(openSync(file, "r"), (descriptor) => readSync(descriptor, start));
  return start.readUint16BE() === GZIP_MAGIC;
}

async function* stdinChunks({ bytes, rest }: StandardInput, onProgress: OnProgress): Chunks {
  let total = bytes.length;
  yield bytes;
  for await (const chunk of rest ?? []) {
    onProgress((total += chunk.length));
    yield chunk;
  }
}

/** Reads ahead into one of two buffers while the other is parsed. Not for a pipe, where that read might never end. */
async function* fileChunks(file: string, isRegularFile: boolean, onProgress: OnProgress): Chunks {
  const descriptor = openSync(file, "r");
  const buffers = [Buffer.allocUnsafeSlow(CHUNK_SIZE), Buffer.allocUnsafeSlow(CHUNK_SIZE)];
  const readNext = (): Promise<Buffer | Error> =>
    new Promise((resolve) => {
      const [buffer] = buffers.reverse();
      read(descriptor, buffer, 0, buffer.length, null, (error, count) => {
        resolve(error ?? buffer.subarray(0, count));
      });
    });
  let ahead: Promise<Buffer | Error> | null = null;
  try {
    for (let total = 0; ;) {
      const chunk = await (ahead ?? readNext());
      if (chunk instanceof Error) throw chunk;
      if (chunk.length === 0) return;
      if (isRegularFile) ahead = readNext();
      onProgress((total += chunk.length));
      yield chunk;
    }
  } finally {
    await ahead;
    closeSync(descriptor);
  }
}

async function* gunzippedChunks(file: string, maxRatio: number, onProgress: OnProgress): Chunks {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs should not pay for loading it
  const gunzip = (require("node:zlib") as typeof Zlib).createGunzip({ chunkSize: CHUNK_SIZE });
  const compressed = createReadStream(file).on("error", (error) => void gunzip.destroy(error));
  try {
    let total = 0;
    for await (const chunk of compressed.pipe(gunzip) as AsyncIterable<Uint8Array>) {
      total += chunk.length;
      if (total > Math.max(GZIP_ALLOWANCE, maxRatio * gunzip.bytesWritten)) {
        const message = `the file unpacks to too many times its size, as a gzip bomb does; if you trust the input, raise --max-gzip-ratio, which is now ${maxRatio}`;
        fail({ code: "limit-exceeded", message, span: { source: new Source("", urlOf(file)), start: 0, end: 0 } });
      }
      onProgress(gunzip.bytesWritten);
      yield chunk;
    }
  } catch (cause) {
    if (!errorCode(cause).startsWith("Z_")) throw cause;
    const problem = errorCode(cause) === "Z_BUF_ERROR" ? "cut off" : `damaged: ${describeError(cause)}`;
    throw new Error(`its gzip data is ${problem}`, { cause });
  } finally {
    compressed.destroy();
  }
}

import { ByteBuilder } from "../collections/byte-builder";
import { isTextOrBytes } from "../encoding/decode";
import { StringBuilder } from "../text/strings";
import { encodingOfContentType } from "./content-type";

/** The part of a web `ReadableStream` that is used. */
export interface WebStream {
  getReader(): {
    read(): Promise<{ readonly done: boolean; readonly value?: unknown }>;
    cancel(reason?: unknown): Promise<void>;
    releaseLock(): void;
  };
}

/** Where a document comes from: all at once, or in chunks of bytes or of text. A Node stream is an async iterable. */
export type DocumentSource =
  | string
  | Uint8Array
  | ArrayBuffer
  | AsyncIterable<Uint8Array | string>
  | WebStream
  /** A `Blob` */
  | { readonly type: string; stream(): WebStream }
  /** A `Response` */
  | { readonly url: string; readonly headers: { get(name: string): string | null }; readonly body: WebStream | null };

export type Chunk = string | Uint8Array;

/** What every kind of source is reduced to. */
interface Reader {
  read(): Promise<{ readonly done?: boolean; readonly value?: unknown }>;
  cancel(): Promise<unknown>;
}

/** The part of a Node `Readable` that is used. */
interface NodeStream {
  iterator(options: { readonly destroyOnReturn: boolean }): AsyncIterator<unknown>;
  resume(): unknown;
}

/** A source that never waits would starve the event loop, so that no timeout could abort. The loop runs this often. */
const MILLISECONDS_PER_TURN = 50;

/** Returns the text or the bytes of a source that is all in memory, and null for any other. */
export function inMemoryInputOf(source: unknown): Chunk | null {
  if (isTextOrBytes(source)) return source;
  return typeTagOf(source) === "[object ArrayBuffer]" ? new Uint8Array(source as ArrayBuffer) : null;
}

/** Reads any `DocumentSource` chunk by chunk. The caller must close it. */
export class ChunkReader {
  /** The URL of a `Response`. */
  readonly url: string | undefined;
  /** The charset of a `Response` or a `Blob`. */
  readonly encoding: string | undefined;
  readonly #reader: Reader;
  #hasStringChunks: boolean | null = null;
  /** Rejects the pending read. */
  #rejectRead: ((reason: unknown) => void) | null = null;
  #closing: Promise<unknown> | null = null;
  #lastTurn: number = Date.now();

  constructor(
    source: unknown,
    private readonly signal: AbortSignal | undefined,
  ) {
    const response = isResponse(source) ? source : null;
    if (response?.bodyUsed) throw new TypeError("the body of the Response has been read already");
    if (response?.ok === false) refuseStatus(response);
    const blobType = hasMethod(source, "stream") ? (source as Blob).type : null;
    const contentType = response ? response.headers.get("content-type") : blobType;
    this.url = typeof response?.url === "string" && response.url !== "" ? response.url : undefined;
    this.encoding = typeof contentType === "string" ? encodingOfContentType(contentType) : undefined;
    this.#reader = readerOf(response ? (response.body ?? "") : source, isServerRequest(source));
    signal?.addEventListener("abort", this.#onAbort);
  }

  /** Returns null at the end. A chunk of bytes is valid only until the next call, as a source may reuse its buffer. */
  async next(): Promise<Chunk | null> {
    const { done, value } = await (this.signal === undefined ? this.#reader.read() : this.#readUntilAborted());
    if (done === true) return null;
    const chunk = inMemoryInputOf(value);
    if (chunk === null) throw new TypeError(`a chunk must be a string or a Uint8Array, but one is ${typeTagOf(value)}`);
    if ((this.#hasStringChunks ??= typeof chunk === "string") === (typeof chunk === "string")) return chunk;
    throw new TypeError("the chunks of a source must be all strings or all bytes");
  }

  /** Lets pending timers run from time to time, and throws if the signal is aborted. */
  async checkSignal(): Promise<void> {
    if (this.signal !== undefined && Date.now() - this.#lastTurn > MILLISECONDS_PER_TURN) {
      await new Promise((resolve) => setTimeout(resolve));
      this.#lastTurn = Date.now();
    }
    this.signal?.throwIfAborted();
  }

  /**
   * Joins chunks into `first` while they fit in `maxLength`. `next` is the chunk that did not fit, or null at the end.
   */
  async gather(maxLength: number): Promise<{ readonly first: Chunk; readonly next: Chunk | null }> {
    const text = new StringBuilder();
    const bytes = new ByteBuilder();
    let length = 0;
    let next = await this.next();
    for (; next !== null && length + next.length <= maxLength; next = await this.next()) {
      if (typeof next === "string") text.append(next);
      else bytes.append(next);
      length += next.length;
    }
    return { first: this.#hasStringChunks === true ? text.toString() : bytes.bytes, next };
  }

  /**
   * Releases the source. After an abort it does not wait, as a generator can end only once its pending chunk has come.
   */
  async close(): Promise<void> {
    const closing = this.#cancel();
    if (this.signal?.aborted !== true) await closing;
  }

  async #readUntilAborted(): ReturnType<Reader["read"]> {
    await this.checkSignal();
    return new Promise((resolve, reject) => {
      this.#rejectRead = reject;
      this.#reader.read().then(resolve, reject);
    });
  }

  #cancel(): Promise<unknown> {
    this.signal?.removeEventListener("abort", this.#onAbort);
    return (this.#closing ??= this.#reader.cancel().catch(() => undefined));
  }

  readonly #onAbort = (): void => {
    this.#rejectRead?.(this.signal?.reason);
    void this.#cancel();
  };
}

function isResponse(source: unknown): source is Response {
  const { headers } = Object(source) as { headers?: unknown };
  return hasMethod(headers, "get") && "body" in (source as object);
}

/** An error page is often well formed, and would pass for the document. */
function refuseStatus({ url, status, statusText, body }: Response): never {
  body?.cancel().catch(() => undefined);
  const answer = `${url || "the server"} answered with HTTP ${status} ${statusText}`.trim();
  throw new Error(`${answer}; to read that answer all the same, pass the body of the Response`);
}

/** A web `Request`, or a request to one of Node's HTTP servers. Cancelling it would reset the connection unanswered. */
function isServerRequest(source: unknown): boolean {
  return typeof (Object(source) as { method?: unknown }).method === "string" || hasMethod(source, "respond");
}

/** If `staysOpen`, cancelling the reader only releases the source. */
function readerOf(source: unknown, staysOpen: boolean = false): Reader {
  const whole = inMemoryInputOf(source);
  if (whole !== null) {
    const chunks = [whole].values();
    return { read: () => Promise.resolve(chunks.next()), cancel: () => Promise.resolve() };
  }
  if (hasMethod(source, "getReader")) {
    const reader = (source as WebStream).getReader();
    const release = (): void => {
      reader.releaseLock();
    };
    return {
      read: () => reader.read(),
      cancel: () => (staysOpen ? Promise.resolve() : reader.cancel()).finally(release),
    };
  }
  if (staysOpen && hasMethod(source, "iterator")) {
    const request = source as NodeStream;
    const iterator = request.iterator({ destroyOnReturn: false });
    // The rest is read and dropped, as a client may not look at the answer until it has sent everything.
    return { read: () => iterator.next(), cancel: async () => iterator.return?.().then(() => request.resume()) };
  }
  if (hasMethod(source, Symbol.asyncIterator)) {
    const iterator = (source as AsyncIterable<unknown>)[Symbol.asyncIterator]();
    const cancel = async (): Promise<unknown> => {
      // The iterator of a Node stream destroys the stream only between two chunks, and not before the first.
      if (hasMethod(source, "destroy")) (source as { destroy(): void }).destroy();
      return iterator.return?.();
    };
    return { read: async () => iterator.next(), cancel };
  }
  if (hasMethod(source, "stream")) return readerOf((source as Blob).stream());
  const kinds = "a string, a Uint8Array, an ArrayBuffer, a Blob, a Response, a stream or an async iterable";
  throw new TypeError(`the input must be ${kinds}, but it is ${typeTagOf(source)}`);
}

function hasMethod(value: unknown, method: PropertyKey): boolean {
  return typeof (Object(value) as Record<PropertyKey, unknown>)[method] === "function";
}

/** Unlike `instanceof`, this works across realms. */
function typeTagOf(value: unknown): string {
  return Object.prototype.toString.call(value);
}

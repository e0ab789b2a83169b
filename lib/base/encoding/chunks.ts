import { StringBuilder } from "../text/strings";
import { encodingIn } from "./content-type";
import { isInput } from "./decode";

/** What is used of a web `ReadableStream`. */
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

interface Reader {
  read(): Promise<{ readonly done?: boolean; readonly value?: unknown }>;
  cancel(): Promise<unknown>;
}

/** What is used of a Node `Readable`. */
interface NodeStream {
  iterator(options: { readonly destroyOnReturn: boolean }): AsyncIterator<unknown>;
  resume(): unknown;
}

/** A source that answers at once would keep timers from firing, and so a signal too. They get a turn this often. */
const MILLISECONDS_PER_TURN = 50;

/** The string or the bytes, if `source` has them all at once. */
export function wholeOf(source: unknown): Chunk | null {
  if (isInput(source)) return source;
  return Object.prototype.toString.call(source) === "[object ArrayBuffer]"
    ? new Uint8Array(source as ArrayBuffer)
    : null;
}

/** Reads any source in the same way. It has to be closed. */
export class Chunks {
  /** What the source says of itself. */
  readonly url: string | undefined;
  readonly encoding: string | undefined;
  readonly #reader: Reader;
  #areText: boolean | null = null;
  /** Ends the latest wait for a chunk. */
  #interrupt: ((reason: unknown) => void) | null = null;
  #closing: Promise<unknown> | null = null;
  #lastTurn: number = Date.now();

  constructor(
    source: unknown,
    private readonly signal: AbortSignal | undefined,
  ) {
    const { url, headers, type } = Object(source) as {
      url?: unknown;
      headers?: Partial<Headers> | null;
      type?: unknown;
    };
    const isResponse = typeof headers?.get === "function" && "body" in (source as object);
    const contentType = isResponse ? (headers as Headers).get("content-type") : has(source, "stream") ? type : null;
    this.url = isResponse && typeof url === "string" && url !== "" ? url : undefined;
    this.encoding = typeof contentType === "string" ? encodingIn(contentType) : undefined;
    if (isResponse && (source as Response).bodyUsed)
      throw new TypeError("the body of the Response has been read already");
    if (isResponse && (source as Partial<Response>).ok === false) refuseStatus(source as Response);
    this.#reader = readerOf(isResponse ? ((source as Response).body ?? "") : source, isServerRequest(source));
    signal?.addEventListener("abort", this.#onAbort);
  }

  /** Null at the end. A chunk of bytes is only good until the next call, as a source may use its buffer again. */
  async next(): Promise<Chunk | null> {
    const { done, value } = await (this.signal === undefined ? this.#reader.read() : this.#readUntilAborted());
    if (done === true) return null;
    const chunk = wholeOf(value);
    if (chunk === null) throw new TypeError(`a chunk must be a string or a Uint8Array, but one is ${describe(value)}`);
    if ((this.#areText ??= typeof chunk === "string") === (typeof chunk === "string")) return chunk;
    throw new TypeError("the chunks of a source must be all strings or all bytes");
  }

  /** Throws if the signal is aborted, after letting it become so. */
  async checkSignal(): Promise<void> {
    if (this.signal !== undefined && Date.now() - this.#lastTurn > MILLISECONDS_PER_TURN) {
      await new Promise((resolve: (value: unknown) => void): unknown => setTimeout(resolve));
      this.#lastTurn = Date.now();
    }
    this.signal?.throwIfAborted();
  }

  /** Reads until there is more than `most`. Gives all that it has read, and the chunk that was too much, if one was. */
  async gather(most: number): Promise<{ readonly first: Chunk; readonly next: Chunk | null }> {
    const text = new StringBuilder();
    let bytes = new Uint8Array();
    let length = 0;
    let next = await this.next();
    for (; next !== null && length + next.length <= most; next = await this.next()) {
      if (typeof next === "string") {
        text.append(next);
      } else {
        if (length + next.length > bytes.length) bytes = grown(bytes, Math.min(most, 2 * length + next.length));
        bytes.set(next, length);
      }
      length += next.length;
    }
    return { first: this.#areText === true ? text.toString() : bytes.subarray(0, length), next };
  }

  /** Releases the source. A generator that is busy with a chunk takes its turn only after that, so it is not waited for. */
  async close(): Promise<void> {
    const closing = this.#cancel();
    if (this.signal?.aborted !== true) await closing;
  }

  async #readUntilAborted(): ReturnType<Reader["read"]> {
    await this.checkSignal();
    return new Promise((resolve, reject): void => {
      this.#interrupt = reject;
      this.#reader.read().then(resolve, reject);
    });
  }

  #cancel(): Promise<unknown> {
    this.signal?.removeEventListener("abort", this.#onAbort);
    return (this.#closing ??= this.#reader.cancel().catch((): void => undefined));
  }

  readonly #onAbort = (): void => {
    this.#interrupt?.(this.signal?.reason);
    void this.#cancel();
  };
}

/** An error page is often well formed, and would pass for the document. */
function refuseStatus({ url, status, statusText, body }: Response): never {
  body?.cancel().catch((): void => undefined);
  const answer = `${url || "the server"} answered with HTTP ${status} ${statusText}`.trim();
  throw new Error(`${answer}; to read that answer all the same, pass the body of the Response`);
}

/** A web `Request`, or what Node's HTTP servers give a handler. To cancel one resets the connection, before any answer. */
function isServerRequest(source: unknown): boolean {
  return typeof (Object(source) as { method?: unknown }).method === "string" || has(source, "respond");
}

/** A source that `staysOpen` is let go of, and not cancelled. */
function readerOf(source: unknown, staysOpen: boolean = false): Reader {
  const whole = wholeOf(source);
  if (whole !== null) {
    const chunks = [whole].values();
    return { read: () => Promise.resolve(chunks.next()), cancel: () => Promise.resolve() };
  }
  if (has(source, "getReader")) {
    const reader = (source as WebStream).getReader();
    const release = (): void => {
      reader.releaseLock();
    };
    return {
      read: () => reader.read(),
      cancel: () => (staysOpen ? Promise.resolve() : reader.cancel()).finally(release),
    };
  }
  if (staysOpen && has(source, "iterator")) {
    const request = source as NodeStream;
    const iterator = request.iterator({ destroyOnReturn: false });
    // The rest is read and dropped, as a client may not look at the answer until it has sent everything.
    return { read: () => iterator.next(), cancel: async () => iterator.return?.().then(() => request.resume()) };
  }
  if (has(source, Symbol.asyncIterator)) {
    const iterator = (source as AsyncIterable<unknown>)[Symbol.asyncIterator]();
    const cancel = async (): Promise<unknown> => {
      // The iterator of a Node stream lets go of it only between two chunks, and not before the first.
      if (has(source, "destroy")) (source as { destroy(): void }).destroy();
      return iterator.return?.();
    };
    return { read: async () => iterator.next(), cancel };
  }
  if (has(source, "stream")) return readerOf((source as Blob).stream());
  const kinds = "a string, a Uint8Array, an ArrayBuffer, a Blob, a Response, a stream or an async iterable";
  throw new TypeError(`the input must be ${kinds}, but it is ${describe(source)}`);
}

function has(value: unknown, method: PropertyKey): boolean {
  return typeof (Object(value) as Record<PropertyKey, unknown>)[method] === "function";
}

function describe(value: unknown): string {
  return Object.prototype.toString.call(value);
}

function grown(bytes: Uint8Array, length: number): Uint8Array<ArrayBuffer> {
  const larger = new Uint8Array(length);
  larger.set(bytes);
  return larger;
}

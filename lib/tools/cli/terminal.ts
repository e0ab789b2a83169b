import { existsSync, fstatSync, statSync, writeSync } from "node:fs";
import { describeError, errorCode, printable, printableLines } from "../../internal";
import { addNew } from "../project/collections";
import type { OptionValues } from "../project/options";

/** Windows reports a closed pipe as EOF. */
const CLOSED_PIPE = ["EPIPE", "ECONNRESET", "EOF"];
const MAX_BUFFERED = 1 << 16;
const PROGRESS_DELAY_MS = 500;
const PROGRESS_INTERVAL_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** Standard output or error. Files and pipes are written directly, as Node's streams are slow to load. */
export class Output {
  readonly isTerminal: boolean;
  /** Whether the reader has closed the pipe, as `head` does. Further output is dropped. */
  isClosed: boolean = false;
  #buffer: string = "";

  constructor(private readonly descriptor: 1 | 2) {
    this.isTerminal = mayBeTerminal(descriptor) && this.#stream.isTTY;
    if (this.isTerminal) this.#stream.on("error", () => void (this.isClosed = true));
  }

  get #stream(): NodeJS.WriteStream {
    return this.descriptor === 1 ? process.stdout : process.stderr;
  }

  hasColor(when: Required<OptionValues>["color"]): boolean {
    const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
    if (when !== "auto") return when === "always";
    if (FORCE_COLOR) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
    return this.isTerminal && !NO_COLOR && TERM !== "dumb";
  }

  write(text: string): this {
    this.#buffer += text;
    if (this.#buffer.length > MAX_BUFFERED) this.flush();
    return this;
  }

  flush(): void {
    const text = this.#buffer;
    this.#buffer = "";
    if (text !== "") this.#send(text);
  }

  /** Writes a file's bytes unchanged. For a terminal, control characters are escaped. */
  writeBytes(bytes: Uint8Array): void {
    this.flush();
    this.#send(this.isTerminal ? printableLines(new TextDecoder().decode(bytes)) : bytes);
  }

  #send(data: string | Uint8Array): void {
    if (this.isClosed) return;
    try {
      if (this.isTerminal) this.#stream.write(data);
      else writeAll(this.descriptor, typeof data === "string" ? Buffer.from(data) : data);
    } catch (cause) {
      this.isClosed = CLOSED_PIPE.includes(errorCode(cause));
      const name = this.descriptor === 1 ? "output" : "error";
      if (!this.isClosed) throw new Error(`standard ${name} cannot be written (${describeError(cause)})`, { cause });
    }
  }
}

/** The standard output and standard error of a run. */
export class Terminal {
  readonly stdout = new Output(1);
  readonly stderr = new Output(2);
  readonly #warned = new Set<string>();

  error(problem: string): void {
    this.stderr.write(`xmlvet: ${printable(problem)}\n`).flush();
  }

  /** Prints each distinct warning once. */
  readonly warn = (warning: string): void => {
    if (addNew(this.#warned, warning)) this.error(`warning: ${warning}`);
  };
}

/** A cheap test that avoids loading Node's streams for a file, a pipe or /dev/null. */
function mayBeTerminal(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  if (!stats.isCharacterDevice()) return false;
  return !existsSync("/dev/null") || stats.rdev !== statSync("/dev/null").rdev;
}

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      // A non-blocking pipe is full. Wait a millisecond for its reader.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** Shows how many documents and bytes are done, on a terminal, once a run has taken a while. */
export class Progress {
  #nextAt: number = Date.now() + PROGRESS_DELAY_MS;
  #isShown: boolean = false;

  constructor(
    private readonly output: Output | null,
    private readonly total: number,
  ) {}

  update(done: number): void {
    if (this.#isDue) this.#show(`${done} of ${this.total} documents`);
  }

  /** Also shows how much of the next document has been read. `size` is null if it is unknown. */
  updateBytes(done: number, bytes: number, size: number | null): void {
    if (!this.#isDue) return;
    const read = size === null ? `${megabytes(bytes)} read` : `${megabytes(bytes)} of ${megabytes(size)}`;
    this.#show(this.total === 1 ? read : `${done} of ${this.total} documents, and ${read}`);
  }

  get #isDue(): boolean {
    return this.output?.isTerminal === true && Date.now() >= this.#nextAt;
  }

  #show(text: string): void {
    this.#nextAt = Date.now() + PROGRESS_INTERVAL_MS;
    this.#isShown = true;
    this.output?.write(`${CLEAR_LINE}${text}`).flush();
  }

  clear(): void {
    if (this.#isShown) this.output?.write(CLEAR_LINE).flush();
    this.#isShown = false;
  }
}

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

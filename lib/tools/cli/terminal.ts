import { fstatSync, writeSync } from "node:fs";
import { describeError, errorCode, printable, printableLines, statIfAny } from "../../internal";
import { addNew } from "../project/collections";

/** Windows reports a closed pipe as EOF. */
const CLOSED_PIPE = ["EPIPE", "ECONNRESET", "EOF"];
const MAX_BUFFERED = 1 << 16;
const PROGRESS_DELAY_MS = 500;
const PROGRESS_INTERVAL_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** What starts a command in the log of GitHub Actions, Azure Pipelines or TeamCity. A document may hold such text. */
const LOG_COMMAND = /##(?:vso|teamcity)?\[|^[^\S\n]*::/gm;

const warned = new Set<string>();
let isProgressShown = false;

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

  hasColor(when: string = "auto"): boolean {
    const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
    if (when !== "auto") return when === "always";
    if (FORCE_COLOR) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
    return this.isTerminal && !NO_COLOR && TERM !== "dumb";
  }

  /** Buffers text until the next `flush`. */
  write(text: string): void {
    this.writeVerbatim(escapeLogCommands(text));
  }

  /** As `write`, for a line that is meant as a command to a CI system. */
  writeVerbatim(text: string): void {
    this.#buffer += text;
    if (this.#buffer.length > MAX_BUFFERED) this.flush();
  }

  flush(): void {
    const text = this.#buffer;
    this.#buffer = "";
    if (text !== "") this.printVerbatim(text);
  }

  /** Writes at once. */
  print(text: string): void {
    this.printVerbatim(escapeLogCommands(text));
  }

  /** As `print`, for a file or its diff. Only for a terminal are the control characters in its bytes escaped. */
  printVerbatim(data: string | Uint8Array): void {
    this.flush();
    clearProgress();
    if (this.isClosed) return;
    const isText = typeof data === "string";
    try {
      if (this.isTerminal) this.#stream.write(isText ? data : printableLines(new TextDecoder().decode(data)));
      else writeAll(this.descriptor, isText ? Buffer.from(data) : data);
    } catch (cause) {
      this.isClosed = CLOSED_PIPE.includes(errorCode(cause));
      const name = this.descriptor === 1 ? "output" : "error";
      if (!this.isClosed) throw new Error(`standard ${name} cannot be written (${describeError(cause)})`, { cause });
    }
  }
}

export const stdout = new Output(1);
export const stderr = new Output(2);

export function printError(problem: string): void {
  stderr.print(`xmlvet: ${printable(problem)}\n`);
}

/** Prints each distinct warning once. */
export function warn(warning: string): void {
  if (addNew(warned, warning)) printError(`warning: ${warning}`);
}

/** Escapes the last character of each marker, in a form that JSON reads back as that character. */
function escapeLogCommands(text: string): string {
  return text.replace(LOG_COMMAND, (marker) => marker.slice(0, -1) + (marker.endsWith("[") ? "\\u005B" : "\\u003A"));
}

/** A cheap test that avoids loading Node's streams for a file, a pipe or /dev/null. */
function mayBeTerminal(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  return stats.isCharacterDevice() && stats.rdev !== statIfAny("/dev/null")?.rdev;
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

/**
 * Returns a function that shows how many documents are done, on a terminal, once a run has taken a while. It can also
 * show how many `bytes` of the next one have been read, and its `size`. Any other output clears that line first.
 */
export function progressMeter(total: number, isQuiet?: boolean): (done: number, bytes?: number, size?: number) => void {
  let nextAt = Date.now() + PROGRESS_DELAY_MS;
  return (done, bytes, size) => {
    if (isQuiet || !stderr.isTerminal || Date.now() < nextAt) return;
    nextAt = Date.now() + PROGRESS_INTERVAL_MS;
    let text = `${done} of ${total} documents`;
    if (bytes !== undefined) {
      const read = megabytes(bytes) + (size === undefined ? " read" : ` of ${megabytes(size)}`);
      text = total === 1 ? read : `${text}, and ${read}`;
    }
    process.stderr.write(CLEAR_LINE + text);
    isProgressShown = true;
  };
}

export function clearProgress(): void {
  if (isProgressShown) process.stderr.write(CLEAR_LINE);
  isProgressShown = false;
}

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

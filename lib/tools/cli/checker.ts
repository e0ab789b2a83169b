import { statSync } from "node:fs";
import { type Diagnostic, XmlError } from "../../index";
import {
  checkAs,
  type InputKind,
  isDtd,
  MAX_INPUT_BYTES,
  type Part,
  readDocumentFile,
  whyUnreadable,
  WINDOW_SIZES,
} from "../../internal";
import type { Input } from "../project/inputs";
import type { RunOptions } from "../project/run-options";
import { type ReadListeners, Shared } from "../project/shared";
import type { CommandLine } from "../project/shell";
import { diffOf, write } from "./changes";
import { fileChunks, hasGzipName, isGzip, type StandardInput, standardInputChunks, unpackedChunks } from "./chunks";
import { type Result, resultOf, unreadable } from "./result";
import { rewrite } from "./rewrite";
import type * as Streamed from "./streamed";
import type { Found, Listener } from "./streamed";

export interface Batch {
  readonly inputs: readonly Input[];
  /** Those of the run. Each input has its own. */
  readonly options: RunOptions;
  readonly stdin?: StandardInput;
  readonly line: CommandLine;
}

/** Takes the results in the order of the inputs, and tells whether to go on. */
export type Take = (result: Result) => boolean;

/** What decides how an input is read. */
interface Shape {
  /** In bytes. Null if that is not known, as for a pipe. */
  readonly size: number | null;
  readonly isPacked: boolean;
}

/** Checks documents, or works out their changes, one after another, with one DTD cache for them all. */
export class Checker {
  readonly #shared: Shared;
  readonly #stdin: StandardInput;
  readonly #warnings: string[] = [];
  readonly #parts: string[] = [];

  constructor({ stdin, line }: Pick<Batch, "stdin" | "line">, listeners?: ReadListeners) {
    this.#stdin = stdin ?? { bytes: new Uint8Array() };
    const warn = (warning: string): void => void this.#warnings.push(warning);
    const onPart = (url: string): void => void this.#parts.push(url);
    this.#shared = new Shared({ line, warn, onPart, onRead: listeners?.onRead }, listeners?.onSubset);
  }

  /** Returns a promise only for a document that is read as a stream, or must not be shown. */
  check(input: Input, listener?: Listener): Result | Promise<Result> {
    const { file, problem, options, isStdin = false } = input;
    if (problem !== undefined) return input.mayPass ? this.#checkUnseen(input, problem) : unreadable(file, problem);
    const finish = (result: Result): Result => ({
      ...judged(result, options),
      warnings: this.#warnings.splice(0),
      parts: this.#parts.splice(0),
      hasMain: options.main !== undefined,
    });
    const isCheck = options.mode === "check";
    let bytes: Uint8Array;
    let part: Part | null;
    try {
      const shape = this.#shapeOf(input);
      if (!isCheck && (shape.isPacked || (shape.size ?? 0) > MAX_INPUT_BYTES)) return refuseChange(input, shape);
      part = isDtd(file) ? null : this.#shared.partOf(file, options, isCheck && !isStdin);
      if (isCheck && !isDtd(file) && part === null && (shape.isPacked || (shape.size ?? Infinity) > WINDOW_SIZES.whole))
        return this.#checkStream(input, shape, listener).then(finish);
      bytes = isStdin ? this.#stdin.bytes : readDocumentFile(file, shape.size ?? 0);
    } catch (error) {
      return error instanceof XmlError ? resultOf(file, [error.diagnostic]) : unreadable(file, whyUnreadable(error));
    }
    const kind = part ?? (isDtd(file) ? "dtd" : "document");
    const result = finish(isCheck ? this.#checkBytes(input, kind, bytes) : this.#change(input, kind, bytes));
    if (part === null) return result;
    // What it has read are the parts of its book.
    return { ...(part.isInBook ? result : outsideBook(result, options)), parts: [] };
  }

  /** Writes the change that a result has, if any, and returns the result for the file as it then stands. Main thread only. */
  async save(input: Input, { change, ...result }: Result): Promise<Result> {
    const failure = change === undefined ? null : await write(input, change.before, change.after);
    if (failure === null) return result;
    const unchanged = await this.check({ ...input, options: { ...input.options, mode: "check" } });
    return { ...unchanged, fixed: [], reindent: result.reindent && "needed", ...failure };
  }

  async #checkUnseen(input: Input, problem: string): Promise<Result> {
    const result = await this.check({ ...input, problem: undefined });
    const isSilent = result.diagnostics.length === 0 && result.change === undefined && result.output === undefined;
    return isSilent ? result : unreadable(input.file, problem);
  }

  #shapeOf({ file, isStdin }: Input): Shape {
    const { bytes, rest } = this.#stdin;
    if (isStdin === true)
      return { size: rest === undefined || bytes.length > MAX_INPUT_BYTES ? bytes.length : null, isPacked: false };
    const stats = statSync(file);
    return stats.isFile() ? { size: stats.size, isPacked: isGzip(file) } : { size: null, isPacked: hasGzipName(file) };
  }

  async #checkStream(input: Input, { size, isPacked }: Shape, listener: Listener | undefined): Promise<Result> {
    const { file, isStdin, options: run } = input;
    const { limits, maxGzipRatio, maxErrors, dtdOptional } = run;
    let isFixable = !isPacked;
    const onRead = (bytes: number): void => {
      isFixable &&= (size ?? bytes) <= MAX_INPUT_BYTES;
      listener?.onRead(bytes, size);
    };
    const chunks = isPacked
      ? unpackedChunks(file, maxGzipRatio, onRead)
      : isStdin === true
        ? standardInputChunks(this.#stdin, onRead)
        : fileChunks(file, size !== null, onRead);
    // What could be read as a whole is not refused for being read as a stream.
    const maxBufferLength = limits.maxBufferLength ?? (isPacked ? undefined : Infinity);
    const options = { ...this.#shared.checkOptions(file, run), limits: { ...limits, maxBufferLength } };

    const withheld: Diagnostic[] = [];
    const onFound = ({ diagnostics }: Found): boolean => {
      const index = dtdOptional ? diagnostics.findIndex(isNoDtd) : -1;
      if (index >= 0) withheld.push(diagnostics[index]);
      return (
        listener?.onFound?.({ file, diagnostics: diagnostics.filter((_, at) => at !== index), isFixable }) === true
      );
    };
    const printsEarly = listener?.onFound !== undefined && maxErrors === undefined;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a short document should not pay for loading it
    const { checkStream } = require("./streamed") as typeof Streamed;
    const result = await checkStream(file, chunks, options, printsEarly ? onFound : undefined);
    return { ...result, diagnostics: result.diagnostics.concat(withheld), isFixable };
  }

  #checkBytes({ file, options }: Input, kind: InputKind, bytes: Uint8Array): Result {
    return resultOf(file, checkAs(kind, bytes, this.#shared.checkOptions(file, options)));
  }

  #change(input: Input, kind: InputKind, bytes: Uint8Array): Result {
    const { file, options, isStdin } = input;
    const rewritten = rewrite(kind, bytes, this.#shared.checkOptions(file, options), input);
    const { output, fixed, remaining, isReindented, isLeftFlat, refusal } = rewritten;
    const done: Result = {
      ...resultOf(file, remaining),
      fixed,
      reindent: isReindented ? "done" : undefined,
      isLeftFlat,
    };
    if (options.mode === "write" && isStdin === true) return { ...done, output };
    if (fixed.length === 0 && !isReindented) return { ...done, isFixable: refusal === undefined };
    if (options.mode === "write") return { ...done, change: { before: bytes, after: output } };
    const reindent = isReindented ? "needed" : undefined;
    return {
      ...this.#checkBytes(input, kind, bytes),
      reindent,
      fixed,
      isLeftFlat,
      output: diffOf(file, bytes, rewritten),
    };
  }
}

function isNoDtd({ code }: Diagnostic): boolean {
  return code === "no-dtd";
}

/** Adjusts the result for `--well-formed`, and for `--dtd-optional`, with which `no-dtd` comes as a warning. */
function judged(result: Result, { dtdOptional, wellFormed, maxErrors }: RunOptions): Result {
  const diagnostics = result.diagnostics.filter((each: Diagnostic): boolean => !dtdOptional || !isNoDtd(each));
  const lacksDtd = diagnostics.length < result.diagnostics.length;
  const pass = lacksDtd ? "well formed without a DTD" : wellFormed ? "well formed" : "valid";
  const verdict = result.verdict === "valid" ? pass : result.verdict;
  return { ...result, verdict, diagnostics, mayHaveMore: diagnostics.length === maxErrors };
}

/** A fault of the book may be why it has not come to the file, so its diagnostics stay. */
function outsideBook(result: Result, { main = "", sources }: RunOptions): Result {
  const hint = sources.xinclude ? "" : "; if that includes it by XInclude, add --xinclude";
  return { ...result, verdict: "unreadable", problem: `is not a part of ${main}${hint}` };
}

function refuseChange({ file, options: { mode, fix } }: Input, { isPacked }: Shape): Result {
  const flag = mode === "diff" ? "--diff" : fix ? "--fix" : "--reindent";
  const problem = isPacked
    ? `is compressed, which ${flag} does not take; unpack it first`
    : `is too large for ${flag}, which takes at most ${MAX_INPUT_BYTES} bytes; check it without that flag, or split it`;
  return unreadable(file, `${problem}. Nothing was written`);
}

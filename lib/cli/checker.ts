import { statSync } from "node:fs";
import { checkAs, type CheckOptions } from "../check/check";
import type { Checks, InputKind } from "../check/examine";
import { XmlError } from "../diagnostics/diagnostic";
import { DtdCache } from "../dtd/cache";
import { MAX_INPUT_BYTES } from "../input/decode";
import { readDocumentFile, whyUnreadable } from "../platform/files";
import { urlOf } from "../platform/paths";
import { WINDOW_SIZES } from "../stream/sizes";
import type { RunOptions } from "./arguments";
import { diffOf, write } from "./changes";
import { fileChunks, hasGzipName, isGzip, type StandardInput, standardInputChunks, unpackedChunks } from "./chunks";
import { type Input, STDIN } from "./inputs";
import { type Result, resultOf, unreadable } from "./result";
import { rewrite } from "./rewrite";
import { commandResolver } from "./sources";
import type * as Streamed from "./streamed";
import type { Found, Watcher } from "./streamed";

export interface Batch {
  readonly inputs: readonly Input[];
  readonly options: RunOptions;
  readonly stdin: StandardInput;
}

/** Takes the results in the order of the inputs, and tells whether to go on. */
export type Take = (result: Result) => boolean;

/** What decides how an input is read. */
interface Shape {
  /** In bytes. Null if that is not known, as for a pipe. */
  readonly size: number | null;
  readonly isPacked: boolean;
}

/** Checks or changes documents one after another, with one DTD cache for them all. */
export class Checker {
  readonly #checkOptions: CheckOptions & Checks;
  readonly #warnings: string[] = [];

  constructor(
    private readonly options: RunOptions,
    private readonly stdin: StandardInput,
  ) {
    const { dtd, edition, strictNamespaces, limits, wellFormed, warnings, maxErrors } = options;
    this.#checkOptions = {
      resolver: commandResolver(options, (warning: string): void => void this.#warnings.push(warning)),
      cache: new DtdCache(),
      externalSubset: dtd === undefined ? undefined : urlOf(dtd),
      edition,
      strictNamespaces,
      limits,
      wellFormed,
      // --reindent alone does not validate, but its hints tell what --fix would do.
      mayBeEntity: !wellFormed || (options.indent !== null && !options.fix),
      warnings,
      maxDiagnostics: maxErrors,
    };
  }

  /** It takes its time only for a document that is read as a stream. */
  check(input: Input, watcher?: Watcher): Result | Promise<Result> {
    const { file, problem } = input;
    if (problem !== undefined) return unreadable(file, problem);
    const withWarnings = (result: Result): Result => ({ ...result, warnings: this.#warnings.splice(0) });
    const isCheck = this.options.mode === "check";
    let bytes: Uint8Array;
    try {
      const shape = this.#shapeOf(file);
      if (!isCheck && (shape.isPacked || (shape.size ?? 0) > MAX_INPUT_BYTES)) return this.#refuseChange(file, shape);
      if (isCheck && kindOf(file) === "document" && (shape.isPacked || (shape.size ?? Infinity) > WINDOW_SIZES.whole))
        return this.#checkStream(file, shape, watcher).then(withWarnings);
      bytes = file === STDIN ? this.stdin.bytes : readDocumentFile(file, shape.size ?? 0);
    } catch (error) {
      return error instanceof XmlError ? resultOf(file, [error.diagnostic]) : unreadable(file, whyUnreadable(error));
    }
    return withWarnings(isCheck ? this.#checkBytes(file, bytes) : this.#change(input, bytes));
  }

  #shapeOf(file: string): Shape {
    const { bytes, rest } = this.stdin;
    if (file === STDIN)
      return { size: rest === undefined || bytes.length > MAX_INPUT_BYTES ? bytes.length : null, isPacked: false };
    const stats = statSync(file);
    return stats.isFile() ? { size: stats.size, isPacked: isGzip(file) } : { size: null, isPacked: hasGzipName(file) };
  }

  #refuseChange(file: string, { isPacked }: Shape): Result {
    const { mode, fix } = this.options;
    const flag = mode === "diff" ? "--diff" : fix ? "--fix" : "--reindent";
    const problem = isPacked
      ? `is compressed, which ${flag} does not take; unpack it first`
      : `is too large for ${flag}, which takes at most ${MAX_INPUT_BYTES} bytes; check it without that flag, or split it`;
    return unreadable(file, `${problem}. Nothing was written`);
  }

  async #checkStream(file: string, { size, isPacked }: Shape, watcher: Watcher | undefined): Promise<Result> {
    const { limits, maxGzipRatio } = this.options;
    let isFixable = !isPacked;
    const onRead = (bytes: number): void => {
      isFixable &&= (size ?? bytes) <= MAX_INPUT_BYTES;
      watcher?.onRead(bytes, size);
    };
    const onFound =
      watcher?.onFound && ((found: Found): boolean => watcher.onFound?.({ ...found, isFixable }) === true);
    const chunks = isPacked
      ? unpackedChunks(file, maxGzipRatio, onRead)
      : file === STDIN
        ? standardInputChunks(this.stdin, onRead)
        : fileChunks(file, size !== null, onRead);
    // What could be read as a whole is not refused for being read as a stream.
    const maxBufferLength = limits.maxBufferLength ?? (isPacked ? undefined : Infinity);
    const options = { ...this.#checkOptions, url: urlOf(file), limits: { ...limits, maxBufferLength } };
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a short document should not pay for loading it
    const { checkStream } = require("./streamed") as typeof Streamed;
    return { ...(await checkStream(file, chunks, options, onFound)), isFixable };
  }

  #checkBytes(file: string, bytes: Uint8Array): Result {
    return resultOf(file, checkAs(kindOf(file), bytes, { ...this.#checkOptions, url: urlOf(file) }));
  }

  #change(input: Input, bytes: Uint8Array): Result {
    const { file } = input;
    const rewritten = rewrite(kindOf(file), bytes, { ...this.#checkOptions, url: urlOf(file) }, this.options);
    const { output, fixed, remaining, isReindented, isGuess } = rewritten;
    const done: Result = { ...resultOf(file, remaining), fixed, reindent: isReindented ? "done" : undefined, isGuess };
    if (this.options.mode === "write" && file === STDIN) return { ...done, output };
    if (fixed.length === 0 && !isReindented) return done;
    const unchanged = (): Result => ({
      ...this.#checkBytes(file, bytes),
      reindent: isReindented ? "needed" : undefined,
    });
    if (this.options.mode === "diff") return { ...unchanged(), fixed, isGuess, output: diffOf(file, bytes, rewritten) };
    const failure = write(input, bytes, output);
    return failure === null ? done : { ...unchanged(), fixed: [], ...failure };
  }
}

function kindOf(file: string): InputKind {
  return /\.dtd$/i.test(file) ? "dtd" : "document";
}

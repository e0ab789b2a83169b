import { type Diagnostic, XmlError } from "../../index";
import {
  type BookPart,
  checkAs,
  type InputKind,
  MAX_INPUT_BYTES,
  readDocumentFile,
  urlOf,
  whyUnreadable,
  WINDOW_SIZES,
} from "../../internal";
import { withFlags } from "../project/advice";
import { isDtdFile } from "../project/files";
import type { Input } from "../project/inputs";
import type { ReadListener } from "../project/resolver";
import { type LibraryOptions, RunCache } from "../project/run-cache";
import type { RunOptions } from "../project/run-options";
import type { CommandLine } from "../project/usage";
import type * as Diff from "./diff";
import { chunksOf, type InputStats, type StandardInput, statsOf } from "./read-input";
import { writeInput } from "./replace-file";
import { type FileResult, forOutput, resultOf, type StreamListener, unreadable } from "./result";
import { rewrite } from "./rewrite";
import type * as Streamed from "./streamed";

export interface Batch {
  readonly inputs: readonly Input[];
  /** The options of the whole run. Each input also has its own. */
  readonly options: RunOptions;
  readonly stdin?: StandardInput;
  readonly commandLine: CommandLine | undefined;
}

/** Checks documents one after another, or works out their changes. They share one cache of DTDs. */
export class Checker {
  readonly #cache: RunCache;
  readonly #stdin: StandardInput;
  /** What the resolver has reported for the current input. */
  readonly #warnings: string[] = [];
  readonly #parts: string[] = [];

  constructor({ stdin, commandLine }: Pick<Batch, "stdin" | "commandLine">, listener?: ReadListener) {
    this.#stdin = stdin ?? { bytes: new Uint8Array() };
    const warn = (warning: string): void => void this.#warnings.push(warning);
    const onPart = (url: string): void => void this.#parts.push(url);
    this.#cache = new RunCache({ commandLine, warn, onPart, listener });
  }

  /** Returns a promise only for streamed input, and for an input that `mayPass`. */
  check(input: Input, listener?: StreamListener): FileResult | Promise<FileResult> {
    const { file, problem, options, isStdin = false } = input;
    if (problem !== undefined) return input.mayPass ? this.#passOrRefuse(input, problem) : unreadable(file, problem);
    const isCheck = options.mode === "check";
    let bytes: Uint8Array;
    let part: BookPart | null;
    try {
      const stats = statsOf(input, this.#stdin);
      if (!isCheck && (stats.isGzip || (stats.size ?? 0) > MAX_INPUT_BYTES)) return refuseChange(input, stats);
      part = isDtdFile(file) ? null : this.#cache.partOf(file, options, isCheck && !isStdin);
      const isLong = stats.isGzip || (stats.size ?? Infinity) > WINDOW_SIZES.whole;
      if (isCheck && isLong && !isDtdFile(file) && part === null)
        return this.#checkStream(input, stats, listener).then((result) => this.#finish(result, options));
      bytes = isStdin ? this.#stdin.bytes : readDocumentFile(file, stats.size ?? 0);
    } catch (error) {
      if (!(error instanceof XmlError)) return unreadable(file, whyUnreadable(error));
      return resultOf(file, [withFlags(error.diagnostic)]);
    }
    const kind = part ?? (isDtdFile(file) ? "dtd" : "document");
    const result = this.#finish(
      isCheck ? this.#checkBytes(input, kind, bytes) : this.#change(input, kind, bytes),
      options,
    );
    // The files that were read for a part are the parts of its book, not its own.
    return part === null ? result : { ...(part.isInBook ? result : outsideBook(result, options)), parts: [] };
  }

  /** Writes the result's change, if any, and returns the result for the file as it then is. Main thread only. */
  async save(input: Input, { change, ...result }: FileResult): Promise<FileResult> {
    const failure = change === undefined ? null : await writeInput(input, change.before, change.after);
    if (failure === null) return result;
    const unchanged = await this.check({ ...input, options: { ...input.options, mode: "check" } });
    return { ...unchanged, fixed: [], reindent: result.reindent && "needed", ...failure };
  }

  /** For a file whose content must not be shown: it passes only if there is nothing to show. */
  async #passOrRefuse(input: Input, problem: string): Promise<FileResult> {
    const result = await this.check({ ...input, problem: undefined });
    const isSilent = result.diagnostics.length === 0 && result.change === undefined && result.output === undefined;
    return isSilent ? result : unreadable(input.file, problem);
  }

  #checkBytes(input: Input, kind: InputKind, bytes: Uint8Array): FileResult {
    return resultOf(input.file, checkAs(kind, bytes, this.#libraryOptions(input)));
  }

  async #checkStream(input: Input, stats: InputStats, listener: StreamListener | undefined): Promise<FileResult> {
    const { file } = input;
    const { limits, maxErrors, dtdOptional } = input.options;
    let isFixable = !stats.isGzip;
    const chunks = chunksOf(input, stats, this.#stdin, (bytes) => {
      isFixable &&= (stats.size ?? bytes) <= MAX_INPUT_BYTES;
      listener?.onProgress(bytes, stats.size);
    });
    // A file that could be read whole must not hit a limit only because it is streamed.
    const maxBufferLength = limits.maxBufferLength ?? (stats.isGzip ? undefined : Infinity);
    const options = { ...this.#libraryOptions(input), limits: { ...limits, maxBufferLength } };

    // With --dtd-optional, `no-dtd` is not printed, but `#finish` needs it for the verdict.
    const withheld: Diagnostic[] = [];
    const printEarly = (diagnostics: readonly Diagnostic[]): boolean => {
      if (dtdOptional) withheld.push(...diagnostics.filter(isNoDtd));
      const shown = dtdOptional ? diagnostics.filter((each) => !isNoDtd(each)) : diagnostics;
      return listener?.onDiagnostics?.({ file, isFixable, ...forOutput(shown) }) === true;
    };
    const printsEarly = listener?.onDiagnostics !== undefined && maxErrors === undefined;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a short document should not pay for loading it
    const { checkStream } = require("./streamed") as typeof Streamed;
    const result = await checkStream(file, chunks, options, printsEarly ? printEarly : undefined);
    return { ...result, diagnostics: result.diagnostics.concat(withheld), isFixable };
  }

  /** For `--fix`, `--reindent` and `--diff`. Nothing is written here, as this may run in a worker. */
  #change(input: Input, kind: InputKind, bytes: Uint8Array): FileResult {
    const { file, options, isStdin } = input;
    const rewritten = rewrite(kind, bytes, this.#libraryOptions(input), input);
    const { output, remaining, isReindented, isLeftFlat, refusal } = rewritten;
    const fixed = rewritten.fixed.map(withFlags);
    const after: FileResult = {
      ...resultOf(file, remaining),
      fixed,
      reindent: isReindented ? "done" : undefined,
      isLeftFlat,
    };
    if (options.mode === "write" && isStdin === true) return { ...after, output };
    if (fixed.length === 0 && !isReindented) return { ...after, isFixable: refusal === undefined };
    if (options.mode === "write") return { ...after, change: { before: bytes, after: output } };
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs should not pay for loading it
    const diff = (require("./diff") as typeof Diff).unifiedDiff(file, bytes, rewritten);
    const reindent = isReindented ? "needed" : undefined;
    return { ...this.#checkBytes(input, kind, bytes), reindent, fixed, isLeftFlat, output: diff };
  }

  /** Adjusts the verdict for `--well-formed` and `--dtd-optional`, and adds what the resolver has reported. */
  #finish(result: FileResult, { dtdOptional, wellFormed, maxErrors, main }: RunOptions): FileResult {
    // With --dtd-optional, the library reports `no-dtd` as a warning.
    const diagnostics = result.diagnostics.filter((each) => !dtdOptional || !isNoDtd(each));
    const lacksDtd = diagnostics.length < result.diagnostics.length;
    const pass = lacksDtd ? "well formed without a DTD" : wellFormed ? "well formed" : "valid";
    return {
      ...result,
      ...forOutput(diagnostics),
      verdict: result.verdict === "valid" ? pass : result.verdict,
      mayHaveMore: diagnostics.length === maxErrors,
      warnings: this.#warnings.splice(0),
      parts: this.#parts.splice(0),
      hasMain: main !== undefined,
    };
  }

  #libraryOptions({ file, options }: Input): LibraryOptions {
    return this.#cache.libraryOptions(urlOf(file), options);
  }
}

function isNoDtd({ code }: Diagnostic): boolean {
  return code === "no-dtd";
}

/** The diagnostics are kept, since a fault in the book may be the reason that it never reached the file. */
function outsideBook(result: FileResult, { main = "", sources }: RunOptions): FileResult {
  const hint = sources.xinclude ? "" : "; if that includes it by XInclude, add --xinclude";
  return { ...result, verdict: "unreadable", problem: `is not a part of ${main}${hint}` };
}

function refuseChange({ file, options: { mode, fix } }: Input, { isGzip }: InputStats): FileResult {
  const flag = mode === "diff" ? "--diff" : fix ? "--fix" : "--reindent";
  const problem = isGzip
    ? `is compressed, which ${flag} does not take; unpack it first`
    : `is too large for ${flag}, which takes at most ${MAX_INPUT_BYTES} bytes; check it without that flag, or split it`;
  return unreadable(file, `${problem}. Nothing was written`);
}

import { XmlError } from "../../index";
import {
  BookPart,
  checkAs,
  type InputKind,
  MAX_INPUT_BYTES,
  readDocumentFile,
  urlOf,
  whyUnreadable,
  WINDOW_SIZES,
} from "../../internal";
import { withFlags } from "../project/advice";
import type * as Books from "../project/book-finder";
import { isDtdFile } from "../project/files";
import type * as Includers from "../project/includers";
import { type Input, isCheckedAsSchema } from "../project/inputs";
import type { ReadListener } from "../project/resolver";
import { type LibraryOptions, RunCache } from "../project/run-cache";
import type { RunOptions } from "../project/run-options";
import type * as Examiners from "../project/schema-examiner";
import type { CommandLine, Warn } from "../project/usage";
import { type InputSource, sourceOf, type StandardInput } from "./read-input";
import { writeInput } from "./replace-file";
import {
  type FileResult,
  forOutput,
  isFaulty,
  isSchemaNotice,
  resultOf,
  type StreamListener,
  unreadable,
  withMaxErrors,
} from "./result";
import { rewrite } from "./rewrite";
import { describeWarning, FaultySchema } from "./schema-faults";
import type * as Streamed from "./streamed";

export interface Batch {
  readonly inputs: readonly Input[];
  /** The options of the whole run. Each input also has its own. */
  readonly options: RunOptions;
  readonly stdin?: StandardInput;
  readonly commandLine?: CommandLine;
  readonly jobs?: number;
}

/** Checks documents one after another, or works out their changes. They share one cache of DTDs and schemas. */
export class Checker {
  readonly #cache: RunCache;
  /** What the resolver has reported for the current input. */
  readonly #warnings: string[] = [];
  readonly #parts: string[] = [];
  #books?: Books.BookFinder;
  #includers?: Includers.IncluderFinder;

  constructor(
    private readonly batch: Pick<Batch, "stdin" | "commandLine">,
    listener?: ReadListener,
  ) {
    this.#cache = new RunCache({
      commandLine: batch.commandLine,
      listener,
      warn: (warning) => this.#warnings.push(warning),
      onPart: (url) => this.#parts.push(url),
    });
  }

  /** Compiles the schemas that the user has chosen. Throws if one is of no use, so that no document is blamed. */
  prepare(inputs: readonly Input[], warn: Warn): void {
    const all = new Set(inputs.flatMap(({ options }) => (options.sources.schemas.length > 0 ? options : [])));
    for (const options of all) this.#cache.admit(options);
    for (const options of all) {
      const warnings = this.#chosenSchema(options)?.diagnostics ?? [];
      for (const each of warnings) if (options.rules[each.code] !== "off") warn(describeWarning(each));
    }
  }

  /** A file that a search or a pattern has found may be a chapter, which is only well formed within its book. */
  async check(input: Input, listener?: StreamListener): Promise<FileResult> {
    const alone = await this.#checkAsGiven(input, listener);
    const { main, sources } = input.options;
    const isFaultyAlone = isFaulty(alone.verdict) || Boolean(alone.fixed?.length);
    const isNamed = (input.origin ?? "named") === "named";
    if (!isFaultyAlone || alone.isValidated || isNamed || main !== undefined || sources.isDtdRequired) return alone;
    if (isCheckedAsSchema(input)) return alone;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs should not pay for loading it
    this.#books ??= new (require("../project/book-finder") as typeof Books).BookFinder();
    const options = this.#books.optionsInBook(input);
    const asPart = options && (await this.#checkAsGiven({ ...input, options }));
    return asPart === null || asPart.problem !== undefined ? alone : asPart;
  }

  async #checkAsGiven(input: Input, listener?: StreamListener): Promise<FileResult> {
    const { file, problem, options } = input;
    if (problem !== undefined) {
      // A file whose content must not be shown may pass, but only if there is nothing to show.
      const result = input.mayPass ? await this.#checkAsGiven({ ...input, problem: undefined }) : null;
      const isSilent =
        result?.diagnostics.every(isSchemaNotice) === true && (result.change ?? result.output) === undefined;
      return isSilent ? { ...result, diagnostics: [] } : unreadable(file, problem);
    }
    const stdin = input.isStdin ? this.batch.stdin : undefined;
    const isCheck = options.mode === "check";
    let kind: InputKind;
    let content: Uint8Array | InputSource;
    try {
      const source = sourceOf(input, stdin);
      const { size, isGzip } = source;
      if (!isCheck && (isGzip || (size ?? 0) > MAX_INPUT_BYTES)) return refuseChange(input, source);
      kind = this.#kindOf(input);
      const isStreamed = isCheck && kind === "document" && (isGzip || (size ?? Infinity) > WINDOW_SIZES.whole);
      content = isStreamed ? source : (stdin?.bytes ?? readDocumentFile(file, size ?? 0));
    } catch (error) {
      if (!(error instanceof XmlError)) return unreadable(file, whyUnreadable(error));
      return resultOf(file, [withFlags(error.diagnostic)]);
    }

    let isValidated = false;
    const libraryOptions = this.#libraryOptions(input, kind, () => (isValidated = true));
    let result: FileResult;
    if ("chunks" in content)
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- a short document should not pay for loading it
      result = await (require("./streamed") as typeof Streamed).checkStream(input, content, libraryOptions, listener);
    else if (isCheck) result = resultOf(file, checkAs(kind, content, libraryOptions));
    else result = rewrite(input, kind, content, libraryOptions);
    result = this.#finish(result, options, isValidated, kind);
    if (!(kind instanceof BookPart)) return result;
    // The files that were read for a part are the parts of its book, not its own.
    return { ...(kind.isInBook ? result : outsideBook(result, options)), parts: [] };
  }

  #kindOf(input: Input): InputKind {
    const { file, options, isStdin } = input;
    if (isDtdFile(file)) return "dtd";
    if (!isCheckedAsSchema(input))
      return this.#cache.partOf(file, options, options.mode === "check" && !isStdin) ?? "document";
    /* eslint-disable @typescript-eslint/no-require-imports -- most runs should not pay for loading these */
    const finder = (this.#includers ??= new (require("../project/includers") as typeof Includers).IncluderFinder());
    const { SchemaExaminer } = require("../project/schema-examiner") as typeof Examiners;
    /* eslint-enable @typescript-eslint/no-require-imports */
    return new SchemaExaminer(() => finder.around(file, options.bounds));
  }

  #libraryOptions(input: Input, kind: InputKind, onValidated: () => void): LibraryOptions {
    const { file, options } = input;
    const all = this.#cache.libraryOptions(urlOf(file), options, onValidated);
    const schema = kind === "dtd" ? undefined : this.#chosenSchema(options)?.schema;
    if (schema) return { ...all, schema };
    return isCheckedAsSchema(input) ? { ...all, mayBeEntity: false } : all;
  }

  #chosenSchema(options: RunOptions): ReturnType<RunCache["chosenSchema"]> {
    const compiled = this.#cache.chosenSchema(options);
    if (compiled?.schema === null) throw new FaultySchema(options.sources.schemas, compiled.diagnostics);
    return compiled;
  }

  /** Writes the result's change, if any, and returns the result for the file as it then is. Main thread only. */
  async save(input: Input, result: FileResult): Promise<FileResult> {
    const { change, reindent } = result;
    if (change === undefined) return result;
    const failure = await writeInput(input, change);
    if (failure === null) return { ...result, change: undefined };
    const unchanged = await this.check({ ...input, options: { ...input.options, mode: "check" } });
    return { ...unchanged, reindent: reindent === "done" ? "needed" : undefined, ...failure };
  }

  /** Adjusts the verdict for a file that was not validated, and adds what the resolver has reported. */
  #finish(
    result: FileResult,
    { wellFormed, maxErrors, main }: RunOptions,
    isValidated: boolean,
    kind: InputKind,
  ): FileResult {
    const isValid = isValidated || kind === "dtd";
    const pass = wellFormed ? "well formed" : isValid ? "valid" : "well formed without a DTD";
    const { diagnostics, causes } = forOutput(result.diagnostics);
    const finished: FileResult = {
      ...result,
      diagnostics,
      causes,
      isValidated,
      verdict: result.verdict === "valid" ? pass : result.verdict,
      warnings: this.#warnings.splice(0),
      parts: this.#parts.splice(0),
      hasMain: main !== undefined,
    };
    return withMaxErrors(finished, maxErrors);
  }
}

/** The diagnostics are kept, since a fault in the book may be the reason that it never reached the file. */
function outsideBook(result: FileResult, { main = "", sources }: RunOptions): FileResult {
  const hint = sources.xinclude ? "" : "; if that includes it by XInclude, add --xinclude";
  return { ...result, verdict: "unreadable", problem: `is not a part of ${main}${hint}` };
}

function refuseChange({ file, options: { mode, fix } }: Input, { isGzip }: InputSource): FileResult {
  const flag = mode === "diff" ? "--diff" : fix ? "--fix" : "--reindent";
  const problem = isGzip
    ? `is compressed, which ${flag} does not take; unpack it first`
    : `is too large for ${flag}, which takes at most ${MAX_INPUT_BYTES} bytes; check it without that flag, or split it`;
  return unreadable(file, `${problem}. Nothing was written`);
}

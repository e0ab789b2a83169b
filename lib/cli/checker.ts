import { checkAs, type CheckOptions } from "../check/check";
import type { Checks, InputKind } from "../check/examine";
import { XmlError } from "../diagnostics/diagnostic";
import { DtdCache } from "../dtd/cache";
import { readDocumentFile, whyUnreadable } from "../platform/files";
import { urlOf } from "../platform/paths";
import type { RunOptions } from "./arguments";
import { diffOf, write } from "./changes";
import { type Input, STDIN } from "./inputs";
import { type Result, resultOf, unreadable } from "./result";
import { rewrite } from "./rewrite";
import { commandResolver } from "./sources";

export interface Batch {
  readonly inputs: readonly Input[];
  readonly options: RunOptions;
  readonly stdin: Uint8Array;
}

/** Takes the results in the order of the inputs, and tells whether to go on. */
export type Take = (result: Result) => boolean;

/** Checks or changes documents one after another, with one DTD cache for them all. */
export class Checker {
  readonly #checkOptions: CheckOptions & Checks;
  readonly #warnings: string[] = [];

  constructor(
    private readonly options: RunOptions,
    private readonly stdin: Uint8Array,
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

  check(input: Input): Result {
    const { file, problem } = input;
    if (problem !== undefined) return unreadable(file, problem);
    let bytes: Uint8Array;
    try {
      bytes = file === STDIN ? this.stdin : readDocumentFile(file);
    } catch (error) {
      return error instanceof XmlError ? resultOf(file, [error.diagnostic]) : unreadable(file, whyUnreadable(error));
    }
    const result = this.options.mode === "check" ? this.#checkBytes(file, bytes) : this.#change(input, bytes);
    return { ...result, warnings: this.#warnings.splice(0) };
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

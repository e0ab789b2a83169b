import { type Diagnostic, XmlError } from "../diagnostics/diagnostic";
import { DtdCache } from "../dtd/cache";
import type { ParseOptions } from "../parser/options";
import { parse } from "../parser/parse";
import { readDocumentFile, whyUnreadable } from "../platform/files";
import { urlOf } from "../platform/paths";
import { describeGaps, validate } from "../check/validate";
import type { CheckOptions } from "./arguments";
import { type Input, STDIN } from "./inputs";
import { commandResolver } from "./sources";

export type Verdict = "valid" | "invalid" | "not well formed" | "unreadable";

export interface Result {
  readonly file: string;
  readonly verdict: Verdict;
  readonly diagnostics: readonly Diagnostic[];
  /** Why the file is unreadable, as the rest of a sentence that starts with its name. */
  readonly problem?: string;
  /** What was found wrong with the catalogs that were read for it. */
  readonly warnings?: readonly string[];
}

export interface Batch {
  readonly inputs: readonly Input[];
  readonly options: CheckOptions;
  readonly stdin: Uint8Array;
}

/** Takes the results in the order of the inputs, and tells whether to go on. */
export type Take = (result: Result) => boolean;

/** Checks documents one after another, with one DTD cache for them all. */
export class Checker {
  readonly #parseOptions: ParseOptions;
  readonly #warnings: string[] = [];

  constructor(
    private readonly options: CheckOptions,
    private readonly stdin: Uint8Array,
  ) {
    const { dtd, edition, strictNamespaces, limits } = options;
    const externalSubset = dtd === undefined ? undefined : urlOf(dtd);
    this.#parseOptions = {
      resolver: commandResolver(options, (warning: string): void => void this.#warnings.push(warning)),
      cache: new DtdCache(),
      externalSubset,
      edition,
      strictNamespaces,
      limits,
    };
  }

  check({ file, problem }: Input): Result {
    if (problem !== undefined) return unreadable(file, problem);
    let bytes: Uint8Array;
    try {
      bytes = file === STDIN ? this.stdin : readDocumentFile(file);
    } catch (error) {
      return error instanceof XmlError ? notWellFormed(file, error) : unreadable(file, whyUnreadable(error));
    }
    return { ...this.#checkBytes(file, bytes), warnings: this.#warnings.splice(0) };
  }

  #checkBytes(file: string, bytes: Uint8Array): Result {
    const { wellFormed, warnings, maxErrors } = this.options;
    try {
      const document = parse(bytes, { ...this.#parseOptions, url: urlOf(file) });
      const diagnostics = wellFormed
        ? describeGaps(document, maxErrors)
        : validate(document, { warnings, maxDiagnostics: maxErrors });
      const isValid = diagnostics.every(({ severity }: Diagnostic): boolean => severity === "warning");
      return { file, verdict: isValid ? "valid" : "invalid", diagnostics };
    } catch (error) {
      if (error instanceof XmlError) return notWellFormed(file, error);
      throw error;
    }
  }
}

function unreadable(file: string, problem: string): Result {
  return { file, verdict: "unreadable", diagnostics: [], problem };
}

function notWellFormed(file: string, { diagnostic }: XmlError): Result {
  return { file, verdict: "not well formed", diagnostics: [diagnostic] };
}

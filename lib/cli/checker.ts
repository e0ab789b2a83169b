import { type Diagnostic, XmlError } from "../diagnostics/diagnostic";
import { DtdCache } from "../dtd/cache";
import type { ParseOptions } from "../parser/options";
import { parse } from "../parser/parse";
import { errorCode, readDocumentFile, urlOf, whyUnreadable } from "../platform/files";
import { describeGaps, validate } from "../validator/validate";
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
}

/** Checks documents one after another, with one DTD cache for them all. */
export class Checker {
  readonly #parseOptions: ParseOptions;

  constructor(
    private readonly options: CheckOptions,
    private readonly stdin: Uint8Array,
  ) {
    const { dtd, edition, strictNamespaces, limits } = options;
    const externalSubset = dtd === undefined ? undefined : urlOf(dtd);
    this.#parseOptions = {
      resolver: commandResolver(options),
      cache: new DtdCache(),
      externalSubset,
      edition,
      strictNamespaces,
      limits,
    };
  }

  check({ file, problem }: Input): Result {
    const { wellFormed, warnings, maxErrors } = this.options;
    if (problem !== undefined) return { file, verdict: "unreadable", diagnostics: [], problem };
    try {
      const document = parse(file === STDIN ? this.stdin : readDocumentFile(file), {
        ...this.#parseOptions,
        url: urlOf(file),
      });
      const diagnostics = wellFormed
        ? describeGaps(document).slice(0, maxErrors)
        : validate(document, { warnings, maxDiagnostics: maxErrors });
      const isValid = diagnostics.every(({ severity }: Diagnostic): boolean => severity === "warning");
      return { file, verdict: isValid ? "valid" : "invalid", diagnostics };
    } catch (error) {
      if (error instanceof XmlError) return { file, verdict: "not well formed", diagnostics: [error.diagnostic] };
      if (errorCode(error) === "") throw error;
      return { file, verdict: "unreadable", diagnostics: [], problem: whyUnreadable(error) };
    }
  }
}

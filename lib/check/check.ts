import type { Diagnostic } from "../diagnostics/diagnostic";
import { type AsyncParseOptions, type ParseOptions, settingsOf } from "../parser/options";
import { checkInput } from "../parser/parse";
import { readAsync, readSync } from "../resolve/drive";
import { diagnosticsOf, examine, type InputKind } from "./examine";
import type { ValidateOptions } from "./validate";

/** Options of `check`: those of `parse` and of `validate`, and one more. */
export interface CheckOptions extends ParseOptions, ValidateOptions {
  /** Whether to skip validation. What was not read is then listed as warnings. Default false. */
  readonly wellFormed?: boolean;
}

/** Options of `checkAsync`. */
export interface AsyncCheckOptions extends AsyncParseOptions, Omit<CheckOptions, "resolver"> {}

/**
 * Lists every fault of syntax and of validity, in document order. An empty list means that the document is valid. One
 * that is not well formed has at least one `fatal`. No document makes it throw.
 */
export function check(input: string | Uint8Array, options?: CheckOptions): Diagnostic[] {
  return checkAs("document", input, options);
}

/** Like {@link check}, with a resolver that may answer with promises. */
export async function checkAsync(input: string | Uint8Array, options?: AsyncCheckOptions): Promise<Diagnostic[]> {
  const settings = settingsOf(options);
  const reading = examine(checkInput(input), "document", settings, options ?? {});
  return diagnosticsOf(await readAsync(reading, settings.resolver, options?.signal), options?.maxDiagnostics);
}

export function checkAs(kind: InputKind, input: string | Uint8Array, options: CheckOptions | undefined): Diagnostic[] {
  const settings = settingsOf(options);
  const reading = examine(checkInput(input), kind, settings, options ?? {});
  return diagnosticsOf(readSync(reading, settings.resolver), options?.maxDiagnostics);
}

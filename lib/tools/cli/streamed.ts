import type { Diagnostic, Severity } from "../../index";
import { capacityFor, checkAsFound, inDocumentOrder, type PlacedDiagnostic, whyUnreadable } from "../../internal";
import type { LibraryOptions } from "../project/run-cache";
import { type FileResult, resultOf, unreadable } from "./result";

/**
 * Checks a document in bounded memory. If `printEarly` is given, it receives the diagnostics as they are found, in
 * place of the result, and returns false once nobody reads them.
 */
export async function checkStream(
  file: string,
  chunks: AsyncIterable<Uint8Array>,
  options: LibraryOptions,
  printEarly: ((diagnostics: readonly Diagnostic[]) => boolean) | undefined,
): Promise<FileResult> {
  const { maxDiagnostics } = options;
  const kept: PlacedDiagnostic[] = [];
  /** One printed diagnostic of each severity, which is enough for the verdict. */
  const printed = new Map<Severity, Diagnostic>();
  const reading = checkAsFound(chunks, options, printEarly === undefined ? capacityFor(maxDiagnostics) : Infinity);
  try {
    for (;;) {
      const next = await reading.next().catch(whyUnreadable);
      if (typeof next === "string")
        return { ...unreadable(file, next), diagnostics: inDocumentOrder(kept, maxDiagnostics) };
      if (next.done === true) break;
      if (next.value.isAll) return resultOf(file, next.value.diagnostics);
      if (printEarly === undefined) {
        for (const each of next.value.placed) kept.push(each);
        continue;
      }
      const diagnostics = Array.from(next.value.placed, ({ diagnostic }) => diagnostic);
      for (const diagnostic of diagnostics) printed.set(diagnostic.severity, diagnostic);
      // Even without a reader, go on until an error settles the exit code.
      if (diagnostics.length > 0 && !printEarly(diagnostics) && (printed.has("error") || printed.has("fatal"))) break;
    }
  } finally {
    await reading.return();
  }
  if (printEarly === undefined) return resultOf(file, inDocumentOrder(kept, maxDiagnostics));
  return { ...resultOf(file, [...printed.values()]), diagnostics: [] };
}

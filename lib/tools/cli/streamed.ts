import type { Diagnostic, Severity } from "../../index";
import {
  capacityFor,
  checkAsFound,
  inDocumentOrder,
  MAX_INPUT_BYTES,
  type PlacedDiagnostic,
  whyUnreadable,
} from "../../internal";
import type { Input } from "../project/inputs";
import type { LibraryOptions } from "../project/run-cache";
import type { InputSource } from "./read-input";
import { type FileResult, forOutput, resultOf, type StreamListener, unreadable } from "./result";

/**
 * Checks a document in bounded memory. Without `--max-errors`, the listener may take the diagnostics as they are found.
 */
export async function checkStream(
  { file, options: run }: Input,
  { size, isGzip, chunks }: InputSource,
  options: LibraryOptions,
  listener?: StreamListener,
): Promise<FileResult> {
  const { limits, maxErrors } = run;
  let isFixable = !isGzip;
  const source = chunks((bytes) => {
    isFixable &&= (size ?? bytes) <= MAX_INPUT_BYTES;
    listener?.onProgress(bytes, size);
  });
  // A file that could be read whole must not hit a limit only because it is streamed.
  const maxBufferLength = limits.maxBufferLength ?? (isGzip ? undefined : Infinity);
  const printEarly = maxErrors === undefined ? listener?.onDiagnostics : undefined;
  const capacity = printEarly === undefined ? capacityFor(options.maxDiagnostics) : Infinity;
  const reading = checkAsFound(source, { ...options, limits: { ...limits, maxBufferLength } }, capacity);
  const kept: PlacedDiagnostic[] = [];
  /** One printed diagnostic of each severity, which is enough for the verdict. */
  const printed = new Map<Severity, Diagnostic>();
  try {
    for (;;) {
      const next = await reading.next().catch(whyUnreadable);
      if (typeof next === "string")
        return { ...unreadable(file, next), diagnostics: inDocumentOrder(kept, options.maxDiagnostics) };
      if (next.done) break;
      if (next.value.isAll) return { ...resultOf(file, next.value.diagnostics), isFixable };
      const early: Diagnostic[] = [];
      for (const each of next.value.placed) {
        if (printEarly === undefined) kept.push(each);
        else early.push(each.diagnostic);
      }
      for (const diagnostic of early) printed.set(diagnostic.severity, diagnostic);
      const isRead = early.length === 0 || printEarly?.({ file, isFixable, ...forOutput(early) });
      // Even without a reader, go on until an error settles the exit code.
      if (!isRead && (printed.has("error") || printed.has("fatal"))) break;
    }
  } finally {
    await reading.return();
  }
  const diagnostics = inDocumentOrder(kept, options.maxDiagnostics);
  return { ...resultOf(file, diagnostics.concat(...printed.values())), diagnostics, isFixable };
}

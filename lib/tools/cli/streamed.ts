import type { CheckOptions, Diagnostic } from "../../index";
import { capacityFor, checkAsFound, type Checks, inDocumentOrder, type Placed, whyUnreadable } from "../../internal";
import { type Result, resultOf, unreadable } from "./result";

/** The diagnostics of a part of a document. */
export type Found = Pick<Result, "file" | "diagnostics" | "isFixable">;

/** Follows the check of a document that is read as a stream. */
export interface Listener {
  /** `total` is null if it is not known. */
  onRead(bytes: number, total: number | null): void;
  /** If set, it gets the diagnostics as they are found, and the result does not. It tells whether to go on. */
  readonly onFound?: (found: Found) => boolean;
}

/** Checks a document in bounded memory. */
export async function checkStream(
  file: string,
  chunks: AsyncIterable<Uint8Array>,
  options: CheckOptions & Checks,
  onFound: Listener["onFound"],
): Promise<Result> {
  const { maxDiagnostics } = options;
  const kept: Placed[] = [];
  /** Of those that are not kept, one of each severity. */
  const samples = new Map<string, Diagnostic>();
  const reading = checkAsFound(chunks, options, onFound === undefined ? capacityFor(maxDiagnostics) : Infinity);
  try {
    for (;;) {
      const next = await reading.next().catch(whyUnreadable);
      if (typeof next === "string")
        return { ...unreadable(file, next), diagnostics: inDocumentOrder(kept, maxDiagnostics) };
      if (next.done === true) break;
      if (next.value.isAll) return resultOf(file, next.value.diagnostics);
      const placed = [...next.value.placed];
      if (onFound === undefined) for (const each of placed) kept.push(each);
      if (onFound === undefined || placed.length === 0) continue;
      const diagnostics = placed.map(({ diagnostic }: Placed): Diagnostic => diagnostic);
      for (const diagnostic of diagnostics) samples.set(diagnostic.severity, diagnostic);
      // Only an error settles the exit code.
      if (!onFound({ file, diagnostics }) && (samples.has("error") || samples.has("fatal"))) break;
    }
  } finally {
    await reading.return();
  }
  if (onFound === undefined) return resultOf(file, inDocumentOrder(kept, maxDiagnostics));
  return { ...resultOf(file, [...samples.values()]), diagnostics: [] };
}

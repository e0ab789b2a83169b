import type { Diagnostic } from "../../base/diagnostics/diagnostic";
import { MAX_INPUT_BYTES } from "../../base/encoding/decode";
import { type Chunk, ChunkReader, type DocumentSource, inMemoryInputOf } from "../../base/input/chunk-reader";
import { type Settings, settingsFor, settingsOf } from "../../parser/options";
import { checkInput } from "../../parser/read";
import { type ParseTask, runAsync, runSync } from "../../resolver/drive";
import { produce } from "../stream/drive";
import { WINDOW_SIZES } from "../stream/sizes";
import { capacityFor } from "./diagnose";
import { diagnosticsOf, examine, type InputKind } from "./examine";
import type * as InWindows from "./in-windows";
import type { AsyncCheckOptions, CheckOptions, Checks } from "./options";
import type { PlacedDiagnostic } from "./window-checker";

/**
 * Lists every fault of syntax and of validity, in document order. An empty list means that the document is valid. One
 * that is not well formed has at least one `fatal`. Faults of namespaces, an `xml:id` given twice and UTF-8 that is
 * declared as another encoding are errors too. No document makes it throw.
 */
export function check(input: string | Uint8Array | ArrayBuffer, options?: CheckOptions): Diagnostic[] {
  return checkAs("document", checkInput(input), options);
}

/**
 * Like {@link check}, for a source of any kind and length, and with a resolver that may answer with promises. It reads a
 * stream in bounded memory, and rejects if that fails.
 */
export async function checkAsync(source: DocumentSource, options?: AsyncCheckOptions): Promise<Diagnostic[]> {
  const all: PlacedDiagnostic[] = [];
  for await (const found of checkAsFound(source, options ?? {}, capacityFor(options?.maxDiagnostics))) {
    if (found.isAll) return found.diagnostics;
    for (const each of found.placed) all.push(each);
  }
  return inWindows().inDocumentOrder(all, options?.maxDiagnostics);
}

/** All the diagnostics of a short document, or the diagnostics of one window of a long one. */
export type FoundDiagnostics =
  | { readonly isAll: true; readonly diagnostics: Diagnostic[] }
  | { readonly isAll: false; readonly placed: Iterable<PlacedDiagnostic> };

/** Yields at least the first `capacity` diagnostics as they are found, and does not keep them. */
export async function* checkAsFound(
  source: DocumentSource,
  options: AsyncCheckOptions & Checks,
  capacity: number,
): AsyncGenerator<FoundDiagnostics, void> {
  const { signal } = options;
  const chunks = new ChunkReader(source, signal);
  try {
    const settings = settingsFor(chunks, options);
    const whole = inMemoryInputOf(source);
    const maxLength = maxWholeLength(settings, whole === null);
    const { first, next } =
      whole !== null && whole.length <= maxLength ? { first: whole, next: null } : await chunks.gather(maxLength);
    // With XInclude, a document that does not fit in `first` is too large, and decoding refuses it.
    if (next === null || settings.options.xinclude) {
      const diagnostics = await runAsync(checkWhole(first, "document", settings, options), settings.resolver, signal);
      yield { isAll: true, diagnostics };
      return;
    }
    const { checkInWindows, feedFor } = inWindows();
    const feed = feedFor(settings, first, next);
    const reading = checkInWindows(feed, settings, options, capacity, whole !== null);
    for await (const placed of produce(reading, chunks, feed, settings.resolver, signal))
      yield { isAll: false, placed };
  } finally {
    await chunks.close();
  }
}

export function checkAs(kind: InputKind, input: string | Uint8Array, options: CheckOptions | undefined): Diagnostic[] {
  const settings = settingsOf(options);
  const reading =
    kind === "document" && isLong(input, settings)
      ? inWindows().checkLong(input, settings, options ?? {})
      : checkWhole(input, kind, settings, options ?? {});
  return runSync(reading, settings.resolver);
}

/**
 * Whether a document takes several windows. That holds for a text in memory too, so that it gets the same result as a
 * stream.
 */
export function isLong(input: string | Uint8Array, { options }: Settings): boolean {
  return input.length > WINDOW_SIZES.whole && !options.xinclude;
}

/**
 * The longest input that is read whole. An inclusion may point at any part of its own document, so XInclude needs it
 * all.
 */
function maxWholeLength({ options }: Settings, isStream: boolean): number {
  if (options.xinclude) return MAX_INPUT_BYTES;
  return isStream ? Math.min(WINDOW_SIZES.whole, options.limits.maxBufferLength) : WINDOW_SIZES.whole;
}

function* checkWhole(input: Chunk, kind: InputKind, settings: Settings, checks: Checks): ParseTask<Diagnostic[]> {
  return diagnosticsOf(yield* examine(input, kind, settings, checks), checks.maxDiagnostics);
}

function inWindows(): typeof InWindows {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a short document should not pay for loading it
  return require("./in-windows") as typeof InWindows;
}

import {
  isWindows1252,
  reportEncoding,
  reportMismatch,
  reportRuns,
  reportUtf8,
  type Run,
  takeCutOffCharacter,
} from "../recovery/bytes";
import type { Faults } from "../recovery/faults";
import type { Source } from "../../base/text/source";
import { MARGIN } from "../../tree/cut";
import type { Decoder } from "./decoder";

/** Reports what a decoder has gone on after, as the window comes to it. */
export class BadBytes {
  /** Whether one fault has been reported for the encoding of the whole document. */
  #isExplained: boolean = false;

  constructor(private readonly decoder: Decoder) {}

  /** Reports what only all the bytes together show. */
  finish(faults: Faults, window: Source): void {
    if (this.decoder.isMislabelled) reportUtf8(faults, window);
  }

  /** The text that has been added to `window` since the last call has no gap. */
  report(faults: Faults, window: Source, isLast: boolean): void {
    const { decoder } = this;
    const { encoding, mismatch, firstUtf8 } = decoder;
    if (encoding === null) return;
    if (mismatch !== null) reportMismatch(faults, window, encoding, mismatch);
    decoder.mismatch = null;

    const end = window.offsetOf(window.length);
    // A fault near the end of the window waits for its excerpt.
    const limit = isLast ? end : end - MARGIN;
    const shift = window.length - end;
    const count = decoder.runs.findLastIndex(({ start }: Run): boolean => start < limit) + 1;
    const runs = decoder.runs.splice(0, count).map(({ start, bytes }: Run): Run => ({ start: start + shift, bytes }));
    if (isLast) takeCutOffCharacter(faults, window, runs);
    if (this.#isExplained) return;

    const hasUtf8 = firstUtf8 < limit;
    const isFree = decoder.given === undefined && encoding.markLength === 0;
    const isAscii = encoding.name === "US-ASCII";
    this.#isExplained = isAscii ? hasUtf8 || runs.length > 0 : isWindows1252(runs, hasUtf8, isFree);
    const start = Math.min(runs.at(0)?.start ?? Infinity, firstUtf8 + shift);
    if (this.#isExplained)
      reportEncoding(faults, { source: window, start, end: start + 1 }, encoding.name, runs, isFree);
    else reportRuns(faults, window, runs);
  }
}

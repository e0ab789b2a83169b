import type { Source } from "../../base/text/source";
import { MARGIN } from "../../tree/cut";
import type { LenientDecoder } from "../recovery/encoding/lenient-decoder";
import {
  reportCutOffCharacter,
  reportMalformedBytes,
  reportMislabelled,
  reportMismatch,
} from "../recovery/encoding/report";
import type { Faults } from "../recovery/faults";

/** Reports the faults that the decoder of a stream has recorded, as the window reaches them. */
export class EncodingFaultReporter {
  #hasReportedMismatch: boolean = false;
  /** Whether the whole document has been reported as being in another encoding. */
  #isOtherEncoding: boolean = false;

  constructor(private readonly decoder: LenientDecoder) {}

  /** Call before each cut: the text that `window` has gained since the last call must have no gap. */
  report(faults: Faults, window: Source, isLast: boolean): void {
    const { decoder } = this;
    if (!this.#hasReportedMismatch) reportMismatch(faults, window, decoder);
    this.#hasReportedMismatch = decoder.mismatch !== null;

    const { runs: pending, firstMultibyte } = decoder.mixedUtf8;
    const windowEnd = window.offsetOf(window.length);
    // A fault near the end of the window waits for the text of its excerpt.
    const limit = isLast ? windowEnd : windowEnd - MARGIN;
    const shift = window.length - windowEnd;
    const count = pending.findLastIndex(({ start }) => start < limit) + 1;
    const runs = pending.splice(0, count).map(({ start, end }) => ({ start: start + shift, end: end + shift }));
    if (isLast) reportCutOffCharacter(faults, window, runs);
    if (this.#isOtherEncoding) return;
    const multibyte = firstMultibyte < limit ? firstMultibyte + shift : Infinity;
    this.#isOtherEncoding = reportMalformedBytes(faults, window, decoder, runs, multibyte);
  }

  /** Reports what only the whole document can show. */
  finish(faults: Faults, window: Source): void {
    reportMislabelled(faults, window, this.decoder);
  }
}

import { document } from "../../parser/document";
import type { Settings } from "../../parser/options";
import type { Element } from "../../tree/types";
import type { ProducingTask } from "../stream/drive";
import type { Feed } from "../stream/feed";
import { WINDOW_SIZES } from "../stream/sizes";
import { Window } from "../stream/window";
import { RecordReader, type RecordValidation } from "./record-reader";

/** Enough text after a fatal error for its message and its excerpt. */
const LOOK_AHEAD = 1024;

/** Produces the elements of these names, or the children of the root if `names` is null. */
export function* readRecords(
  feed: Feed,
  settings: Settings,
  names: ReadonlySet<string> | null,
  options: RecordValidation,
): ProducingTask<Element> {
  const whole = options.onDiagnostic ? WINDOW_SIZES.longElement : null;
  const window = new Window(
    feed,
    settings,
    { whole, lookAhead: LOOK_AHEAD, isInMemory: false },
    ({ p }) =>
      () =>
        document(p),
  );
  let reader: RecordReader | null = null;
  try {
    while (!(yield* window.read())) {
      yield* (reader ??= new RecordReader(window, names, options)).moveOn();
      yield* window.extend();
    }
  } catch (error) {
    const { p } = window;
    if (p.builder.hasRoot) p.backToMark();
    if (p.builder.hasRoot) yield* (reader ?? new RecordReader(window, names, options)).beforeFault();
    throw error;
  }
  yield* (reader ?? new RecordReader(window, names, options)).rest();
}

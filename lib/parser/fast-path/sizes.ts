import { Capacity } from "./layout";

/** These decide only how fast a parse is. The tests change them, to put the fast path and its edges everywhere. */
export const SIZES = {
  /** The length of the shortest input for which the fast path repays its start. */
  shortestInput: 1024,
  /** The fewest characters for which a run repays the call. */
  shortestRun: 48,
  /** The most characters that go into the window at a time. Few enough to stay in the processor's cache. */
  window: Capacity.Units as number,
};

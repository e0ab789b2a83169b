import { Capacity } from "./layout";

/** These decide only how fast a parse is. The tests change them, to put the fast path and its edges everywhere. */
export const SIZES = {
  /** For a shorter input, starting the fast path takes longer than it saves. */
  shortestInput: 1024,
  /** For a shorter run, calling the fast path takes longer than it saves. */
  shortestRun: 48,
  /** The most characters that go into the window at a time. Few enough to stay in the processor's cache. */
  window: Capacity.Units as number,
};

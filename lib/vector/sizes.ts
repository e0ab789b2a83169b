import { Capacity } from "./layout";

/** These decide only how fast a parse is. The tests change them, to put the lane and its edges everywhere. */
export const SIZES = {
  /** The length of the shortest input for which the lane repays its start. */
  shortestInput: 1024,
  /** How many characters go into the window at a time. Few enough to stay in the processor's cache. */
  window: Capacity.Units as number,
};

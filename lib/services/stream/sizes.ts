/** In characters. The tests make them small, to put the edges of windows everywhere. */
export const WINDOW_SIZES = {
  /** A document up to this length is checked as one window. */
  whole: 1 << 22,
  /** A window moves on by this much. The rows of so little text stay in the processor's cache. */
  step: 400_000,
  /** How much stays before the cursor. It is also how much comes after the rows that are validated. */
  lookBehind: 1 << 15,
  /** How much text a syntax fault has after it. Recovery needs a little more than it looks ahead. */
  lookAhead: 300_000,
  /** An element up to this length loses no children. */
  longElement: 1 << 20,
  /** A longer element keeps the children that end within this much of its start. */
  head: 1 << 13,
  /** From this length on, a text or a CDATA section loses its middle. */
  longText: 1 << 22,
  /** The step of `parseStream` without validation, which yields records as soon as they have arrived. */
  shortStep: 1 << 16,
  /** How much of a window the parser has at a time. V8 keeps so short a string among its young objects. */
  view: 40_000,
};

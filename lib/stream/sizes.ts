/** In characters. The tests make them small, to put the edges of windows everywhere. */
export const WINDOW_SIZES = {
  /** A document up to this length is checked as a whole. */
  whole: 1 << 22,
  /** A window moves on by this much. An element up to this length loses no children. */
  step: 1 << 20,
  /** How much there is to look at before a fault and after it. Recovery needs a little more than it looks ahead. */
  reach: 300_000,
  /** A longer element keeps the children that end within this much of its start. */
  head: 1 << 14,
  /** From this length on, a text or a CDATA section keeps only as much at either end as an element has for its head. */
  longText: 1 << 22,
  /** The step where records are given as soon as they have come. Such a window stays in the processor's cache. */
  shortStep: 1 << 15,
};

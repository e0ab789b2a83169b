import type { Finding } from "../base/diagnostics/finding";
import type { DraftFix } from "../base/diagnostics/fix";
import type { Span } from "../base/text/source";
import type { NearMiss } from "../base/text/suggest";
import type { Child } from "../tree/children";
import type { State } from "./dfa";

/** The children of an element, or as many of them as a window has. */
export interface Part {
  readonly children: readonly Child[];
  /** The state of the model before them. Null if it is not known. */
  readonly start: State | null;
  /** Set if more may follow. Then only this many are to be judged, and the others are there to judge them by. */
  readonly stop: number | null;
}

/** How many children of a part have been judged, and the state of the model after them. */
export interface Reached {
  readonly at: number;
  readonly state: State | null;
}

/** How far the advisor got. If that `isComplete`, the children from there up to the part's `stop` fit. */
export interface Progress extends Reached {
  readonly isComplete: boolean;
}

/** Works out what was meant, where the validator has found what is wrong. A valid document never needs one. */
export interface Advisor {
  /** Reports the cheapest changes that make the children fit, and tells how far it got. That may take too long. */
  explainContent(element: number, part: Part): Progress;
  elementFixes(element: number, miss: NearMiss | null): DraftFix[];
  attributeFixes(attribute: number, miss: NearMiss | null): DraftFix[];
  /** For `wrong`, which is the value or one name in it of the attribute that is written there. */
  valueFixes(attribute: Span, wrong: string, miss: NearMiss | null): DraftFix[];
  /** For an element that is declared EMPTY, and is not. */
  emptyingFixes(element: number): DraftFix[];
}

/** What recovery from syntax faults leaves unknown. Nothing that only follows from it is reported. */
export interface Damage {
  /** Whether the children of the element, or the content model of its type, may not be what the writer meant. */
  doubts(element: number, type: string): boolean;
  /** Whether markup was passed over, which may have had IDs. */
  readonly mayHideIds: boolean;
  /** Whether the finding is about text that has a syntax fault. */
  covers(finding: Pick<Finding, "span">): boolean;
}

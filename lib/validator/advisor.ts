import type { Finding } from "../base/diagnostics/finding";
import type { DraftFix } from "../base/diagnostics/fix";
import type { NearMiss } from "../base/messages/spelling";
import type { Span } from "../base/text/source";
import type { ElementType, State } from "../schema/schema";
import type { Child } from "../tree/children";
import type { Point } from "./matcher";

/** Children of one element to be checked: all of them, or as many as a window holds. */
export interface ChildRun {
  readonly element: number;
  readonly type: ElementType;
  readonly children: readonly Child[];
  /** The state of the model before the first child. */
  readonly start: State;
  /** Set if more children may follow. Only this many are then reported on, and the others serve as look-ahead. */
  readonly stop: number | null;
}

/** How far the advisor got. If `isComplete`, the children from that point up to the run's `stop` fit. */
export interface Explained extends Point {
  readonly isComplete: boolean;
}

/** Works out what the writer meant, once the validator has found a fault. `services/fix` implements it. */
export interface Advisor {
  /** Reports the cheapest changes that make the children fit. It stops early if the search takes too long. */
  explainContent(run: ChildRun): Explained;
  elementFixes(element: number, miss: NearMiss | null): DraftFix[];
  attributeFixes(attribute: number, miss: NearMiss | null): DraftFix[];
  /** `wrong` is the value of the attribute that is written at this span, or one name in that value. */
  valueFixes(attribute: Span, wrong: string, miss: NearMiss | null): DraftFix[];
  /** Like `valueFixes`, for the text in this row. */
  textFixes(row: number, wrong: string, miss: NearMiss | null): DraftFix[];
  /** For an element that is declared EMPTY, and is not. */
  emptyingFixes(element: number): DraftFix[];
}

/** What recovery from syntax faults had to guess. The validator reports nothing that may only follow from a guess. */
export interface Damage {
  /** Whether there is any syntax fault so far. */
  readonly hasAny: boolean;
  /** Whether markup was skipped, which may have had IDs. */
  readonly mayHideIds: boolean;
  /** Whether the children of the element, or the content model of its name, may not be what the writer meant. */
  doubts(element: number, name: string): boolean;
  /** Whether the finding is about text that has a syntax fault. */
  covers(finding: Pick<Finding, "span">): boolean;
}

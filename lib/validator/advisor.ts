import type { Finding } from "../diagnostics/finding";
import type { DraftFix } from "../diagnostics/fix";
import type { NearMiss } from "../text/suggest";
import type { Child } from "../tree/children";

/** Works out what was meant, where the validator has found what is wrong. A valid document never needs one. */
export interface Advisor {
  /** Reports the cheapest changes that make the children fit. If that takes too long, gives how many it got through. */
  explainContent(element: number, children: readonly Child[]): number | null;
  elementFixes(element: number, miss: NearMiss | null): DraftFix[];
  attributeFixes(attribute: number, miss: NearMiss | null): DraftFix[];
  /** For `wrong`, which is the attribute's value or one name in it. */
  valueFixes(attribute: number, wrong: string, miss: NearMiss | null): DraftFix[];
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
  covers(finding: Finding): boolean;
}

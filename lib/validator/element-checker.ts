import type { ElementType } from "../schema/schema";
import type { BoundSchema } from "./binding";
import type { ElementRules, Frame, KnownState } from "./frame";
import type { IdChecker } from "./ids";
import type { Dialect, Report } from "./report";

/** What all validations against one schema share, apart from the edges of its states. */
export interface Memo {
  readonly rules: Map<ElementType, ElementRules>;
  /** Call it before adding rules, or an edge of `state`. */
  makeRoom(state?: KnownState): void;
}

/** The rules of a schema language that go beyond content models and attributes, for one validation. */
export interface ElementChecker extends Dialect {
  readonly memo: Memo;
  /** These two are called for each frame that `isWatched`, and `close` also for one that has a `text`. */
  open(frame: Frame): void;
  close(frame: Frame): void;
}

/** Every `BoundSchema` is one of these. */
export interface CheckingSchema extends BoundSchema {
  checker(report: Report, ids: IdChecker): ElementChecker;
}

export function checkerFor(report: Report, ids: IdChecker): ElementChecker | null {
  return (report.binding as CheckingSchema | null)?.checker(report, ids) ?? null;
}

import type { Finding } from "../../base/diagnostics/finding";
import type { Report } from "../../validator/report";
import { Validator } from "../../validator/validator";
import { WindowChildrenChecker } from "./window-children";
import { WindowIdChecker } from "./window-ids";

/** The validator, for a document whose earlier rows are discarded as it is read. */
export class WindowValidator extends Validator {
  readonly #children: WindowChildrenChecker;
  readonly #ids: WindowIdChecker;

  constructor(report: Report) {
    const [children, ids] = [new WindowChildrenChecker(report), new WindowIdChecker(report)];
    super(report, children, ids);
    [this.#children, this.#ids] = [children, ids];
  }

  /**
   * Returns the findings in the rows before `end`, which are about to be discarded. `end` is a child of `parent`. The
   * rows from there on may be in the table already, and help to tell what was meant.
   */
  takeBefore(end: number, parent: number): Finding[] {
    let open = this.frame;
    while (open?.outer != null && open.row > parent) open = open.outer;
    this.closeUpTo(open);
    this.#children.checkBefore(open, end);
    this.#ids.store();
    return this.report.take();
  }

  /** The open element that holds more than this many characters for the check of its text, if there is one. */
  holderOfText(maxLength: number): number | null {
    return this.frame !== null && (this.frame.text?.length ?? 0) > maxLength ? this.frame.row : null;
  }

  /** Returns the findings in the last window, but for dangling references. `storedDangling` and `finish` have those. */
  takeLast(): Finding[] {
    this.closeUpTo(null);
    return this.report.take();
  }

  /** The dangling references in discarded rows. Call it after `takeLast`. */
  storedDangling(): Iterable<Finding> {
    return this.hasAllIds ? this.#ids.storedDangling() : [];
  }
}

import { counted, tag } from "../../../base/text/wording";
import type { Recovery } from "../recovery";

const MAY_BE_CUT_OFF = "the file may have been cut off";

/** Gives up the rest of the input, and ends the elements that are open in it. No fix does that: text may be missing. */
export function cutOff(r: Recovery): void {
  const { p, faults } = r;
  if (p.input.outer === null) {
    if (faults.isCutOff) r.pass();
    faults.isCutOff = true;
  }
  r.end([]);
  p.pos = p.text.length;
  faults.mayHideIds = true;
  while (r.depth > 0) {
    r.doubtContent();
    r.close(p.pos, p.pos);
  }
}

/** Recovers from the end of an input in the markup that starts at `start`, or between two parts if that is the end. */
export function endsEarly(r: Recovery, start: number): void {
  const { p } = r;
  const { length } = p.text;
  if (p.input.origin === null && !(r.faults.isCutOff && p.input.outer === null)) {
    const [innermost] = r.openNames();
    const related =
      r.depth === 0
        ? undefined
        : { message: `${tag(innermost)} starts`, span: p.span(p.openStarts[p.openStarts.length - 1]) };
    const what = p.text[start] === "&" ? "a reference" : "a tag";
    if (start < length)
      r.report({ message: `the input ends in the middle of ${what}; ${MAY_BE_CUT_OFF}`, start, end: length, related });
    else if (r.depth > 1) {
      const open = `${tag(innermost)} and ${counted(r.depth - 1, "element")} around it are still open`;
      r.report({ message: `the input ends while ${open}; ${MAY_BE_CUT_OFF}`, start, end: start, related });
    }
  }
  cutOff(r);
}

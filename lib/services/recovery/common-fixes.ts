import { type DraftFix, fix } from "../../base/diagnostics/fix";
import { deletion } from "../../base/text/edits";
import { withOwnLine } from "../../base/text/layout";
import { TEXT } from "../../tree/children";
import type { Recovery } from "./recovery";
import { recentChildren } from "./evidence/children";
import { textAfter, textBefore } from "./evidence/scanned-tag";

/** Whether a "<" or a "&" would be the only text in an element that holds elements. Then it is a stray key. */
export function isAmongElements(r: Recovery, start: number, end: number): boolean {
  const { text, builder } = r.p;
  const [before, after] = [textBefore(text, start), textAfter(text, end)];
  if (text[r.p.mark] === "<" && r.p.mark < start) return false;
  if (/\S/.test(before + after)) return false;
  if (!r.allowsText) return true;
  const children = recentChildren(r, builder.parent);
  const hasElements = children.length > 0 || text[end + after.length + 1] !== "/";
  // Between two spaces, it joins two elements as a word would.
  return (
    hasElements &&
    children.every(({ name }) => name !== TEXT) &&
    !(before === " " && after === " ") &&
    !r.models.of(r.table.name(builder.parent)).isStrict
  );
}

export function removal(text: string, start: number, end: number): DraftFix {
  return fix("likely", "remove it", deletion(...withOwnLine(text, start, end)));
}

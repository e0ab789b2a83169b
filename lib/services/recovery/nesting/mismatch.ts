import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { openedAt } from "../../../parser/tags";
import { deletion, insertion, replacement } from "../../../base/text/edits";
import { spaceBefore } from "../../../base/text/layout";
import { endTag } from "../../../base/text/wording";
import type { Recovery } from "../recovery";
import { recentChildren } from "../evidence/children";
import type { EndTag } from "../evidence/tag-matcher";

/** `first` is the end tag of an element around the innermost one, and `second` that of the innermost. */
export function crossedTags(r: Recovery, first: EndTag, second: EndTag, isSure: boolean): void {
  const { p, table, models } = r;
  const element = p.builder.parent;
  const [a, b] = [first, second].map(({ start, end }: EndTag): string => p.text.slice(start, end));
  const areNeighbours = spaceBefore(p.text, second.start) === first.end;
  const children = recentChildren(r, element);
  const fits = models.of(second.name).countMisfits(children) === 0 && models.of(first.name).allows(second.name);
  const startTag = p.openStarts[p.openStarts.length - 1];
  const fixes = [
    fix(
      evidentIf(isSure && areNeighbours && fits),
      "swap them",
      replacement(first.start, first.end, b),
      replacement(second.start, second.end, a),
    ),
  ];
  // In "<a>x<b></a>y</b>", it is the start tag that has changed places with the end tag.
  const isEarly = children.length === 0 && !areNeighbours && table.name(table.parent(element)) === first.name;
  if (isEarly)
    fixes.unshift(
      fix("likely", `move ${endTag(first.name)} before it`, insertion(startTag, a), deletion(first.start, first.end)),
    );
  const message = `${endTag(first.name)} and ${endTag(second.name)} are crossed; the inner element must end first`;
  r.report({ message, start: first.start, end: first.end, related: openedAt(p), fixes, expected: [second.name] });

  const endAt = ({ start, end }: EndTag): void => {
    if (!areNeighbours) r.doubtContent();
    p.pos = end;
    if (r.depth > 0) r.close(start, end);
  };
  endAt(first);
  r.await(second.start, (): void => {
    endAt(second);
    if (isEarly) r.doubtContent();
  });
}

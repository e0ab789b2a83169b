import { type Confidence, evidentIf, fix } from "../../../base/diagnostics/fix";
import { openedAt } from "../../../parser/tags";
import { type Edit, replacement } from "../../../base/text/edits";
import { LONGEST_WORD, typoDistance } from "../../../base/text/suggest";
import { endTag, tag } from "../../../base/text/wording";
import { type Child, TEXT } from "../../../tree/children";
import { EDGE } from "../../fix/usage";
import type { Recovery } from "../recovery";
import { noveltyOf, recentChildren } from "../evidence/children";
import { bitsOfShape, shapeAt } from "../evidence/shapes";
import type { EndTag } from "../evidence/tag-matcher";

const MAX_ATTRIBUTES = 20;

/** How many slips of the finger two names are apart. Infinity if they are different words. */
export function slipsBetween(a: string, b: string): number {
  if (a.length > LONGEST_WORD || b.length > LONGEST_WORD) return Infinity;
  const distance = Math.min(typoDistance(a, b), typoDistance(b, a));
  return distance === Infinity && a.length + b.length <= 5 ? 2 : distance;
}

/** Recovers from an end tag that is meant for the innermost element. `isSure` if it can be meant for no other. */
export function misspelledTag(r: Recovery, written: EndTag, isSure: boolean): void {
  const { p, table } = r;
  const element = p.builder.parent;
  const [started] = r.openNames();
  const { name: ended, start, end } = written;
  const { blamesStart, confidence } = blame(r, started, written);
  const startTag = p.openStarts[p.openStarts.length - 1];
  const renames: [string, Edit][] = [
    [`write ${endTag(started)}`, replacement(start + "</".length, start + "</".length + ended.length, started)],
    [`write ${tag(ended)}`, replacement(startTag + "<".length, startTag + "<".length + started.length, ended)],
  ];
  const [first, second] = blamesStart ? renames.reverse() : renames;
  const fixes =
    confidence === "evident"
      ? [fix(evidentIf(isSure), ...first)]
      : [fix(confidence, ...first), fix(confidence, ...second)];

  if (blamesStart) {
    const message = `the start tag ${tag(started)} does not match its end tag ${endTag(ended)}; write ${tag(ended)}`;
    const related = { message: "it ends", span: p.span(start, start) };
    r.report({ message, start: startTag, end: startTag + 1 + started.length, related, fixes, expected: [ended] });
    table.rename(element, p.intern(start + "</".length, start + "</".length + ended.length).id);
  } else {
    const message = `the end tag ${endTag(ended)} does not match the open element ${tag(started)}; expected ${endTag(started)}`;
    r.report({ message, start, end, related: openedAt(p), fixes, expected: [started] });
  }
  p.pos = end;
  r.close(start, end);
}

/** Which of the two names is wrong: by the DTD, or else by which one the rest of the document supports. */
function blame(
  r: Recovery,
  started: string,
  { name: ended }: EndTag,
): { blamesStart: boolean; confidence: Confidence } {
  const { models, p } = r;
  const isNear = slipsBetween(started, ended) < Infinity;
  const [startMisfits, endMisfits] = [countMisfits(r, started), countMisfits(r, ended)];
  const fits = Math.min(startMisfits, endMisfits) === 0;
  if (models.lacks(started) !== models.lacks(ended)) {
    const blamesStart = models.lacks(started);
    // Both tags spell the same declared name, so whatever else is wrong with the element is another fault.
    const differsInCase = started.toLowerCase() === ended.toLowerCase();
    const isTypoOfFit = isNear && (blamesStart ? endMisfits : startMisfits) === 0;
    return { blamesStart, confidence: evidentIf(differsInCase || isTypoOfFit) };
  }
  if (startMisfits !== endMisfits)
    return { blamesStart: startMisfits > endMisfits, confidence: evidentIf(fits && isNear) };
  // In "<books><book/></book>", it is the name that the document has elsewhere which is wrong.
  const [singular, plural] = started.length < ended.length ? [started, ended] : [ended, started];
  if (plural === `${singular}s` && recentChildren(r, p.builder.parent).some(({ name }: Child) => name === singular))
    return { blamesStart: started === singular, confidence: "likely" };
  for (const [wrong, right] of [
    [started, ended],
    [ended, started],
  ])
    if (r.survey.count(wrong) === 0 && r.survey.count(right) > 0) {
      // One other element may be the one that is still to be renamed.
      const isEvident = isTypo(wrong, right, wrong === started) && (wrong === ended || r.survey.count(right) > 1);
      const lacksLetter = wrong.length === right.length - 1 && slipsBetween(wrong, right) === 1;
      if (isTypo(wrong, right, wrong === started) || lacksLetter)
        return { blamesStart: wrong === started, confidence: evidentIf(isEvident && !models.declares(started)) };
    }
  const [forStart, forEnd] = [supportFor(r, started), supportFor(r, ended)];
  // With no witness for either, the writer has more likely taken care over the start tag.
  const isTie = forStart > 0 && Math.abs(forStart - forEnd) < 0.5;
  return { blamesStart: forEnd > forStart, confidence: isTie ? "ambiguous" : "likely" };
}

/** How well the innermost element would agree with the others of this name: in its place, attributes and children. */
function supportFor(r: Recovery, name: string): number {
  const { survey, table, p } = r;
  const element = p.builder.parent;
  if (survey.count(name) === 0) return 0;
  const parent = table.name(table.parent(element));
  const siblings = recentChildren(r, table.parent(element)).slice(0, -1);
  const before = siblings.filter((sibling: Child): boolean => sibling.name === name).length;
  const repeats =
    before > 1 ||
    survey.countPairs(parent, name, name) > 0 ||
    survey.countIn(parent, name) > 2 * survey.countExamples(parent) + 1;
  // Where each child has a name of its own, as the fields of a record do, a second one is no sign of the right name.
  const children = recentChildren(r, element);
  if (before === 1 && !repeats && children.every((child: Child): boolean => child.name === TEXT)) return 0;
  const isAtHome = before > 0 || survey.countIn(parent, name) > 0;
  const attributes = attributesOf(r, element);
  const hasAttributes = (attributes.length === 0 ? [""] : attributes).every(
    (each) => survey.countAttribute(name, each) > 0,
  );
  const { end } = table.startTag(element);
  const shape = shapeAt(p.text, end, 1);
  const prior = bitsOfShape(shape);
  return (
    0.5 +
    Math.max(-2, Math.min(1, (prior - survey.surprise(`after start ${name}`, shape, prior)) / 2)) +
    (isAtHome ? 2 : survey.countExamples(parent) > 1 ? -2 : 0) +
    (repeats || survey.countPairs(parent, siblings.at(-1)?.name ?? EDGE, name) > 0 ? 2 : 0) +
    (hasAttributes ? 0 : -2) -
    2 * noveltyOf(r, name, children)
  );
}

/**
 * Whether a name that the document has nowhere else can only be a slip for the other. Related names differ at one end or
 * in a capital, as <phone> and <mphone> or <minX> and <minY> do, and a writer who renames an element starts at its start tag.
 */
function isTypo(wrong: string, right: string, isOfStartTag: boolean): boolean {
  let head = 0;
  while (head < wrong.length && wrong[head] === right[head]) head++;
  let tail = 0;
  while (tail < Math.min(wrong.length, right.length) - head && wrong.at(-1 - tail) === right.at(-1 - tail)) tail++;
  const [typed, meant] = [wrong, right].map((name: string): string => name.slice(head, name.length - tail));
  const isSwap = typed.length === 2 && typed[1] + typed[0] === meant && !/\d\d/.test(typed);
  if (isSwap || wrong.toLowerCase() === right.toLowerCase() || (meant === "" && typed === wrong[head - 1])) return true;
  if (typed.length > 1 || meant.length > 1 || /^\d+$/.test(typed + meant) || right.length < 3) return false;
  return (head > 0 && tail > 0 && !/^\p{Lu}+$/u.test(typed + meant)) || (!isOfStartTag && meant !== "");
}

function attributesOf({ table }: Recovery, element: number): string[] {
  const count = Math.min(table.afterAttributes(element) - element - 1, MAX_ATTRIBUTES);
  return Array.from({ length: count }, (_: unknown, i: number): string => table.name(element + 1 + i));
}

/** How much of the innermost element would break the DTD under this name: its place, its attributes and its children. */
function countMisfits(r: Recovery, name: string): number {
  const { p, table, models } = r;
  const element = p.builder.parent;
  const parent = table.parent(element);
  const siblings = recentChildren(r, parent);
  const outer = models.of(table.name(parent));
  const elders = siblings.slice(0, -1);
  const inPlace =
    outer.countMisfits([...elders, { name, row: element, last: element }], true) - outer.countMisfits(elders, true);
  const undeclared = attributesOf(r, element).filter((each) => models.declares(name) && !models.attribute(name, each));
  return inPlace + undeclared.length + models.of(name).countMisfits(recentChildren(r, element));
}

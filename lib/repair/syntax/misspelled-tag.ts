import { type DraftFix, fix, safeIf } from "../../diagnostics/fix";
import { openedAt } from "../../parser/tags";
import { replacement } from "../../text/edits";
import { LONGEST_WORD, typoDistance } from "../../text/suggest";
import { endTag, tag } from "../../text/wording";
import type { Child } from "../../tree/children";
import { Kind } from "../../tree/rows";
import type { Recovery } from "./recovery";
import { recentChildren } from "./samples";
import type { EndTag } from "./tag-matcher";

const MOST_ATTRIBUTES = 20;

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
  const { blamesStart, isCertain } = blame(r, started, written);
  const startTag = p.openStarts[p.openStarts.length - 1];
  const isWhole = blamesStart
    ? !isSplit(p.text, startTag, started, ended)
    : !isSplit(p.text, start + 1, ended, started);
  const rename = (at: number, from: string, to: string, title: string, isFirst: boolean): DraftFix =>
    fix(safeIf(isFirst && isCertain && isSure && isWhole), title, replacement(at, at + from.length, to));
  const fixes = [
    rename(start + "</".length, ended, started, `write ${endTag(started)}`, !blamesStart),
    rename(startTag + "<".length, started, ended, `write ${tag(ended)}`, blamesStart),
  ];
  if (blamesStart) fixes.reverse();
  if (isCertain) fixes.pop();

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

/** Whether the name that was `meant` is there after all, but a space or a bracket parts it, as in "<titl>e". */
function isSplit(text: string, before: number, written: string, meant: string): boolean {
  const around = text.slice(Math.max(0, before - 2), before + meant.length + 3);
  return !written.includes(meant) && around.replace(/[<>/ ]/g, "").includes(meant);
}

/** Which of the two names is wrong: by the DTD, or else by which one the document has elsewhere. */
function blame(
  r: Recovery,
  started: string,
  { name: ended, start }: EndTag,
): { blamesStart: boolean; isCertain: boolean } {
  const { models, usage, ahead, p } = r;
  const isNear = slipsBetween(started, ended) < Infinity;
  const [startMisfits, endMisfits] = [countMisfits(r, started), countMisfits(r, ended)];
  const fits = Math.min(startMisfits, endMisfits) === 0;
  if (models.lacks(started) !== models.lacks(ended)) {
    const blamesStart = models.lacks(started);
    return { blamesStart, isCertain: isNear || (blamesStart ? endMisfits : startMisfits) === 0 };
  }
  if (startMisfits !== endMisfits) return { blamesStart: startMisfits > endMisfits, isCertain: fits && isNear };
  const hasStarted = usage.count(started) > 1 || ahead.isNear(p.text, start, `</${started}>`);
  const hasEnded =
    usage.count(ended) > 0 || [">", " "].some((next: string) => ahead.isNear(p.text, start, `<${ended}${next}`));
  // In "<books><book/></book>", it is the name that the document has elsewhere which is wrong.
  const [singular, plural] = started.length < ended.length ? [started, ended] : [ended, started];
  if (plural === `${singular}s` && recentChildren(r, p.builder.parent).some(({ name }: Child) => name === singular))
    return { blamesStart: started === singular, isCertain: false };
  return {
    blamesStart: hasEnded && !hasStarted,
    isCertain: isNear && hasStarted !== hasEnded && !models.declares(started),
  };
}

/** How much of the innermost element would break the DTD under this name: its place, its attributes and its children. */
function countMisfits(r: Recovery, name: string): number {
  const { p, table, models } = r;
  const element = p.builder.parent;
  const parent = table.parent(element);
  const siblings = recentChildren(r, parent);
  const outer = models.of(table.name(parent));
  const elders = siblings.slice(0, -1);
  let count =
    outer.countMisfits([...elders, { name, row: element, last: element }], true) - outer.countMisfits(elders, true);
  for (
    let row = element + 1;
    row < Math.min(table.count, element + MOST_ATTRIBUTES) && table.kind(row) === Kind.Attribute;
    row++
  )
    if (models.declares(name) && models.attribute(name, table.name(row)) === undefined) count++;
  return count + models.of(name).countMisfits(recentChildren(r, element));
}

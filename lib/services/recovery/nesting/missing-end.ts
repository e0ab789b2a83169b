import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { deletion, type Edit, replacement } from "../../../base/text/edits";
import { indentAt, isLineEnd, withOwnLine } from "../../../base/text/layout";
import { clip, endTag, tag } from "../../../base/text/wording";
import { TEXT } from "../../../tree/children";
import { endsLeaf, isShownByDocument } from "./end-evidence";
import { placeOfEndTag } from "./missing-end-place";
import { escape } from "../tags/less-than";
import { type Choice, type Level, type Nesting, NestingSearch } from "./missing-end-search";
import type { Cause, Recovery } from "../recovery";
import { holdsText, lineOf } from "../evidence/children";
import { isDoubledStart } from "./missing-end-costs";

/** One diagnostic names at most this many end tags that are missing in one place. */
const MAX_TOGETHER = 4;

interface Range {
  readonly start: number;
  readonly end: number;
}

/** End tags that are missing in one place, the innermost first. */
interface Missing {
  readonly names: readonly string[];
  /** The start of the innermost element's start tag. */
  readonly range: Range;
  readonly edit: Edit;
  readonly isEvident: boolean;
  /** The tag that follows them, if it helps to name that. */
  readonly next: string | null;
}

/**
 * Recovers from an open element that should have ended before `at`, where the cursor goes back to. `others` more lack
 * their end tags around it. `isSure` if nothing else could be at fault there.
 */
export function missingEndTag(r: Recovery, at: number, first: Choice | null, isSure: boolean, others: number): void {
  const found = [endElement(r, at, first, isSure && others === 0)];
  for (let left = others; left > 0; left--) {
    // The next element out is a part of the same fault, even if the grammar comes back for it.
    r.doubtContent();
    const inner = found[0];
    if (found.length > 1 || !("names" in inner) || inner.names.length === MAX_TOGETHER) break;
    const outer = endElement(r, at, new NestingSearch(r, 1, left === 1 ? at : null, left > 1).choose(), false);
    if ("names" in outer && outer.edit.start === inner.edit.end) found[0] = joined(inner, outer);
    else found.push(outer);
  }
  for (const each of found) r.report("names" in each ? causeOf(r, each) : each);
}

function joined(inner: Missing, outer: Missing): Missing {
  const edit = { ...inner.edit, text: inner.edit.text + outer.edit.text };
  return { names: [...inner.names, ...outer.names], range: inner.range, edit, isEvident: false, next: outer.next };
}

function causeOf(r: Recovery, { names, range, edit, isEvident, next }: Missing): Cause {
  const subject =
    names.length === 1 ? `${tag(names[0])} has no end tag` : `${names.map(tag).join(" and ")} have no end tags`;
  const title = `add ${names.map(endTag).join("")}`;
  const line = `${isLineEnd(edit.text[0]) ? "after" : "on"} line ${lineOf(r, edit.start)}`;
  return {
    message: `${subject}; ${title}${next === null ? "" : ` before ${next},`} ${line}`,
    ...range,
    fixes: [fix(evidentIf(isEvident), title, edit)],
    related: { message: isEvident ? "it ends" : "it may end", span: r.p.span(edit.end, edit.end) },
    expected: names.slice(0, 1),
  };
}

/** Ends the innermost element as the choice says, and tells what to report. */
function endElement(r: Recovery, at: number, choice: Choice | null, isSure: boolean): Cause | Missing {
  const { p, faults } = r;
  p.pos = at;
  if (choice === null) {
    const [name] = r.openNames();
    const start = p.openStarts[p.openStarts.length - 1];
    r.doubtContent();
    r.close(at, at);
    r.doubtContent();
    const message = `${tag(name)} has no end tag; add ${endTag(name)}`;
    return { message, start, end: start + 1 + name.length, expected: [name] };
  }
  const { nesting, isSole } = choice;
  const { row } = nesting.levels[nesting.levels.length - 1];
  // Another fault in the element may be what is left of its end tag.
  const isAlone = isSure && !faults.elements.has(row) && !r.unsettled.has(row);
  if (nesting.misfits > 0) {
    // Then the start tag may be one too many. What else does not fit would not in any reading.
    faults.elements.add(row);
    faults.hide(r.table.tagName(row));
  }
  const { substitute } = nesting;
  const isShown = (): boolean =>
    substitute === null ? isShownByDocument(r, at, nesting) : endsLeaf(r, nesting, substitute);
  const isEvident = isAlone && (isSole || isShown());
  return substitute === null
    ? withoutEndTag(r, at, nesting, isEvident)
    : withSubstitute(r, at, nesting, substitute, isEvident);
}

function withoutEndTag(r: Recovery, at: number, nesting: Nesting, isCertain: boolean): Cause | Missing {
  const { p, table } = r;
  const [parent, level] = nesting.levels.slice(-2);
  const { row, name, head, tail } = level;
  const { start, end } = table.tagName(row);
  const range = { start, end };
  if (nesting.levels.length === 2 && isTextInBrackets(r, row, parent.name)) {
    r.close(at, at);
    table.closeBefore(row, row + 1, table.start(row));
    table.blank(row);
    const message = `${tag(name)} has no end tag, and seems to be no tag; write "&lt;" for the character "<"`;
    return { message, ...range, fixes: [escape(start, start + 1, false)] };
  }
  const doubled = isDoubledStart(r, level) ? table.startTag(row) : null;
  const place = placeOfEndTag(r, parent.name, level);
  const offset = place?.edit.end ?? at;
  const last = head.at(-1);
  r.close(at, at);
  const next = last === undefined ? table.afterAttributes(row) : table.after(last.last);
  shift(r, nesting.levels.slice(1), next, { start: offset, end: offset });

  const problem = `${tag(name)} has no end tag`;
  const expected = [name];
  if (doubled !== null) {
    r.faults.elements.add(row).add(table.parent(row));
    r.faults.hide(table.tagName(row));
    const fixes = [fix("likely", "remove it", deletion(...withOwnLine(p.text, doubled.start, doubled.end)))];
    return { message: `${problem}, and another ${tag(name)} follows at once; remove it`, ...range, fixes, expected };
  }
  // What is declared EMPTY cannot go on, whatever else is amiss around it.
  const isEvident = place?.isCertain === true && (isCertain || (r.models.of(name).isEmpty && tail.length > 0));
  if (last === undefined) {
    const fixes = place === null ? [] : [fix(evidentIf(isEvident), 'end the tag with "/>"', place.edit)];
    return { message: `${problem}; write <${clip(name)}/> for an empty element`, ...range, fixes, expected };
  }
  if (place === null) return { message: `${problem}; add ${endTag(name)}`, ...range, expected };
  const parentEnd = nesting.levels.length > 2 || p.text.startsWith(`</${parent.name}`, at) ? endTag(parent.name) : null;
  const following = tail.length === 0 ? parentEnd : tail[0].name === TEXT ? null : tag(tail[0].name);
  const isInText = last.name === TEXT && holdsText(r, parent.name) && !isCertain;
  return { names: expected, range, edit: place.edit, isEvident, next: isInText ? null : following };
}

/** Such as "List<String>", or "press <Enter>". */
function isTextInBrackets(r: Recovery, element: number, parent: string): boolean {
  const { p, table, models } = r;
  const name = table.name(element);
  const { start } = table.tagName(element);
  if (table.afterAttributes(element) > element + 1 || r.isEmptyType(name) || !models.of(parent).allows(TEXT))
    return false;
  if (models.lacks(name)) return r.isNoElement(name);
  const isInWord = indentAt(p.text, start) === null && /\p{L}/u.test(p.text[start - 1]) && /^\p{Lu}/u.test(name);
  return isInWord && !models.declares(name) && r.survey.count(name) === 0;
}

function withSubstitute(r: Recovery, at: number, nesting: Nesting, { row, name }: Level, isCertain: boolean): Cause {
  const { table } = r;
  const chain = nesting.levels.slice(1);
  const last = chain[chain.length - 1];
  const range = table.startTag(row);
  const { start, end } = range;
  const fixes = [
    fix(
      evidentIf(isCertain && nesting.shift === 2 && last.head.length > 0),
      `write ${endTag(name)}`,
      replacement(start, end, `</${name}>`),
    ),
  ];
  const problem = nesting.shift === 2 ? 'has no "/"' : 'has its "/" at the wrong end';
  const related = { message: `${tag(name)} starts`, span: table.startPoint(last.row) };
  r.close(at, at);
  if (nesting.shift === 2) {
    r.close(at, at);
    shift(r, [...chain.slice(1), { row }], row + 1, range);
  }
  table.blank(row);
  shift(r, chain, row + 1, range);
  return { message: `this end tag ${problem}; write ${endTag(name)}`, start, end, fixes, related, expected: [name] };
}

/** Gives each element of a chain the end tag of the next. The last ends with `range`, before its child `next`. */
function shift(r: Recovery, chain: readonly Pick<Level, "row">[], next: number, range: Range): void {
  const { table, p } = r;
  chain.forEach(({ row }: Pick<Level, "row">, i: number): void => {
    const inner = chain.at(i + 1)?.row;
    const { start, end } = inner === undefined ? range : table.endTag(inner);
    table.closeBefore(row, inner === undefined ? next : table.after(inner), p.input.base + end);
    r.setEndTagLength(row, end - start);
  });
}

import { type DraftFix, fix, safeIf } from "../../diagnostics/fix";
import { replacement } from "../../text/edits";
import { indentAt } from "../../text/layout";
import { clip, endTag, tag } from "../../text/wording";
import { TEXT } from "../../tree/children";
import { placeOfEndTag } from "./end-place";
import { escape } from "./less-than";
import type { Choice, Level, Nesting } from "./nesting";
import type { Recovery } from "./recovery";

interface Range {
  readonly start: number;
  readonly end: number;
}

/**
 * Recovers from an open element that should have ended before `at`, where the cursor goes back to. `isSure` if nothing
 * else could be at fault there.
 */
export function missingEndTag(r: Recovery, at: number, choice: Choice | null, isSure: boolean): void {
  const { p, faults } = r;
  p.pos = at;
  if (choice === null) {
    const [name] = r.openNames();
    const start = p.openStarts[p.openStarts.length - 1];
    r.report({
      message: `${tag(name)} has no end tag; add ${endTag(name)}`,
      start,
      end: start + 1 + name.length,
      expected: [name],
    });
    r.doubtContent();
    r.close(at, at);
    r.doubtContent();
    return;
  }
  const { nesting, isSole } = choice;
  if (nesting.substitute === null) withoutEndTag(r, at, nesting, isSole && isSure);
  else withSubstitute(r, at, nesting, nesting.substitute, isSole && isSure);
  if (nesting.misfits === 0) return;
  // Then the start tag may be one too many. What else does not fit would not in any reading.
  const { row } = nesting.levels[nesting.levels.length - 1];
  faults.elements.add(row);
  faults.hide(r.table.tagName(row));
}

function withoutEndTag(r: Recovery, at: number, nesting: Nesting, isCertain: boolean): void {
  const { p, table } = r;
  const [parent, level] = nesting.levels.slice(-2);
  const { row, name, head, tail } = level;
  const { start, end } = table.tagName(row);
  if (nesting.levels.length === 2 && isTextInBrackets(r, row, parent.name)) {
    const message = `${tag(name)} has no end tag, and seems to be no tag; write "&lt;" for the character "<"`;
    r.report({ message, start, end, fixes: [escape(start, start + 1, false)] });
    r.close(at, at);
    table.closeBefore(row, row + 1, table.start(row));
    table.blank(row);
    return;
  }
  const place = placeOfEndTag(r, parent.name, level);
  const isEmpty = head.length === 0;
  const parentEnd = nesting.levels.length > 2 || p.text.startsWith(`</${parent.name}`, at) ? endTag(parent.name) : null;
  const next = tail.length === 0 ? parentEnd : tail[0].name === TEXT ? null : tag(tail[0].name);
  const isInText = head.at(-1)?.name === TEXT && r.models.of(parent.name).allows(TEXT) && !isCertain;
  const advice = isEmpty
    ? `write <${clip(name)}/> for an empty element`
    : `add ${endTag(name)}${next === null || isInText ? "" : ` before ${next}`}`;
  const title = isEmpty ? 'end the tag with "/>"' : `add ${endTag(name)}`;
  // What is declared EMPTY cannot go on, whatever else is amiss around it.
  const isSafe = place?.isCertain === true && (isCertain || (r.models.of(name).isEmpty && tail.length > 0));
  const fixes: DraftFix[] = place === null ? [] : [fix(safeIf(isSafe), title, place.edit)];
  const offset = place?.edit.end ?? at;
  const related =
    isEmpty || place === null
      ? undefined
      : { message: isSafe ? "it ends" : "it may end", span: p.span(offset, offset) };
  r.report({ message: `${tag(name)} has no end tag; ${advice}`, start, end, fixes, related, expected: [name] });
  r.close(at, at);
  const last = head.at(-1);
  shift(r, nesting.levels.slice(1), last === undefined ? table.afterAttributes(row) : table.after(last.last), {
    start: offset,
    end: offset,
  });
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
  return isInWord && !models.declares(name) && !r.ahead.isNear(p.text, start, `</${name}>`);
}

function withSubstitute(r: Recovery, at: number, nesting: Nesting, { row, name }: Level, isCertain: boolean): void {
  const { table } = r;
  const chain = nesting.levels.slice(1);
  const last = chain[chain.length - 1];
  const range = table.startTag(row);
  const { start, end } = range;
  const fixes = [
    fix(
      safeIf(isCertain && nesting.shift === 2 && last.head.length > 0),
      `write ${endTag(name)}`,
      replacement(start, end, `</${name}>`),
    ),
  ];
  const problem = nesting.shift === 2 ? 'has no "/"' : 'has its "/" at the wrong end';
  const related = { message: `${tag(name)} starts`, span: table.startPoint(last.row) };
  r.report({ message: `this end tag ${problem}; write ${endTag(name)}`, start, end, fixes, related, expected: [name] });
  r.close(at, at);
  if (nesting.shift === 2) {
    r.close(at, at);
    shift(r, [...chain.slice(1), { row }], row + 1, range);
  }
  table.blank(row);
  shift(r, chain, row + 1, range);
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

import { type Confidence, type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { bareName, endTag, ONLY_INVISIBLE, tag } from "../../../base/messages/wording";
import { deletion, type Edit, insertion, replacement } from "../../../base/text/edits";
import type { Span } from "../../../base/text/source";
import { extendToOwnLine, indentAt, matchAt, spaceBefore } from "../../../base/text/whitespace";
import { declarationIn } from "../../../schema/schema";
import { attributeValueOf } from "../../../tree/attributes";
import { type Child, childrenOf, TEXT } from "../../../tree/children";
import { declarationOf, prefixOf } from "../../../tree/namespaces";
import { Kind, Row } from "../../../tree/rows";
import type { NodeTable } from "../../../tree/table";
import type { Tree } from "../../../tree/tree";
import { rangeOf, renameEdits, tagsOf } from "../../../tree/written";

// The edits for each change to content. There are none for a child that is not written where it is located.

/** A diagnostic has a bounded size, so no fix moves more text than this. */
const MAX_MOVED = 100_000;
/** A move within this many characters is one edit, which shows the children in their new order. */
const SHORT_MOVE = 400;
const TRAILING_COMMENT = /[ \t]*<!--[^\r\n]{0,200}?-->(?=[ \t]*[\r\n])/y;

/** Whether a child is text that cannot be seen, such as a no-break space that was pasted in as indentation. */
export function isInvisible(table: NodeTable, { name, row, last }: Child): boolean {
  return name === TEXT && row === last && table.kind(row) === Kind.Text && ONLY_INVISIBLE.test(table.value(row));
}

/** Whether a name needs a new default namespace, which would also change the names inside its element. */
function needsDefault(name: string): boolean {
  return name.includes(' xmlns="');
}

export function renameFixes(tree: Tree, element: number, name: string, isCertain: boolean): DraftFix[] {
  const { table } = tree;
  const own = attributeValueOf(tree, element, declarationOf(prefixOf(bareName(name))));
  const declaration = own !== null && name.endsWith(`="${own}"`) ? "" : declarationIn(name);
  const clashes =
    declaration !== "" &&
    (own !== null || (needsDefault(name) && table.hasChild(element, (row) => table.isElement(row))));
  const edits = clashes ? null : renameEdits(table, element, bareName(name), declaration);
  if (edits === null) return [];
  // An inner element that binds the new name's prefix itself may be of another vocabulary on purpose.
  const mayBeForeign = own !== null && name === bareName(name) && table.parent(element) !== Row.Document;
  return [fix(evidentIf(isCertain && declaration === "" && !mayBeForeign), `rename it to ${tag(name)}`, ...edits)];
}

export function wrapFixes(
  table: NodeTable,
  first: Child,
  last: Child,
  names: readonly string[],
  confidence: Confidence = "likely",
): DraftFix[] {
  const range = rangeFrom(table, first, last);
  if (range === null || (names.some(needsDefault) && (first !== last || first.name !== TEXT))) return [];
  const starts = names.map((name) => `<${bareName(name)}${declarationIn(name)}>`);
  const ends = names.map((name) => `</${bareName(name)}>`);
  const edits = [insertion(range.start, starts.join("")), insertion(range.end, ends.reverse().join(""))];
  return [fix(confidence, `wrap it in ${names.map(tag).join("")}`, ...edits)];
}

export function unwrapFixes(table: NodeTable, { row, name }: Child, confidence: Confidence = "likely"): DraftFix[] {
  const tags = tagsOf(table, row);
  if (tags === null || tags.end === null) return [];
  const edits = [tags.start, tags.end].map(({ start, end }): Edit => deletion(start, end));
  const isLossy = table.afterAttributes(row) > row + 1 || childrenOf(table, row).length === 0;
  return [
    fix(isLossy ? "lossy" : confidence, `remove ${tag(name)} and ${endTag(name)}, and keep what they hold`, ...edits),
  ];
}

/**
 * Moves a child out of its parent, which is ended before the child and started again after it, as far as it has other
 * children.
 */
export function liftFixes(
  table: NodeTable,
  parent: number,
  child: Child,
  isFirst: boolean,
  isLast: boolean,
): DraftFix[] {
  const [tags, range] = [tagsOf(table, parent), rangeOf(table, child)];
  const name = table.name(parent);
  if (tags?.end == null || range?.source !== tags.start.source) return [];
  if (isFirst && isLast) return unwrapFixes(table, { name, row: parent, last: parent });
  const { start, end } = tags;
  const edits = [
    isFirst ? deletion(start.start, start.end) : insertion(range.start, `</${name}>`),
    isLast
      ? deletion(end.start, end.end)
      : insertion(range.end, isFirst ? start.source.text.slice(start.start, start.end) : `<${name}>`),
  ];
  return start.end - start.start > MAX_MOVED ? [] : [fix("likely", `move it out of ${tag(name)}`, ...edits)];
}

export function deleteFixes(table: NodeTable, child: Child): DraftFix[] {
  const range = rangeOf(table, child);
  if (range === null) return [];
  const { source, start, end } = range;
  if (!isInvisible(table, child))
    return [fix("lossy", "remove it", deletion(...extendToOwnLine(source.text, start, end)))];
  const written = source.text.slice(start, end);
  const spaces = written.replace(/&#\w+;|&nbsp;|\p{Z}/gu, " ").replace(/[\p{Cf}\x7f-\x9f]/gu, "");
  return /^\s*$/.test(spaces) ? [fix("likely", "write plain spaces", replacement(start, end, spaces))] : [];
}

/** Adds an empty element as a sibling of `neighbour`, on a line of its own if that has one. */
export function insertFixes(table: NodeTable, name: string, neighbour: Child, isBefore: boolean): DraftFix[] {
  const range = rangeOf(table, neighbour);
  if (range === null) return [];
  const space = leadingSpace(range);
  const added = `<${bareName(name)}${declarationIn(name)}/>`;
  const edit = isBefore ? insertion(range.start, added + space) : insertion(range.end, space + added);
  return [fix("likely", `add <${bareName(name)}/>`, edit)];
}

/** Exchanges two runs of children, each given by its first and its last child. What stands between the runs stays. */
export function exchangeFixes(
  table: NodeTable,
  title: string,
  earlier: [Child, Child],
  later: [Child, Child],
): DraftFix[] {
  const [a, b] = [earlier, later].map(([first, last]) => withComment(rangeFrom(table, first, last)));
  if (a === null || b === null || a.source !== b.source) return [];
  const { text } = a.source;
  const [first, between, second] = [text.slice(a.start, a.end), text.slice(a.end, b.start), text.slice(b.start, b.end)];
  if (b.end - a.start <= SHORT_MOVE)
    return [fix("likely", title, replacement(a.start, b.end, second + between + first))];
  // Any one of the three parts can stay where it is, so the longest does.
  const longest = Math.max(first.length, between.length, second.length);
  if (b.end - a.start - longest > MAX_MOVED) return [];
  if (longest === first.length)
    return [fix("likely", title, insertion(a.start, second + between), deletion(a.end, b.end))];
  if (longest === second.length)
    return [fix("likely", title, deletion(a.start, b.start), insertion(b.end, between + first))];
  return [fix("likely", title, replacement(a.start, a.end, second), replacement(b.start, b.end, first))];
}

/** Puts the `sorted` children in the places of the `children`. What stands between those places stays. */
export function sortFixes(table: NodeTable, children: readonly Child[], sorted: readonly Child[]): DraftFix[] {
  const edits: Edit[] = [];
  let length = 0;
  for (const [index, child] of children.entries()) {
    if (child === sorted[index]) continue;
    const [to, from] = [child, sorted[index]].map((each) => withComment(rangeFrom(table, each, each)));
    if (to === null || from === null || (length += from.end - from.start) > MAX_MOVED) return [];
    edits.push(replacement(to.start, to.end, from.source.text.slice(from.start, from.end)));
  }
  return [fix("likely", "put them in the right order", ...edits)];
}

function rangeFrom(table: NodeTable, first: Child, last: Child): Span | null {
  const [from, to] = [rangeOf(table, first), rangeOf(table, last)];
  const { source } = table.startPoint(table.parent(first.row));
  return from?.source === source && to?.source === source ? { source, start: from.start, end: to.end } : null;
}

/** A comment at the end of a child's line is about that child. */
function withComment(range: Span | null): Span | null {
  const comment = range && matchAt(TRAILING_COMMENT, range.source.text, range.end);
  return range === null || comment === null ? range : { ...range, end: range.end + comment[0].length };
}

/** The line end and the indentation before a child, or "" if it starts no line. */
function leadingSpace({ source: { text }, start }: Span): string {
  if (indentAt(text, start) === null) return "";
  return /(\r\n?|\n)[ \t]*$/.exec(text.slice(spaceBefore(text, start, start - SHORT_MOVE), start))?.[0] ?? "";
}

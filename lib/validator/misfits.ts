import { withRemedy } from "../base/diagnostics/facts";
import { declaredAt, type Finding } from "../base/diagnostics/finding";
import { didYouMean } from "../base/messages/spelling";
import { anyOf, describeCharacter, endTag, ONLY_INVISIBLE, quote, tag } from "../base/messages/wording";
import type { Span } from "../base/text/source";
import type { ElementType } from "../schema/schema";
import { attributeValueOf } from "../tree/attributes";
import { type Child, TEXT } from "../tree/children";
import { Flag, Kind } from "../tree/rows";
import type { ChildRun } from "./advisor";
import { textWithEntity } from "./dtd/entity-span";
import { Rank, type Report } from "./report";

// The wording of faults in content. A misfit is a child that cannot stand where it does.

/** What is known of the way to mend content. Without a `hint`, the message lists the names that are `expected`. */
export interface Advice extends Pick<Finding, "expected" | "fixes"> {
  /** A clause to end the message with. */
  readonly hint?: string;
}

type Parent = Pick<ChildRun, "element" | "type">;

/** No more of a text is read to quote it, or to find its end. */
const MAX_TEXT = 1000;
const LEAF_NAMES: Partial<Record<Kind, string>> = {
  [Kind.Cdata]: "a CDATA section",
  [Kind.Comment]: "a comment",
  [Kind.Instruction]: "a processing instruction",
};

/** `isInModel` tells whether the child could stand somewhere else in its parent. */
export function reportMisfit(report: Report, parent: Parent, child: Child, isInModel: boolean, advice: Advice): void {
  const { name, row } = child;
  if (!isInModel && name !== TEXT && report.schema.lacks(name)) {
    reportUndeclared(report, row, advice);
    return;
  }
  const parentName = report.table.name(parent.element);
  const { expected, hint = listExpected(parentName, parent.type.content === "mixed", expected, name) } = advice;
  const where = `${isInModel ? "at this point in" : "in"} ${tag(parentName)}`;
  reportChild(report, parent, child, `${describeChild(report, child)} is not allowed ${where}${hint}`, advice);
}

/** Reports a misfit in the caller's own words. */
export function reportChild(report: Report, parent: Parent, child: Child, message: string, advice: Advice): void {
  const { name, row } = child;
  const isText = name === TEXT;
  report.add(row + Rank.Placement, {
    code: isText ? "text-not-allowed" : "element-not-allowed",
    message,
    span: isText ? textWithEntity(report.tree, withoutSpace(report.table.span(row))) : report.tagName(row),
    related: declaredAt(parent.type),
    expected: advice.expected ?? (isText ? [] : undefined),
    fixes: advice.fixes,
  });
}

export function reportIncomplete(report: Report, { element, type }: Parent, advice: Advice): void {
  const name = report.table.name(element);
  const { expected = [], fixes } = advice;
  const hint =
    advice.hint ??
    (expected.length > 0
      ? `; expected ${anyOf(expected, tag)} before ${endTag(name)}`
      : ", and no content can complete it");
  report.add(report.table.after(element) + Rank.EndTagBefore, {
    code: "element-incomplete",
    message: `${tag(name)} ends too early${hint}`,
    span: report.endTag(element),
    related: declaredAt(type),
    expected,
    fixes,
  });
}

/** For an element that is declared EMPTY. `child` is its first, or null for a reference to an empty entity. */
export function reportNotEmpty(report: Report, element: number, type: ElementType, child: number | null): void {
  if (!report.hasRoomFor(child ?? element) || report.doubts(element)) return;
  const [found, span] = child === null ? ["an entity reference", report.tagName(element)] : describeNode(report, child);
  report.add(child ?? report.table.after(element) - 1, {
    code: "element-not-empty",
    message: `${tag(report.table.name(element))} must be empty, but it holds ${found}`,
    span,
    related: declaredAt(type),
    fixes: report.advisor.emptyingFixes(element),
  });
}

export function reportUndeclared(report: Report, row: number, advice: Advice): void {
  const { elementNames } = report.schema;
  const name = report.table.name(row);
  const isInclusion = looksLikeInclusion(report, row);
  const { hint, expected, fixes }: Advice = isInclusion ? { hint: "", fixes: [] } : advice;
  const miss = hint === undefined ? report.speller.nearMiss(name, elementNames) : null;
  const problem = `the element ${tag(name)} is not declared`;
  const listed = expected?.length ? `; expected ${anyOf(expected, tag)}` : "";
  const words =
    elementNames.length === 0
      ? withRemedy(`${problem}, nor is any other; name a DTD in the DOCTYPE, `, { kind: "supply-dtd" })
      : isInclusion
        ? withRemedy(`${problem}; to have it replaced by what it names, `, { kind: "xinclude" })
        : { message: problem + (hint ?? (didYouMean(miss, tag) || listed)) };
  report.add(row + Rank.Placement, {
    code: "element-not-declared",
    ...words,
    span: report.tagName(row),
    expected,
    fixes: fixes ?? report.advisor.elementFixes(row, miss),
  });
}

/** Whether an element seems to be an XInclude that was not expanded. Its namespace is not looked up. */
function looksLikeInclusion({ tree, table }: Report, row: number): boolean {
  const has = (name: string): boolean => attributeValueOf(tree, row, name) !== null;
  return !tree.options.xinclude && table.name(row).endsWith(":include") && (has("href") || has("xpointer"));
}

export function describeChild({ table }: Report, { name, row }: Child): string {
  if (name !== TEXT) return tag(name);
  if (table.kind(row) === Kind.Cdata) return "a CDATA section";
  const value = table.value(row);
  const start = value.search(/[^ \t\r\n]/);
  if (start < 0) return "white space that is written as a character reference";
  const text = value.slice(start, start + MAX_TEXT);
  if (ONLY_INVISIBLE.test(text)) return `the character ${describeCharacter(text.codePointAt(0) ?? 0)}`;
  return `the text ${quote(text.trim().replace(/\s+/g, " "))}`;
}

function describeNode(report: Report, row: number): [words: string, span: Span] {
  const { table } = report;
  const kind = table.kind(row);
  if (kind === Kind.Element) return [tag(table.name(row)), report.tagName(row)];
  if (kind !== Kind.Text) return [LEAF_NAMES[kind] ?? "an entity reference", report.span(row)];
  return [table.hasFlag(row, Flag.Blank) ? "white space" : "text", textWithEntity(report.tree, table.span(row))];
}

function listExpected(parent: string, isMixed: boolean, expected: Advice["expected"], child: string): string {
  const names = expected?.length ? `; expected ${isMixed ? "text, " : ""}${anyOf(expected, tag)}` : "";
  if (child === TEXT) return `, which holds only elements${names}`;
  if (expected?.length !== 0) return names;
  return isMixed ? ", which holds only text" : `; expected ${endTag(parent)}`;
}

function withoutSpace({ source, start, end }: Span): Span {
  const isSpace = (at: number): boolean => " \t\r\n".includes(source.text[at]);
  let first = start;
  let last = end;
  while (first < last - 1 && isSpace(first)) first++;
  // Text that runs on into another file spans all the rest of its first file, and many nodes may share that span.
  while (Math.max(first, end - MAX_TEXT) < last - 1 && isSpace(last - 1)) last--;
  return { source, start: first, end: last };
}

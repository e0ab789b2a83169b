import { withRemedy } from "../base/diagnostics/facts";
import { declaredAt, type Finding } from "../base/diagnostics/finding";
import type { ElementDecl } from "../schema/dtd/declarations";
import { PREDEFINED_ENTITIES } from "../base/characters/normalize";
import type { Span } from "../base/text/source";
import { didYouMean, type NearMiss } from "../base/text/suggest";
import { anyOf, describeCharacter, endTag, INVISIBLE, quote, tag } from "../base/text/wording";
import { type Child, TEXT } from "../tree/children";
import { Kind } from "../tree/rows";
import { attributeValueOf } from "../tree/tree";
import { Rank, type Report } from "./report";

/** What is known of the way to mend content. Without a `hint`, a message lists what is `expected`. */
export interface Advice extends Pick<Finding, "expected" | "fixes"> {
  /** A clause to end the message with. */
  readonly hint?: string;
}

/** More than a message quotes of a text, or passes over to mark it. */
const MAX_TEXT = 1000;
const UNEXPANDED_INCLUSION: Advice = { hint: "; to have it replaced by what it names, ", fixes: [] };

/** Reports a child that cannot stand where it does. `isInModel` if it could somewhere else in its parent. */
export function reportMisfit(
  report: Report,
  parent: ElementDecl,
  child: Child,
  isInModel: boolean,
  advice: Advice,
): void {
  const { name, row } = child;
  if (!isInModel && name !== TEXT && report.dtd.lacks(name)) {
    reportUndeclared(report, row, advice);
    return;
  }
  const { expected, hint = listed(parent, expected, name) } = advice;
  const where = `${isInModel ? "at this point in" : "in"} ${tag(parent.name)}`;
  const message = `${describeChild(report, child)} is not allowed ${where}${hint}`;
  reportChild(report, parent, child, message, advice);
}

/** The same, with a message of the caller's. */
export function reportChild(report: Report, parent: ElementDecl, child: Child, message: string, advice: Advice): void {
  const { name, row } = child;
  const isText = name === TEXT;
  report.add(row + Rank.Placement, {
    code: isText ? "text-not-allowed" : "element-not-allowed",
    message,
    span: isText ? textSpan(report, withoutSpace(report.table.span(row))) : report.tagName(row),
    related: declaredAt(parent),
    expected: advice.expected ?? (isText ? [] : undefined),
    fixes: advice.fixes,
  });
}

export function reportIncomplete(report: Report, declaration: ElementDecl, element: number, advice: Advice): void {
  const { name } = declaration;
  const { expected = [], hint = `; expected ${anyOf(expected, tag)} before ${endTag(name)}`, fixes } = advice;
  report.add(report.table.after(element) + Rank.EndTagBefore, {
    code: "element-incomplete",
    message: `${tag(name)} ends too early${hint}`,
    span: report.endTag(element),
    related: declaredAt(declaration),
    expected,
    fixes,
  });
}

export function reportUndeclared(report: Report, row: number, given: Advice): void {
  const { dtd, speller } = report;
  const name = report.table.name(row);
  const { hint, expected, fixes } = isInclusion(report, row) ? UNEXPANDED_INCLUSION : given;
  const miss = hint === undefined ? speller.nearMiss(name, dtd.elements.keys()) : null;
  const problem = `the element ${tag(name)} is not declared`;
  const message =
    problem + (hint ?? (didYouMean(miss, tag) || (expected?.length ? `; expected ${anyOf(expected, tag)}` : "")));
  const words =
    dtd.elements.size === 0
      ? withRemedy(`${problem}, nor is any other; name a DTD in the DOCTYPE, `, { kind: "supply-dtd" })
      : hint === UNEXPANDED_INCLUSION.hint
        ? withRemedy(message, { kind: "xinclude" })
        : { message };
  report.add(row + Rank.Placement, {
    code: "element-not-declared",
    ...words,
    span: report.tagName(row),
    expected,
    fixes: fixes ?? report.advisor.elementFixes(row, miss),
  });
}

/** It goes by the look of the tag, as the validator knows no namespaces. */
function isInclusion({ tree, table }: Report, row: number): boolean {
  const has = (name: string): boolean => attributeValueOf(tree, row, name) !== null;
  return !tree.options.xinclude && table.name(row).endsWith(":include") && (has("href") || has("xpointer"));
}

/** Set if the root is not declared, and is nearly what it has to be. That is one fault, of the root's type. */
export function misspelledRoot({ tree, dtd, speller, isOwnDtd, setup }: Report, name: string): NearMiss | null {
  const right = setup.requirements.rootElement ?? (isOwnDtd ? tree.doctype?.name : undefined);
  return right !== undefined && dtd.elements.has(right) && dtd.lacks(name) ? speller.nearMiss(name, [right]) : null;
}

export function describeChild({ table }: Report, { name, row }: Child): string {
  if (name !== TEXT) return tag(name);
  if (table.kind(row) === Kind.Cdata) return "a CDATA section";
  const value = table.value(row);
  const start = value.search(/[^ \t\r\n]/);
  if (start < 0) return "white space that is written as a character reference";
  const text = value.slice(start, start + MAX_TEXT);
  if (INVISIBLE.test(text)) return `the character ${describeCharacter(text.codePointAt(0) ?? 0)}`;
  return `the text ${quote(text.trim().replace(/\s+/g, " "))}`;
}

function listed({ name, content }: ElementDecl, expected: readonly string[] | undefined, child: string): string {
  const names = expected?.length ? `; expected ${content === "mixed" ? "text, " : ""}${anyOf(expected, tag)}` : "";
  if (child === TEXT) return `, which holds only elements${names}`;
  if (expected?.length !== 0) return names;
  return content === "mixed" ? ", which holds only text" : `; expected ${endTag(name)}`;
}

/** Text may also start at a predefined entity. Those are part of the text, not of the rows, but a DTD can declare them. */
export function textSpan(report: Report, span: Span): Span {
  for (const name of PREDEFINED_ENTITIES.keys())
    if (span.source.text.startsWith(`&${name};`, span.start)) return report.withEntity(span, name);
  return report.withEntity(span);
}

export function withoutSpace({ source, start, end }: Span): Span {
  const isSpace = (at: number): boolean => " \t\r\n".includes(source.text[at]);
  let first = start;
  let last = end;
  while (first < last - 1 && isSpace(first)) first++;
  // Text that runs on into another file has the range of all the rest of the first, which many nodes may share.
  while (Math.max(first, end - MAX_TEXT) < last - 1 && isSpace(last - 1)) last--;
  return { source, start: first, end: last };
}

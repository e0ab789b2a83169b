import type { DraftFix } from "../../../base/diagnostics/fix";
import { anyOf, counted, endTag, tag } from "../../../base/messages/wording";
import { needsAttributes } from "../../../schema/schema";
import { type Child, GAP, TEXT } from "../../../tree/children";
import { Kind } from "../../../tree/rows";
import type { Point } from "../../../validator/matcher";
import { type Advice, describeChild, reportChild, reportIncomplete, reportMisfit } from "../../../validator/misfits";
import type { RepairPath } from "./align";
import type { Candidates } from "./candidates";
import type { ContentChange } from "./changes";
import { PARAGRAPH } from "./costs";
import {
  deleteFixes,
  exchangeFixes,
  insertFixes,
  isInvisible,
  liftFixes,
  renameFixes,
  sortFixes,
  unwrapFixes,
  wrapFixes,
} from "./fixes";

/** How many wrappers a diagnostic offers. */
const MAX_WRAPPERS = 3;
/** How many names a message on the order of children lists. */
const MAX_LISTED = 8;

type Of<Kind> = Extract<ContentChange, { kind: Kind }>;

/** Reports one step of a repair in a writer's words. */
export function explain(candidates: Candidates, step: RepairPath): void {
  const { change, from } = step;
  const { table, matchers } = candidates.context;
  const child = candidates.children[change.at];
  if (belongsOutside(candidates, change)) {
    explainLift(candidates, change.at, from);
    return;
  }
  switch (change.kind) {
    case "insert":
      explainInsert(candidates, change, from);
      break;
    case "delete":
    case "replace": {
      const fixes = change.kind === "delete" ? deleteFixes(table, child) : [];
      const hint = isInvisible(table, child)
        ? ", which holds only elements; write a plain space"
        : missingAfter(candidates, child, from);
      misfit(candidates, child, from, { hint, fixes });
      break;
    }
    case "unwrap": {
      const hint = matchers.lacks(child.name) ? undefined : ", but what it holds is; remove its tags";
      misfit(candidates, child, from, {
        hint,
        fixes: unwrapFixes(table, child, joinsValues(candidates) ? "ambiguous" : "likely"),
      });
      break;
    }
    case "rename":
      explainRename(candidates, change, step);
      break;
    case "wrap":
      explainWrap(candidates, change, step);
      break;
    default:
      explainMove(candidates, change, from);
  }
}

/** Reports the children as one fault, at the first that is out of its place. */
export function explainOrder({ context, run, children, parentName }: Candidates, sorted: readonly Child[]): void {
  const first = children.find((child, index) => child !== sorted[index]);
  if (first === undefined) return;
  const names = [...new Set(sorted.map(({ name }) => tag(name)))];
  const listed = names.length > MAX_LISTED ? [...names.slice(0, MAX_LISTED), "and so on"] : names;
  const message = `the children of ${tag(parentName)} are in the wrong order; write ${listed.join(", ")}`;
  reportChild(context.report, run, first, message, { fixes: sortFixes(context.table, children, sorted) });
}

/** Whether removing the tags of children would run several values into one, as in `<a>1</a><b>5</b>`. */
function joinsValues({ run: { type }, children }: Candidates): boolean {
  return type.isTextOnly && children.length > 1 && (type.text != null || children.every(({ name }) => name !== TEXT));
}

/** For a child that fits where it stands, but starts a group of which the rest is missing. */
function missingAfter({ matcher }: Candidates, child: Child, from: Point): string | undefined {
  const next = matcher.step(from.state, child.name);
  const expected = next === null || next.isFinal ? [] : (matcher.expected(next) ?? []);
  return expected.length === 0 ? undefined : `, unless ${anyOf(expected, tag)} follows it`;
}

/**
 * Whether the child is a block inside a paragraph: it could stand beside its parent, and the only repairs inside are to
 * delete it, or to add a wrapper that the document never uses.
 */
function belongsOutside({ matcher, children, context, run: { element } }: Candidates, change: ContentChange): boolean {
  const { table, matchers, types, usage } = context;
  const isPoor =
    change.kind === "wrap"
      ? change.end === change.at + 1 && usage.count(change.names[0]) === 0
      : change.kind === "delete";
  const outer = table.parent(element);
  if (
    !isPoor ||
    matchers.lacks(children[change.at].name) ||
    !matcher.allows(TEXT) ||
    table.kind(outer) !== Kind.Element
  )
    return false;
  const { name } = children[change.at];
  const own = table.name(element);
  const names = [GAP, ...(change.at > 0 ? [own] : []), name, ...(change.at + 1 < children.length ? [own] : [])];
  const siblings = names.map((each): Child => ({ name: each, row: element, last: element }));
  const around = matchers.of(types.of(outer));
  return around.isStrict && around.countMisfits(siblings, true) === 0;
}

function explainLift(candidates: Candidates, at: number, from: Point): void {
  const { element, type } = candidates.run;
  const { matcher, children } = candidates;
  const [isFirst, isLast] = [at === 0, at + 1 === children.length];
  const canSplit = isFirst || isLast || !needsAttributes(type);
  // Of two neighbours, the second is moved once the first has been.
  const isNext = isFirst || matcher.allows(children[at - 1].name);
  const fixes = canSplit && isNext ? liftFixes(candidates.context.table, element, children[at], isFirst, isLast) : [];
  misfit(candidates, children[at], from, {
    hint: `, but beside it; move it out of ${tag(candidates.parentName)}`,
    fixes,
  });
}

function misfit(candidates: Candidates, child: Child, from: Point, advice: Advice): void {
  const { matcher } = candidates;
  reportMisfit(candidates.context.report, candidates.run, child, matcher.allows(child.name), {
    expected: matcher.expected(from.state),
    ...advice,
  });
}

function explainInsert(candidates: Candidates, { at, names, choices }: Of<"insert">, from: Point): void {
  const { report } = candidates.context;
  const { matcher, children } = candidates;
  const child = children.at(at);
  const neighbour = child ?? children.at(-1);
  // No fix makes up a value, so an element is added only if it needs no text and no attribute.
  const added = matcher.child(names[0]);
  const needsNothing =
    (added.isEmpty || (added.type.content === "children" && added.start.isFinal)) &&
    !needsAttributes(added.type) &&
    added.type.isWatched !== true;
  const isClear = names.length === 1 && choices.length === 1 && needsNothing && neighbour !== undefined;
  const fixes = isClear ? insertFixes(report.table, names[0], neighbour, child !== undefined) : [];
  const rest = names.length > 1 ? `, and then ${counted(names.length - 1, "more element")},` : "";
  const missing = `${anyOf(choices, tag)}${names.length === 2 ? `, and then ${tag(names[1])},` : rest}`;
  if (child !== undefined) {
    misfit(candidates, child, from, { hint: `; expected ${missing} before it`, fixes });
    return;
  }
  const expected = matcher.expected(from.state) ?? [];
  const endings = [...matcher.transitions(from.state)].flatMap(([state, labels]) => (state.isFinal ? labels : []));
  const hint = `; expected ${endings.length > 0 ? anyOf(endings, tag) : missing} before ${endTag(candidates.parentName)}`;
  reportIncomplete(report, candidates.run, { expected, hint, fixes: endings.length === 1 ? fixes : [] });
}

function explainRename(candidates: Candidates, { at, name }: Of<"rename">, { from, cost, rivals }: RepairPath): void {
  const { context } = candidates;
  const child = candidates.children[at];
  const isCertain =
    context.isEvident(child.row, candidates.nearMiss(from.state, child.name)) &&
    context.fits(child.row, candidates.matcher.childType(name));
  const ties = rivals.flatMap(({ change, cost: other }): string[] =>
    change.kind === "rename" && other === cost ? [change.name] : [],
  );
  const fixes = ties.length === 0 ? renameFixes(context.report.tree, child.row, name, isCertain) : [];
  misfit(candidates, child, from, { hint: `; did you mean ${anyOf([name, ...ties], tag)}?`, fixes });
}

function explainWrap(candidates: Candidates, change: Of<"wrap">, { from, rivals }: RepairPath): void {
  const { report } = candidates.context;
  const { matcher, children } = candidates;
  const { at, end, names } = change;
  const [first, last] = [children[at], children[end - 1]];
  const fields = candidates.fieldsFor(from, change);
  if (fields.length > 1 || (fields.length === 1 && fields[0] !== names[0])) {
    const confidence = fields.length === 1 ? "likely" : "ambiguous";
    const fixes = fields
      .slice(0, MAX_WRAPPERS)
      .flatMap((name) => wrapFixes(report.table, first, last, [name], confidence));
    misfit(candidates, first, from, { hint: `, which holds only elements; wrap it in ${anyOf(fields, tag)}`, fixes });
    return;
  }
  const wrappers = [change, ...rivals.map((rival): ContentChange => rival.change)]
    .flatMap((each): (readonly string[])[] => (each.kind === "wrap" ? [each.names] : []))
    .filter((each, _, all) => !isFarFetched(candidates, each, all.length))
    .slice(0, MAX_WRAPPERS);
  if (wrappers.at(0) !== names) {
    // Without its tags, inline content is at home in running text.
    const canUnwrap =
      matcher.allows(TEXT) && end === at + 1 && matcher.run(from.state, report.childrenOf(first.row)) !== null;
    misfit(candidates, first, from, { fixes: canUnwrap ? unwrapFixes(report.table, first) : [] });
    return;
  }
  // A wrapper that needs an attribute needs a value, which only the writer knows.
  const isWhole = (each: readonly string[]): boolean => candidates.countNeedingAttributes(each) === 0;
  const fixes = isWhole(names)
    ? wrappers.filter(isWhole).flatMap((each): DraftFix[] => wrapFixes(report.table, first, last, each))
    : [];

  const run = children.slice(at, end);
  const rest = run.some(({ name }) => name === TEXT)
    ? "what follows"
    : `the next ${end - at === 2 ? "element" : `${end - at - 1} elements`}`;
  const advice = `wrap it${end - at > 1 ? ` and ${rest}` : ""} in ${names.map(tag).join("")}`;
  const where = matcher.allows(first.name) ? "at this point in" : "directly in";
  const message = `${describeChild(report, first)} cannot stand ${where} ${tag(candidates.parentName)}; ${advice}`;
  reportChild(report, candidates.run, first, message, { expected: expectedAt(candidates, from), fixes });
}

/**
 * Whether a wrapper would put inline content in a block that the document never uses there. In element content, a plain
 * paragraph is still worth offering, and so is the only wrapper that fits. `count` is the number that fit.
 */
function isFarFetched(candidates: Candidates, names: readonly string[], count: number): boolean {
  const inner = names[names.length - 1];
  if (
    candidates.context.usage.countIn(candidates.parentName, names[0]) > 0 ||
    !candidates.innermostOf(names).allows(TEXT)
  )
    return false;
  return candidates.matcher.allows(TEXT) || (count > 1 && !(names.length === 1 && PARAGRAPH.test(inner)));
}

function explainMove(candidates: Candidates, change: Of<"move" | "swap">, from: Point): void {
  const { report } = candidates.context;
  const { children } = candidates;
  const { at } = change;
  const run = (start: number, end: number): [Child, Child] => [children[start], children[end - 1]];
  const name = (index: number): string => describeChild(report, children[index]);
  const inParent = `in ${tag(candidates.parentName)}`;
  let message: string;
  let fixes: DraftFix[];
  if (change.kind === "swap") {
    const { other } = change;
    message = `${name(at)} and ${name(other)} are in the wrong order ${inParent}; swap them`;
    fixes = exchangeFixes(report.table, `swap it with ${name(other)}`, run(at, at + 1), run(other, other + 1));
  } else {
    const { end, to } = change;
    const place = to < at ? `before ${name(to)}` : `after ${name(to - 1)}`;
    message = `${end - at === 1 ? `${name(at)} goes` : `these ${end - at} ${name(at)} elements go`} ${place} ${inParent}`;
    const [earlier, later] = to < at ? [run(to, at), run(at, end)] : [run(at, end), run(end, to)];
    fixes = exchangeFixes(report.table, `move it ${place}`, earlier, later);
  }
  reportChild(report, candidates.run, children[at], message, { expected: expectedAt(candidates, from, at), fixes });
}

/**
 * The names that would be right in the place of the child `at`. Undefined if that child fits after its earlier
 * siblings.
 */
function expectedAt(
  { matcher, children }: Candidates,
  from: Point,
  at: number = from.at,
): readonly string[] | undefined {
  const state = matcher.run(from.state, children.slice(from.at, at));
  return state !== null && matcher.step(state, children[at].name) === null ? matcher.expected(state) : undefined;
}

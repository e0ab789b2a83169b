import { type DraftFix, evidentIf, fix } from "../../base/diagnostics/fix";
import { listedDistance, type NearMiss } from "../../base/messages/spelling";
import { bareName, quote } from "../../base/messages/wording";
import { replacement } from "../../base/text/edits";
import type { Span } from "../../base/text/source";
import { spaceBefore } from "../../base/text/whitespace";
import { declarationIn, type ElementType } from "../../schema/schema";
import { prefixDeclaredBy } from "../../tree/namespaces";
import { Flag, Kind } from "../../tree/rows";
import { attributeRemoval, renameEdits, tagsOf } from "../../tree/written";
import type { Advisor, ChildRun, Explained } from "../../validator/advisor";
import type { Point } from "../../validator/matcher";
import { Aligner, type RepairPath } from "./content/align";
import { Candidates } from "./content/candidates";
import type { ContentChange } from "./content/changes";
import { explain, explainOrder } from "./content/explain";
import { renameFixes } from "./content/fixes";
import { isPlainerThanSorting, sortedByModel } from "./content/sort";
import { FixContext } from "./context";
import { isEvidentValue } from "./evidence";

/** The search costs at least this much for each child. */
const CHILD_COST = 12;
/**
 * A repair of up to this many children is reused for elements with the same children, as a program repeats its faults.
 */
const MAX_KEPT_CHILDREN = 64;
/**
 * These changes depend on what a child holds, and not on its name alone, so a repair with one of them is not reused.
 */
const DEPEND_ON_CONTENT: readonly ContentChange["kind"][] = ["delete", "replace", "unwrap"];
/** An attribute is renamed only in a tag with up to this many, as each of the others has to be examined. */
const MAX_ATTRIBUTES = 100;
/** A diagnostic has a bounded size, so no fix writes a longer value. */
const LONGEST_VALUE = 1000;

/** Finds the fixes for the validity faults of one document. */
export class FixAdvisor extends FixContext implements Advisor {
  /** Finished repairs, by the type of an element, and then by the names of its children. */
  readonly #kept = new Map<ElementType, Map<string, readonly RepairPath[]>>();

  explainContent(run: ChildRun): Explained {
    const { report } = this;
    const { element, type, children, start, stop } = run;
    const matcher = this.matchers.of(type);
    if (this.matchers.meter.isSpent || children.length > this.effort / CHILD_COST)
      return { at: 0, state: start, isComplete: false };
    this.usage.advance(this.table.count);
    const candidates = new Candidates(this, run);
    const aligner = new Aligner(candidates);

    let done: Point = { at: 0, state: matcher.adopt(start) };
    const isWhole = stop === null && done.state === matcher.start;
    const key = isWhole && children.length <= MAX_KEPT_CHILDREN ? children.map((child) => child.name).join() : null;
    const kept = key === null ? undefined : this.#kept.get(type)?.get(key);
    const sorted = isWhole && kept === undefined ? sortedByModel(candidates) : null;
    // Steps are reported as they are found, unless sorting may explain the children better.
    const found = sorted === null ? kept : [...aligner.align(done.state)];
    if (sorted !== null && !(aligner.isComplete && isPlainerThanSorting(found ?? [], children))) {
      if (report.hasRoomFor(children[0].row)) explainOrder(candidates, sorted);
      return { ...done, isComplete: true };
    }
    const steps: RepairPath[] = [];
    for (const step of found ?? aligner.align(done.state)) {
      const row = children.at(step.change.at)?.row ?? element;
      if (report.isFullAt(children.at(step.from.at)?.row ?? element))
        return { at: Infinity, state: matcher.anywhere, isComplete: true };
      if (step.from.at >= (stop ?? Infinity)) return { ...done, isComplete: true };
      if (report.hasRoomFor(row)) explain(candidates, step);
      if (key !== null) steps.push(step);
      done = step.to;
    }
    if (kept === undefined && !aligner.isComplete)
      return { at: done.at, state: done.at === 0 ? start : matcher.anywhere, isComplete: false };
    if (key !== null && !steps.some(({ change }) => DEPEND_ON_CONTENT.includes(change.kind)))
      this.#kept.set(type, (this.#kept.get(type) ?? new Map<string, readonly RepairPath[]>()).set(key, steps));
    return { ...done, isComplete: true };
  }

  elementFixes(element: number, miss: NearMiss | null): DraftFix[] {
    if (miss?.names.length !== 1) return [];
    const [name] = miss.names;
    const parent = this.table.parent(element);
    const fits = this.fits(element, this.types.ofChild(parent, name));
    // If the parent has a model, the suggested name did not come from that model, and may not fit it.
    const isFree = this.table.kind(parent) !== Kind.Element || !this.matchers.of(this.types.of(parent)).isStrict;
    return renameFixes(this.report.tree, element, name, fits && isFree && this.isEvident(element, miss));
  }

  attributeFixes(attribute: number, miss: NearMiss | null): DraftFix[] {
    const { table } = this;
    if (table.hasFlag(attribute, Flag.FromEntity)) return [];
    if (miss === null) return [fix("lossy", "remove it", attributeRemoval(table, attribute))];
    const [name, declaration] = [bareName(miss.names[0]), declarationIn(miss.names[0])];
    if (miss.names.length > 1 || this.#isTaken(attribute, name)) return [];
    const isCertain = declaration === "" && prefixDeclaredBy(name) === null && this.isEvident(attribute, miss);
    const edits = renameEdits(table, attribute, `${declaration} ${name}`.trimStart());
    return edits === null ? [] : [fix(evidentIf(isCertain), `rename it to ${quote(name)}`, ...edits)];
  }

  valueFixes({ source, start, end }: Span, wrong: string, miss: NearMiss | null): DraftFix[] {
    const first = source.slice(start, end).search(/["']/) + 1;
    return first === 0 ? [] : fixesInValue({ source, start: start + first, end: end - 1 }, wrong, miss);
  }

  textFixes(row: number, wrong: string, miss: NearMiss | null): DraftFix[] {
    const { table } = this;
    const isWritten =
      table.isText(row) && tagsOf(table, table.parent(row)) !== null && !table.hasFlag(row, Flag.FromEntity);
    return isWritten ? fixesInValue(table.span(row), wrong, miss) : [];
  }

  emptyingFixes(element: number): DraftFix[] {
    const tags = tagsOf(this.table, element);
    if (tags === null || tags.end === null) return [];
    const { start, end } = tags;
    const isBlank = spaceBefore(end.source.text, end.start) === start.end;
    const title = isBlank ? "write it as an empty-element tag" : "remove what it holds";
    const partsWords = [start.start - 1, end.end].every((at) => /[^\s<>]/.test(end.source.text.charAt(at)));
    return [fix(isBlank ? evidentIf(!partsWords) : "lossy", title, replacement(start.end - ">".length, end.end, "/>"))];
  }

  /**
   * Whether the element has an attribute of this name, or another undeclared attribute that may be meant for that name.
   */
  #isTaken(attribute: number, name: string): boolean {
    const { table } = this;
    const element = table.parent(attribute);
    for (let row = element + 1; row < table.count && table.kind(row) === Kind.Attribute; row++) {
      const other = table.name(row);
      if (other === name || row - element > MAX_ATTRIBUTES) return true;
      const isRival = row !== attribute && !this.types.of(element).attributes.byName.has(other);
      if (isRival && listedDistance(other, name) < Infinity) return true;
    }
    return false;
  }
}

/** `wrong` is the whole value that is written at the span, or one of its items. */
function fixesInValue({ source, start, end }: Span, wrong: string, miss: NearMiss | null): DraftFix[] {
  if (miss?.names.length !== 1) return [];
  const [value] = miss.names;
  const spaced = source.slice(start, end).replace(/[\t\r\n]/g, " ");
  const escaped = (text: string): string =>
    text.replace(/[&<"'\t\r\n]|(?<=\]\])>/g, (character) => `&#${character.charCodeAt(0)};`);
  const index = ` ${spaced} `.indexOf(` ${wrong} `);
  // The white space in the source differs from that of the value if it is collapsed, or if it has CR LF.
  const isWhole = (index < 0 || wrong !== wrong.trim()) && collapsed(spaced) === collapsed(wrong);
  if ((index < 0 && !isWhole) || value.length > LONGEST_VALUE) return [];
  const edit = isWhole
    ? replacement(start, end, escaped(value))
    : replacement(start + index, start + index + wrong.length, escaped(value));
  const confidence = miss.distance === Infinity ? "lossy" : evidentIf(isEvidentValue(wrong, miss));
  return [fix(confidence, `write ${quote(value)}`, edit)];
}

function collapsed(text: string): string {
  return text.trim().replace(/\s+/g, " ");
}

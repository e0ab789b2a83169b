import { type DraftFix, evidentIf, fix } from "../../base/diagnostics/fix";
import { deletion, replacement } from "../../base/text/edits";
import { spaceBefore } from "../../base/text/layout";
import type { Span } from "../../base/text/source";
import { listedDistance, type NearMiss } from "../../base/text/suggest";
import { quote } from "../../base/text/wording";
import { Per } from "../../base/text/work";
import { Namespaces, prefixDeclaredBy, prefixOf } from "../../tree/namespaces";
import { Flag, Kind } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Advisor, Part, Progress } from "../../validator/advisor";
import { Meter } from "../../validator/dfa";
import type { Report } from "../../validator/report";
import { Aligner, type Path } from "./content/align";
import { Candidates, Memo } from "./content/candidates";
import type { Change, Point } from "./content/changes";
import { Costs, fitsName } from "./content/costs";
import { explain } from "./content/explain";
import { renameFixes } from "./content/fixes";
import { isEvidentName, isEvidentValue } from "./evidence";
import { Models } from "./models";
import { Usage } from "./usage";
import { tagsOf } from "./written";

/** The search for repairs may take as long as this many transitions, and one more for each character of the document. */
const EFFORT = 2_000_000;
/** Each child takes at least this much of that. */
const CHILD_COST = 12;
/** The repair of up to this many children is kept for other elements with the same, as a program repeats its faults. */
const MAX_KEPT_CHILDREN = 64;
/** These changes are chosen for what a child holds, and not by its name alone. */
const DEPEND_ON_CONTENT: readonly Change["kind"][] = ["delete", "replace", "unwrap"];
/** An attribute is renamed only among this many, as each of the others has to be looked at. */
const MAX_ATTRIBUTES = 100;
/** A diagnostic has a bounded size, so no fix writes a longer value. */
const LONGEST_VALUE = 1000;
const ALL_DONE: Progress = { at: Infinity, state: null, isComplete: true };

export function advise(report: Report): Advisor {
  return new Repairs(report);
}

/** The repairs for the validity faults of one document. */
class Repairs implements Advisor {
  readonly #table: NodeTable;
  readonly #models: Models;
  readonly #usage: Usage;
  readonly #mostChildren: number;
  readonly #memo = new Memo();
  /** By the names of an element and its children. */
  readonly #kept = new Map<string, readonly Path[]>();
  #namespaces: Namespaces | null = null;
  #names: ReadonlySet<string> | null = null;

  constructor(private readonly report: Report) {
    const { table, compiled } = report;
    this.#table = table;
    const effort = EFFORT + table.sources.document.length;
    this.#models = new Models(compiled, new Meter(effort, report.setup.work, Per.SearchStep));
    this.#mostChildren = effort / CHILD_COST;
    this.#usage = new Usage(table);
  }

  explainContent(element: number, { children, start, stop }: Part): Progress {
    const { report } = this;
    const [table, models] = [this.#table, this.#models];
    const model = models.of(table.name(element));
    const { declaration } = model;
    if (declaration === undefined || models.meter.isSpent || children.length > this.#mostChildren)
      return { at: 0, state: start, isComplete: false };
    const candidates = new Candidates(model, children, table, models, report.speller, this.#memo, stop !== null);
    const usage = this.#usage.advance(table.count);
    const costs = new Costs(declaration.name, candidates, table, models, usage);
    const costOf = (change: Change, from: Point): number => costs.of(change, from);
    const aligner = new Aligner(candidates, costOf, models.meter);
    const content = { element, declaration, candidates, models, usage, report, isEvident: this.#isEvident };

    let done: Point = { at: 0, state: model.adopt(start) };
    const isWhole = stop === null && done.state === model.start && children.length <= MAX_KEPT_CHILDREN;
    const key = isWhole ? [declaration, ...children].map(({ name }) => name).join() : null;
    const kept = key === null ? undefined : this.#kept.get(key);
    const steps: Path[] = [];
    for (const step of kept ?? aligner.align(done.state)) {
      const row = children.at(step.change.at)?.row ?? element;
      if (report.isFullAt(children.at(step.from.at)?.row ?? element)) return ALL_DONE;
      if (step.from.at >= (stop ?? Infinity)) return { ...done, isComplete: true };
      if (report.hasRoomFor(row)) explain(content, step);
      if (key !== null) steps.push(step);
      done = step.to;
    }
    if (kept === undefined && !aligner.isComplete)
      return { at: done.at, state: done.at === 0 ? start : null, isComplete: false };
    if (key !== null && !steps.some(({ change }: Path): boolean => DEPEND_ON_CONTENT.includes(change.kind)))
      this.#kept.set(key, steps);
    return { ...done, isComplete: true };
  }

  elementFixes(element: number, miss: NearMiss | null): DraftFix[] {
    if (miss?.names.length !== 1) return [];
    const [name] = miss.names;
    const fits = fitsName(this.#table, this.#models, element, name);
    // Where the parent has a model, the name did not come from it.
    const parent = this.#table.parent(element);
    const isFree = this.#table.kind(parent) !== Kind.Element || !this.#models.of(this.#table.name(parent)).isStrict;
    return renameFixes(this.#table, element, name, fits && isFree && this.#isEvident(element, miss));
  }

  attributeFixes(attribute: number, miss: NearMiss | null): DraftFix[] {
    const table = this.#table;
    if (table.has(attribute, Flag.FromEntity)) return [];
    const { source, start, end } = table.span(attribute);
    const written = table.name(attribute);
    if (miss === null) return [fix("lossy", "remove it", deletion(spaceBefore(source.text, start), end))];
    const [name] = miss.names;
    if (miss.names.length > 1 || this.#isTaken(attribute, name)) return [];
    const isCertain = prefixDeclaredBy(name) === null && this.#isEvident(attribute, miss);
    return [fix(evidentIf(isCertain), `rename it to ${quote(name)}`, replacement(start, start + written.length, name))];
  }

  valueFixes({ source, start, end }: Span, wrong: string, miss: NearMiss | null): DraftFix[] {
    if (miss?.names.length !== 1) return [];
    const written = source.slice(start, end);
    const first = written.search(/["']/) + 1;
    const index = ` ${written.slice(first, -1).replace(/[\t\r\n]/g, " ")} `.indexOf(` ${wrong} `);
    const [value] = miss.names;
    if (first === 0 || index < 0 || value.length > LONGEST_VALUE) return [];
    const text = value.replace(/[&<"'\t\r\n]/g, (character: string): string => `&#${character.charCodeAt(0)};`);
    const edit = replacement(start + first + index, start + first + index + wrong.length, text);
    return [
      fix(miss.distance === Infinity ? "lossy" : evidentIf(isEvidentValue(wrong, miss)), `write ${quote(value)}`, edit),
    ];
  }

  emptyingFixes(element: number): DraftFix[] {
    const tags = tagsOf(this.#table, element);
    if (tags === null || tags.end === null) return [];
    const { start, end } = tags;
    const isBlank = spaceBefore(end.source.text, end.start) === start.end;
    const title = isBlank ? "write it as an empty-element tag" : "remove what it holds";
    const partsWords = [start.start - 1, end.end].every((at: number): boolean =>
      /[^\s<>]/.test(end.source.text.charAt(at)),
    );
    return [fix(isBlank ? evidentIf(!partsWords) : "lossy", title, replacement(start.end - ">".length, end.end, "/>"))];
  }

  /** Whether the element has an attribute of this name, or another undeclared one that may be meant for it. */
  #isTaken(attribute: number, name: string): boolean {
    const table = this.#table;
    const element = table.parent(attribute);
    for (let row = element + 1; row < table.count && table.kind(row) === Kind.Attribute; row++) {
      const other = table.name(row);
      if (other === name || row - element > MAX_ATTRIBUTES) return true;
      const isRival = row !== attribute && this.#models.attribute(table.name(element), other) === undefined;
      if (isRival && listedDistance(other, name) < Infinity) return true;
    }
    return false;
  }

  /** Whether the name of a row is evidently meant to be the near one, whose prefix has to be bound there. */
  readonly #isEvident = (row: number, miss: NearMiss | null): boolean => {
    const isUsed = (name: string): boolean => (this.#names ??= new Set(this.#table.names)).has(name);
    if (miss === null || !isEvidentName(this.#table.name(row), miss, isUsed)) return false;
    const prefix = prefixOf(miss.names[0]);
    if (prefix === "") return true;
    this.#namespaces ??= new Namespaces(this.report.tree).advance(this.#table.count);
    return this.#namespaces.lookup(prefix, row) !== null;
  };
}

import type { NearMiss } from "../../base/messages/spelling";
import { bareName } from "../../base/messages/wording";
import { Per } from "../../base/work-budget";
import { Meter } from "../../schema/meter";
import type { ElementType, State } from "../../schema/schema";
import { Namespaces, prefixOf } from "../../tree/namespaces";
import { Kind } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import { ElementTypes } from "../../validator/element-types";
import { Matchers } from "../../validator/matcher";
import type { Report } from "../../validator/report";
import { isEvidentName } from "./evidence";
import { Usage } from "./usage";

/** The search for repairs may cost this many transitions, and one more for each character of the document. */
const EFFORT = 2_000_000;

/** What all searches for fixes in one document share. A cut of a stream starts a new one. */
export class FixContext {
  readonly table: NodeTable;
  readonly effort: number;
  readonly matchers: Matchers;
  readonly types: ElementTypes;
  readonly usage: Usage;
  /** Answers that hold for every element: by a state of a model, and then by the name of a child. */
  readonly misses = new Map<State, Map<string, NearMiss | null>>();
  readonly wrappers = new Map<State, Map<string, (readonly string[])[]>>();
  #namespaces: Namespaces | null = null;
  #names: ReadonlySet<string> | null = null;

  constructor(readonly report: Report) {
    const { table, schema, setup } = report;
    this.table = table;
    this.effort = EFFORT + table.sources.document.length;
    this.matchers = new Matchers(schema, new Meter(this.effort, setup.work, Per.SearchStep));
    this.types = new ElementTypes({ table }, schema);
    this.usage = new Usage(table);
  }

  /** Whether an element's own content and attributes would be right for this type. */
  fits(element: number, type: ElementType): boolean {
    const { table } = this;
    for (let row = element + 1; row < table.count && table.kind(row) === Kind.Attribute; row++)
      if (!type.attributes.byName.has(table.name(row))) return false;
    return this.matchers.of(type).countMisfits(this.report.childrenOf(element)) === 0;
  }

  /**
   * Whether the name in a row is evidently a slip for the near miss. A prefix of the new name has to be bound there.
   */
  isEvident(row: number, miss: NearMiss | null): boolean {
    const { table } = this;
    const isUsed = (name: string): boolean => (this.#names ??= new Set(table.names)).has(name);
    if (miss === null) return false;
    const names = miss.names.map(bareName);
    if (!isEvidentName(table.name(row), { ...miss, names }, isUsed)) return false;
    const prefix = prefixOf(names[0]);
    if (prefix === "") return true;
    this.#namespaces ??= new Namespaces(this.report.tree).advance(table.count);
    return this.#namespaces.lookup(prefix, row) !== null;
  }
}

import type { Source, Span } from "../../base/text/source";
import { NO_SCHEMA, type Schema } from "../../schema/schema";
import { AttributeFlag, Flag, Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import { ElementTypes } from "../../validator/element-types";

// Each of these finds the IDs in a value, with or without its quotes.
const TOKENS = /[^\s"']+/g;
/** BPMN refers to an ID by a qualified name. */
const LOCAL_NAMES = /[^\s"':]+(?=[\s"']|$)/g;
/** XHTML, SVG and DITA link by "#id", and SVG by url(#id). The DTD cannot say so, but a rename must not miss them. */
const LINK = /(?<=^\s*["']?#|url\(["']?#)[^\s"')/]+/g;
/** Like `LINK`, for an attribute that is not known to hold a link, where "#fff" is a colour. */
const MAYBE_LINK = /(?<=^\s*["']?#(?![\dA-Fa-f]{3,8}\s*["']?$)|url\(["']?#)[^\s"')/]+/g;

/** An attribute or the text of an element that is an ID, or refers to some. */
interface IdValue {
  readonly table: NodeTable;
  readonly row: number;
  readonly isReference: boolean;
  readonly pattern: RegExp;
  readonly names: readonly string[];
}

/** One place where an ID is defined or referred to. */
interface IdOccurrence {
  readonly name: string;
  readonly element: number;
  readonly isReference: boolean;
  /**
   * Whether the span is the name itself. If an entity or a character reference spells it, it is the whole attribute or
   * text.
   */
  readonly isLiteral: boolean;
  readonly span: Span;
}

/** The ID that is written at a place, as a definition or as a reference. */
interface IdAtOffset {
  readonly chosen: IdOccurrence;
  /** All its occurrences, in document order. Those in a part that is included twice are listed once. */
  readonly all: readonly IdOccurrence[];
  /** The first definition, to which references lead. */
  readonly target?: IdOccurrence;
}

/** The IDs of a document and the references to them, found on first need. */
export class IdIndex {
  #values: IdValue[] | null = null;

  constructor(
    private readonly tree: Tree | null,
    private readonly schema: Schema,
  ) {}

  /** For each ID, the name of its element. */
  elements(): Map<string, string> {
    const elements = new Map<string, string>();
    for (const { table, row, isReference, names } of this.#all())
      if (!isReference && names.length === 1 && !elements.has(names[0]))
        elements.set(names[0], table.name(table.parent(row)));
    return elements;
  }

  at({ url }: Source, offset: number): IdAtOffset | null {
    const has = ({ source, start, end }: Span): boolean => source.url === url && start <= offset && offset <= end;
    const value = this.#all().find(({ table, row }) => has(table.span(row)));
    const chosen = value && occurrencesIn(value).find(({ span }) => has(span));
    if (chosen === undefined) return null;
    const byPlace = new Map<string, IdOccurrence>();
    for (const other of this.#all().filter(({ names }) => names.includes(chosen.name)))
      for (const each of occurrencesIn(other))
        if (each.name === chosen.name) byPlace.set(`${each.span.start} ${each.span.source.url ?? ""}`, each);
    const all = [...byPlace.values()];
    return { chosen, all, target: all.find(({ isReference }) => !isReference) };
  }

  #all(): IdValue[] {
    const { tree, schema } = this;
    return (this.#values ??= tree === null || schema === NO_SCHEMA ? [] : idValuesOf(tree, schema));
  }
}

function idValuesOf(tree: Tree, schema: Schema): IdValue[] {
  const { table } = tree;
  const types = new ElementTypes(tree, schema);
  const values: IdValue[] = [];
  for (let row = Row.Document + 1; row < table.count; row++) {
    const isAttribute = table.kind(row) === Kind.Attribute;
    if (isAttribute ? table.hasFlag(row, AttributeFlag.Added) : !schema.hasLocalTypes || !table.isText(row)) continue;
    const element = types.of(table.parent(row));
    const type = isAttribute ? element.attributes.byName.get(table.name(row))?.type : element.text;
    const role = type?.role;
    const link = !isAttribute ? null : /(ref|usemap)$/.test(table.name(row)) ? LINK : MAYBE_LINK;
    const pattern = role === "id" || role === "idref" ? TOKENS : type?.mayRefer === true ? LOCAL_NAMES : link;
    const names = pattern && table.value(row).match(pattern);
    if (pattern !== null && names !== null) values.push({ table, row, isReference: role !== "id", pattern, names });
  }
  return values;
}

function occurrencesIn({ table, row, isReference, pattern, names }: IdValue): IdOccurrence[] {
  const whole = table.span(row);
  const { source, start, end } = whole;
  const written = source.slice(start, end);
  const value = table.isText(row) ? 0 : written.indexOf("=") + 1;
  const matches = table.hasFlag(row, Flag.FromEntity) ? [] : [...written.slice(value).matchAll(pattern)];
  const isLiteral = matches.length === names.length && names.every((name, i) => matches[i][0] === name);
  return names.map((name, i) => {
    const at = isLiteral ? start + value + matches[i].index : 0;
    const span = isLiteral ? { source, start: at, end: at + name.length } : whole;
    return { name, element: table.parent(row), isReference, isLiteral, span };
  });
}

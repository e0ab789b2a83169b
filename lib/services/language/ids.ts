import type { Span } from "../../base/text/source";
import { NO_SCHEMA, type SimpleType } from "../../schema/schema";
import { AttributeFlag, Flag, Kind, Row } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import { ElementTypes } from "../../validator/element-types";
import type { ParsedFile } from "./file";

// Each of these finds the IDs in a value, with or without its quotes.
const TOKENS = /[^\s"']+/g;
/** XHTML, SVG and DITA link by "#id", and SVG by url(#id). The DTD cannot say so, but a rename must not miss them. */
const LINK = /(?<=^\s*["']?#|url\(["']?#)[^\s"')/]+/g;
/** Like `LINK`, for an attribute that is not known to hold a link, where "#fff" is a colour. */
const MAYBE_LINK = /(?<=^\s*["']?#(?![\dA-Fa-f]{3,8}\s*["']?$)|url\(["']?#)[^\s"')/]+/g;

/** An attribute that is an ID, or refers to some. */
interface IdAttribute {
  readonly row: number;
  readonly isReference: boolean;
  readonly pattern: RegExp;
  readonly names: readonly string[];
}

/** One place where an ID is defined or referred to. */
export interface IdOccurrence {
  readonly name: string;
  readonly element: number;
  readonly isReference: boolean;
  /**
   * Whether the span is the name itself. If an entity or a character reference spells it, it is the whole attribute.
   */
  readonly isLiteral: boolean;
  readonly span: Span;
}

/** The IDs of a document and the references to them, found on first need. */
export class IdIndex {
  #attributes: IdAttribute[] | null = null;

  constructor(private readonly file: ParsedFile) {}

  /** For each ID, the name of its element. */
  elements(): Map<string, string> {
    const table = this.file.tree?.table;
    const elements = new Map<string, string>();
    for (const { row, isReference, names } of this.#all())
      if (table !== undefined && !isReference && names.length === 1 && !elements.has(names[0]))
        elements.set(names[0], table.name(table.parent(row)));
    return elements;
  }

  /** The occurrence that is written at an offset of the file. */
  at(offset: number): IdOccurrence | null {
    const { tree, source } = this.file;
    const has = (span: Span): boolean => span.source.url === source.url && span.start <= offset && offset <= span.end;
    const attribute = this.#all().find(({ row }) => tree !== null && has(tree.table.span(row)));
    if (tree === null || attribute === undefined) return null;
    return occurrencesIn(tree.table, attribute).find(({ span }) => has(span)) ?? null;
  }

  /** All occurrences of an ID, in document order. Those in a part that is included twice are listed once. */
  named(name: string): IdOccurrence[] {
    const table = this.file.tree?.table;
    const byPlace = new Map<string, IdOccurrence>();
    for (const attribute of this.#all()) {
      if (table === undefined || !attribute.names.includes(name)) continue;
      for (const each of occurrencesIn(table, attribute))
        if (each.name === name) byPlace.set(`${each.span.start} ${each.span.source.url ?? ""}`, each);
    }
    return [...byPlace.values()];
  }

  #all(): IdAttribute[] {
    const { tree, schema } = this.file;
    if (this.#attributes !== null || tree === null || schema === NO_SCHEMA) return this.#attributes ?? [];
    const { table } = tree;
    const types = new ElementTypes(tree, schema);
    const attributes: IdAttribute[] = [];
    for (let row = Row.Document + 1; row < table.count; row++) {
      if (table.kind(row) !== Kind.Attribute || table.hasFlag(row, AttributeFlag.Added)) continue;
      const role = types.of(table.parent(row)).attributes.byName.get(table.name(row))?.type.role ?? null;
      const pattern = patternFor(table.name(row), role);
      const names = table.value(row).match(pattern);
      if (names !== null) attributes.push({ row, isReference: role !== "id", pattern, names });
    }
    return (this.#attributes = attributes);
  }
}

function patternFor(name: string, role: SimpleType["role"]): RegExp {
  if (role === "id" || role === "idref") return TOKENS;
  return /(ref|usemap)$/.test(name) ? LINK : MAYBE_LINK;
}

function occurrencesIn(table: NodeTable, { row, isReference, pattern, names }: IdAttribute): IdOccurrence[] {
  const whole = table.span(row);
  const { source, start, end } = whole;
  const written = source.slice(start, end);
  const value = written.indexOf("=") + 1;
  const matches = table.hasFlag(row, Flag.FromEntity) ? [] : [...written.slice(value).matchAll(pattern)];
  const isLiteral = matches.length === names.length && names.every((name, i) => matches[i][0] === name);
  return names.map((name, i): IdOccurrence => {
    const at = isLiteral ? start + value + matches[i].index : 0;
    const span = isLiteral ? { source, start: at, end: at + name.length } : whole;
    return { name, element: table.parent(row), isReference, isLiteral, span };
  });
}

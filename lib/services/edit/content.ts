import { fail } from "../../base/diagnostics/finding";
import { NOT_CHAR } from "../../base/characters/characters";
import { escapeText } from "../../base/characters/escape";
import { Source, type Span } from "../../base/text/source";
import { describeCharacter } from "../../base/text/wording";
import { declarationOf } from "../../tree/namespaces";
import { type BaseNode, isNode, ROW, storeOf } from "../../tree/nodes/base";
import { Flag, Kind } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import { copyOf, defaultOf, type Destination, NOWHERE } from "./copy";
import { joinContent } from "./join";
import type { Markup } from "./types";

/**
 * One node of new content. `misc` is a comment or an instruction, `reference` is one to an entity that stands apart from
 * text, and `space` is white space that may be only layout.
 */
export interface Item {
  readonly kind: "element" | "misc" | "reference" | "text" | "space";
  readonly parts: readonly Part[];
}

/** Markup as it is written, a node to copy, or content in an element of a template. The last two wait for their place. */
export type Part = string | BaseNode | Inner;

export interface Inner {
  readonly items: NestedItems;
  /** The elements of the template around it, the innermost first. */
  readonly ancestors: readonly Ancestor[];
}

export interface Ancestor {
  readonly name: string;
  /** The namespaces that its tag declares, by prefix. */
  readonly bindings: ReadonlyMap<string, string>;
}

/** Markup holds other markup as it is, so that to add to it in a loop does not copy it each time. */
export type NestedItems = readonly (Item | NestedItems)[];

let itemsIn: (markup: ParsedMarkup) => NestedItems;

export class ParsedMarkup implements Markup {
  readonly #items: NestedItems;

  constructor(items: NestedItems) {
    this.#items = items;
  }

  static {
    itemsIn = (markup: ParsedMarkup): NestedItems => markup.#items;
  }

  get [Symbol.toStringTag](): "Markup" {
    return "Markup";
  }

  toString(): string {
    return writeItems(this.#items, NOWHERE);
  }
}

/** Checks what a caller gave as content. A bad character is reported at `place`, or else in its own string. */
export function itemsOf(content: unknown, place?: () => Span): NestedItems {
  const items: (Item | NestedItems)[] = [];
  for (const each of Array.isArray(content) ? (content.flat(Infinity) as unknown[]) : [content]) {
    if (each instanceof ParsedMarkup) {
      items.push(itemsIn(each));
    } else if (isNode(each)) {
      items.push(itemOfNode(each));
    } else {
      const text = textOf(
        each,
        "content must be a string, a number, a node, the result of xml, or an array of these",
        place,
      );
      if (text !== "") items.push({ kind: "text", parts: [escapeText(text)] });
    }
  }
  return items;
}

export function flatten(nested: NestedItems): Item[] {
  const items: Item[] = [];
  const pending: (Item | NestedItems)[] = [nested];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if ("kind" in next) items.push(next);
    else for (let i = next.length - 1; i >= 0; i--) pending.push(next[i]);
  }
  return items;
}

/** The text of a string or a number. For anything else, the error starts with `requirement`. */
export function textOf(value: unknown, requirement: string, place?: () => Span): string {
  if (typeof value === "number" || typeof value === "bigint") return String(value);
  if (typeof value !== "string") throw new TypeError(`${requirement}, but it is ${typeName(value)}`);
  const bad = value.search(NOT_CHAR);
  if (bad < 0) return value;
  return fail({
    code: "invalid-character",
    message: `the new text has the character ${describeCharacter(value.charCodeAt(bad))}, which is not allowed in XML; remove it`,
    span: place?.() ?? { source: new Source(value, null), start: bad, end: bad + 1 },
  });
}

export function kindOf(table: NodeTable, row: number): Item["kind"] {
  const kind = table.kind(row);
  if (kind === Kind.Element) return "element";
  if (kind === Kind.Comment || kind === Kind.Instruction) return "misc";
  if (kind === Kind.EntityReference) return "reference";
  return kind === Kind.Text && table.has(row, Flag.Blank) ? "space" : "text";
}

function itemOfNode(node: BaseNode): Item {
  if (node.nodeType === Kind.Document) throw new TypeError("a document cannot be content; pass its documentElement");
  if (node.nodeType === Kind.Attribute) throw new TypeError("an attribute cannot be content; pass its value");
  if (node.nodeType === Kind.Doctype) throw new TypeError("a DOCTYPE cannot be content");
  return { kind: kindOf(storeOf(node).table, node[ROW]), parts: [node] };
}

/** `onCopy` is told of each node among the items. */
export function writeItems(items: NestedItems, destination: Destination, onCopy?: (node: BaseNode) => void): string {
  const pieces: string[] = [];
  const pending: [Part, Destination][] = [[{ items, ancestors: [] }, destination]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [part, outer] = next;
    if (typeof part === "string") {
      pieces.push(part);
    } else if (isNode(part)) {
      onCopy?.(part);
      pieces.push(copyOf(part, outer));
    } else {
      const inner = within(outer, part.ancestors);
      for (const { parts } of flatten(part.items).reverse())
        for (const each of parts.toReversed()) pending.push([each, inner]);
    }
  }
  return joinContent(pieces);
}

function within(outer: Destination, ancestors: readonly Ancestor[]): Destination {
  if (ancestors.length === 0) return outer;
  const scope = (prefix: string): string => {
    for (const { name, bindings } of ancestors) {
      const uri = bindings.get(prefix) ?? defaultOf(outer.dtd, name, declarationOf(prefix));
      if (uri !== null) return uri;
    }
    return outer.scope(prefix);
  };
  return { ...outer, scope };
}

/** What a wrong argument is. */
export function typeName(value: unknown): string {
  if (isNode(value)) return `the node ${value.nodeName}`;
  if (value instanceof ParsedMarkup) return "markup";
  if (value === null || value === undefined) return String(value);
  return Array.isArray(value) ? "an array" : `of the type ${typeof value}`;
}

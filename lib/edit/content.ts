import { fail } from "../diagnostics/finding";
import { escapeText } from "../input/escape";
import { EMPTY_SCOPE, type Scope } from "../serializer/inherited";
import { Source, type Span } from "../text/source";
import { describeCharacter } from "../text/wording";
import { type BaseNode, isNode, ROW, storeOf } from "../tree/nodes/base";
import { Flag, Kind } from "../tree/rows";
import type { NodeTable } from "../tree/table";
import type { Tree } from "../tree/tree";
import { copyOf } from "./copy";
import { joinContent } from "./join";
import type { Markup } from "./types";

/** One node of new content. `misc` is a comment or an instruction, and `space` is white space that may be only layout. */
export interface Item {
  readonly kind: "element" | "misc" | "text" | "space";
  readonly parts: readonly Part[];
}

/** Markup as it is written, a node to copy, or content in an element of a template. The last two wait for their place. */
export type Part = string | BaseNode | Inner;

export interface Inner {
  readonly items: readonly Item[];
  /** The namespaces that the template declares around it. */
  readonly bindings: ReadonlyMap<string, string>;
}

const NOT_CHAR = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

let itemsIn: (markup: ParsedMarkup) => readonly Item[];

export class ParsedMarkup implements Markup {
  readonly #items: readonly Item[];

  constructor(items: readonly Item[]) {
    this.#items = items;
  }

  static {
    itemsIn = (markup: ParsedMarkup): readonly Item[] => markup.#items;
  }

  get [Symbol.toStringTag](): "Markup" {
    return "Markup";
  }

  toString(): string {
    return writeItems(this.#items, null, EMPTY_SCOPE);
  }
}

/** Checks what a caller gave as content. A bad character is reported at `place`, or else in its own string. */
export function itemsOf(content: unknown, place?: () => Span): Item[] {
  const items: Item[] = [];
  for (const each of Array.isArray(content) ? (content.flat(Infinity) as unknown[]) : [content]) {
    if (each instanceof ParsedMarkup) {
      for (const item of itemsIn(each)) items.push(item);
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
  return kind === Kind.Text && table.has(row, Flag.Blank) ? "space" : "text";
}

function itemOfNode(node: BaseNode): Item {
  if (node.nodeType === Kind.Document) throw new TypeError("a document cannot be content; pass its documentElement");
  if (node.nodeType === Kind.Attribute) throw new TypeError("an attribute cannot be content; pass its value");
  if (node.nodeType === Kind.Doctype) throw new TypeError("a DOCTYPE cannot be content");
  return { kind: kindOf(storeOf(node).table, node[ROW]), parts: [node] };
}

/** The markup of content that is to stand in `target`, where `scope` holds. */
export function writeItems(items: readonly Item[], target: Tree | null, scope: Scope): string {
  const pieces: string[] = [];
  const pending: [Part, Scope][] = [[{ items, bindings: NO_BINDINGS }, scope]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [part, outer] = next;
    if (typeof part === "string") {
      pieces.push(part);
    } else if (isNode(part)) {
      pieces.push(copyOf(part, target, outer));
    } else {
      const inner = within(outer, part.bindings);
      for (const { parts } of part.items.toReversed())
        for (const each of parts.toReversed()) pending.push([each, inner]);
    }
  }
  return joinContent(pieces);
}

const NO_BINDINGS: ReadonlyMap<string, string> = new Map();

function within(outer: Scope, bindings: ReadonlyMap<string, string>): Scope {
  return bindings.size === 0 ? outer : (prefix: string): string => bindings.get(prefix) ?? outer(prefix);
}

/** What a wrong argument is. */
export function typeName(value: unknown): string {
  if (isNode(value)) return `the node ${value.nodeName}`;
  if (value instanceof ParsedMarkup) return "markup";
  if (value === null || value === undefined) return String(value);
  return Array.isArray(value) ? "an array" : `of the type ${typeof value}`;
}

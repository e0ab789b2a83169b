import { NOT_CHAR } from "../../base/characters/characters";
import { escapeText } from "../../base/characters/escape";
import { fail } from "../../base/diagnostics/finding";
import { describeCharacter } from "../../base/messages/wording";
import { Source, type Span } from "../../base/text/source";
import type { Declarations } from "../../schema/dtd/declarations";
import { type AttributeRef, attributesOf, defaultValueOf } from "../../tree/attributes";
import { declarationOf } from "../../tree/namespaces";
import { type BaseNode, isNode, ROW, storeOf } from "../../tree/nodes/base";
import { Flag, Kind } from "../../tree/rows";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import { EMPTY_SCOPE, inheritedDeclarations, type NamespaceScope } from "../serialize/inherited-namespaces";
import { attributesMarkup, TreeWriter } from "../serialize/tree-writer";
import { joinContent } from "./join";
import { rangeOf } from "./ranges";
import type { Markup } from "./types";

/**
 * One top-level node of new content. `misc` is a comment or a processing instruction, `reference` an unexpanded entity
 * reference, and `space` white space that may be only layout.
 */
export interface NewNode {
  readonly kind: "element" | "misc" | "reference" | "text" | "space";
  readonly fragments: readonly Fragment[];
}

export type NewNodes = readonly NewNode[];

/**
 * Literal markup, a node to copy, or a value inside an element of a template. The last two are written only once their
 * destination is known, because the namespace declarations that they need depend on it.
 */
type Fragment = string | BaseNode | Interpolation;

export interface Interpolation {
  readonly nodes: NewContent;
  /** The enclosing elements in the template, innermost first. */
  readonly ancestors: readonly TemplateAncestor[];
}

export interface TemplateAncestor {
  readonly name: string;
  /** The namespaces that the element declares, by prefix. */
  readonly bindings: ReadonlyMap<string, string>;
}

/** Nested, so that building up markup in a loop does not copy all earlier nodes each time. */
export type NewContent = readonly (NewNode | NewContent)[];

/** The place where new content will stand. */
interface Destination {
  /** Identifies the destination's document. */
  readonly table: NodeTable | null;
  readonly dtd: Declarations | null;
  readonly scope: NamespaceScope;
}

export const NO_DESTINATION: Destination = { table: null, dtd: null, scope: EMPTY_SCOPE };

let contentOfMarkup: (markup: ParsedMarkup) => NewContent;

export class ParsedMarkup implements Markup {
  readonly #nodes: NewContent;

  constructor(nodes: NewContent) {
    this.#nodes = nodes;
  }

  static {
    contentOfMarkup = (markup) => markup.#nodes;
  }

  get [Symbol.toStringTag](): "Markup" {
    return "Markup";
  }

  toString(): string {
    return writeContent(this.#nodes, NO_DESTINATION);
  }
}

/** Checks and converts a caller's content. An illegal character is reported at `errorSpan`, or else in its string. */
export function toNewContent(content: unknown, errorSpan?: () => Span): NewContent {
  const items: unknown[] = Array.isArray(content) ? content.flat(Infinity) : [content];
  return items.map((item) => {
    if (item instanceof ParsedMarkup) return contentOfMarkup(item);
    if (isNode(item)) return newNodeFrom(item);
    const text = checkText(
      item,
      "content must be a string, a number, a node, the result of xml, or an array of these",
      errorSpan,
    );
    return text === "" ? [] : { kind: "text", fragments: [escapeText(text)] };
  });
}

/** Uses its own stack, because markup may be nested to any depth. */
export function flatten(nested: NewContent): NewNode[] {
  const nodes: NewNode[] = [];
  const stack: (NewNode | NewContent)[] = [nested];
  for (let next = stack.pop(); next !== undefined; next = stack.pop()) {
    if ("kind" in next) nodes.push(next);
    else for (let i = next.length - 1; i >= 0; i--) stack.push(next[i]);
  }
  return nodes;
}

/** Converts a string or a number to legal XML text. For any other value, throws `requirement` as a `TypeError`. */
export function checkText(value: unknown, requirement: string, errorSpan?: () => Span): string {
  if (typeof value === "number" || typeof value === "bigint") return String(value);
  if (typeof value !== "string") throw new TypeError(`${requirement}, but it is ${describeArgument(value)}`);
  const bad = value.search(NOT_CHAR);
  if (bad < 0) return value;
  return fail({
    code: "invalid-character",
    message: `the new text has the character ${describeCharacter(value.charCodeAt(bad))}, which is not allowed in XML; remove it`,
    span: errorSpan?.() ?? { source: new Source(value, null), start: bad, end: bad + 1 },
  });
}

export function newNodeKindOf(table: NodeTable, row: number): NewNode["kind"] {
  const kind = table.kind(row);
  if (kind === Kind.Element) return "element";
  if (kind === Kind.Comment || kind === Kind.Instruction) return "misc";
  if (kind === Kind.EntityReference) return "reference";
  return kind === Kind.Text && table.hasFlag(row, Flag.Blank) ? "space" : "text";
}

function newNodeFrom(node: BaseNode): NewNode {
  if (node.nodeType === Kind.Document) throw new TypeError("a document cannot be content; pass its documentElement");
  if (node.nodeType === Kind.Attribute) throw new TypeError("an attribute cannot be content; pass its value");
  if (node.nodeType === Kind.Doctype) throw new TypeError("a DOCTYPE cannot be content");
  return { kind: newNodeKindOf(storeOf(node).table, node[ROW]), fragments: [node] };
}

/** Returns the markup of new content. `onCopy` is called for each node that is copied. */
export function writeContent(nodes: NewContent, destination: Destination, onCopy?: (node: BaseNode) => void): string {
  const pieces: string[] = [];
  const stack: [Fragment, Destination][] = [[{ nodes, ancestors: [] }, destination]];
  for (let next = stack.pop(); next !== undefined; next = stack.pop()) {
    const [fragment, outer] = next;
    if (typeof fragment === "string") {
      pieces.push(fragment);
    } else if (isNode(fragment)) {
      onCopy?.(fragment);
      pieces.push(copyOf(fragment, outer));
    } else {
      const inner = insideTemplate(outer, fragment.ancestors);
      for (const { fragments } of flatten(fragment.nodes).reverse())
        for (const each of fragments.toReversed()) stack.push([each, inner]);
    }
  }
  return joinContent(pieces);
}

/**
 * Returns the markup of a node for a new place. Within its own document, the node keeps its source text. In another
 * document, its entities are expanded, and the defaults that it would lose are written out.
 */
function copyOf(node: BaseNode, destination: Destination): string {
  const store = storeOf(node);
  const { tree, table, original } = store;
  const row = node[ROW];
  const declarations = inheritedDeclarations(store, row, destination.scope);
  const range = table === destination.table ? rangeOf(table, row) : null;
  if (range !== null && original !== null) {
    const { text } = original.source;
    const afterName = declarations.length === 0 ? range.start : table.tagName(row).end;
    return text.slice(range.start, afterName) + attributesMarkup(declarations) + text.slice(afterName, range.end);
  }
  const neededAttributes = (_: Tree, element: number): AttributeRef[] =>
    attributesOf(tree, element).filter(
      ({ name, defaultedBy }) =>
        defaultedBy === null || defaultedBy.defaultValue !== defaultValueOf(destination.dtd, table.name(element), name),
    );
  return new TreeWriter(tree, "plain", neededAttributes).write(row, declarations).toString();
}

/** Adds the namespace declarations of a template's elements to a destination. */
function insideTemplate(outer: Destination, ancestors: readonly TemplateAncestor[]): Destination {
  if (ancestors.length === 0) return outer;
  const scope = (prefix: string): string => {
    for (const { name, bindings } of ancestors) {
      const uri = bindings.get(prefix) ?? defaultValueOf(outer.dtd, name, declarationOf(prefix));
      if (uri !== null) return uri;
    }
    return outer.scope(prefix);
  };
  return { ...outer, scope };
}

/** Describes a wrong argument for an error message. */
export function describeArgument(value: unknown): string {
  if (isNode(value)) return `the node ${value.nodeName}`;
  if (value instanceof ParsedMarkup) return "markup";
  if (value === null || value === undefined) return String(value);
  return Array.isArray(value) ? "an array" : `of the type ${typeof value}`;
}

import { Kind } from "../rows";
import type { Attr, ChildNode, Node } from "../types";

export interface InspectOptions {
  readonly depth?: number | null;
}

export type Inspector = (value: unknown, options: InspectOptions) => string;

/** `JSON.stringify` recurses, so elements below this depth give their text in place of their children. */
const JSON_DEPTH = 500;

const TYPE_NAMES: Record<Node["nodeType"], string> = {
  1: "Element",
  2: "Attr",
  3: "Text",
  4: "CDATASection",
  5: "EntityReference",
  7: "ProcessingInstruction",
  8: "Comment",
  9: "Document",
  10: "DocumentType",
};

/** The key of an attribute's value or an element's text, with unexpanded references as they are written. */
export const SHOWN = Symbol("shown");

function shown(node: Node): string {
  return (node as unknown as { readonly [SHOWN]: string })[SHOWN];
}

/** What tells a node from others of its type, children aside. */
function fieldsOf(node: Node): object {
  switch (node.nodeType) {
    case Kind.Element: {
      const pairs = node.attributes.map((each: Attr): [string, string] => [each.name, shown(each)]);
      return { tagName: node.tagName, attributes: Object.fromEntries(pairs) };
    }
    case Kind.Attribute:
      return { name: node.name, value: shown(node), specified: node.specified };
    case Kind.Instruction:
      return { target: node.target, data: node.data };
    case Kind.Doctype:
      return { name: node.name, publicId: node.publicId, systemId: node.systemId, internalSubset: node.internalSubset };
    case Kind.EntityReference:
      return { name: node.nodeName };
    case Kind.Document:
      return {};
    default:
      return { data: node.data };
  }
}

export function toJson(node: Node, depth: number = 0): object {
  const fields = { type: TYPE_NAMES[node.nodeType], ...fieldsOf(node) };
  if (!("children" in node)) return fields;
  if (depth === JSON_DEPTH) return { ...fields, textContent: shown(node) };
  return { ...fields, childNodes: node.childNodes.map((child: ChildNode): object => toJson(child, depth + 1)) };
}

export function inspectNode(node: Node, depth: number | null, options: InspectOptions, inspect: Inspector): string {
  const levels = Math.min(depth ?? Infinity, JSON_DEPTH / 5);
  const type = TYPE_NAMES[node.nodeType];
  if (levels < 0) return `[${type} ${node.nodeName}]`;
  const fields = { ...fieldsOf(node), ...(node.firstChild !== null && { childNodes: node.childNodes }) };
  return `${type} ${inspect(fields, { ...options, depth: Math.max(levels, 1) })}`;
}

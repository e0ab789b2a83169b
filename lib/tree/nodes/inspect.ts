import { Kind } from "../rows";
import type { Node } from "../types";

// How nodes appear in `console.log` and `JSON.stringify`.

export interface InspectOptions {
  readonly depth?: number | null;
}

export type Inspector = (value: unknown, options: InspectOptions) => string;

/** `JSON.stringify` is recursive, so an element at this depth shows its text instead of its children. */
const MAX_JSON_DEPTH = 500;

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

/** The key of an attribute's value or an element's text for display, with unexpanded references as `&name;`. */
export const DISPLAY_TEXT = Symbol("shown");

function displayText(node: Node): string {
  return (node as unknown as { readonly [DISPLAY_TEXT]: string })[DISPLAY_TEXT];
}

/** Returns the fields to show for a node, other than its type and children. */
function fieldsOf(node: Node): object {
  switch (node.nodeType) {
    case Kind.Element: {
      const pairs = node.attributes.map((each): [string, string] => [each.name, displayText(each)]);
      return { tagName: node.tagName, attributes: Object.fromEntries(pairs) };
    }
    case Kind.Attribute:
      return { name: node.name, value: displayText(node), specified: node.specified };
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
  if (depth === MAX_JSON_DEPTH) return { ...fields, textContent: displayText(node) };
  return { ...fields, childNodes: node.childNodes.map((child) => toJson(child, depth + 1)) };
}

export function inspectNode(node: Node, depth: number | null, options: InspectOptions, inspect: Inspector): string {
  const levels = Math.min(depth ?? Infinity, MAX_JSON_DEPTH / 5);
  const type = TYPE_NAMES[node.nodeType];
  if (levels < 0) return `[${type} ${node.nodeName}]`;
  const fields = { ...fieldsOf(node), ...(node.firstChild !== null && { childNodes: node.childNodes }) };
  return `${type} ${inspect(fields, { ...options, depth: Math.max(levels, 1) })}`;
}

import { isName } from "../../base/characters/names";
import { explainOverflow } from "../../base/diagnostics/finding";
import { childTypeOf, type ElementType, isUnknown } from "../../schema/schema";
import type { XmlSchema } from "../../schema/types";
import { defaultsOf } from "../../tree/attributes";
import { childName } from "../../tree/children";
import { isNode, ROW, storeOf } from "../../tree/nodes/base";
import { Kind } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import type { Document, Node } from "../../tree/types";
import { publicValueOf, referenceText } from "../../tree/unread";
import { type RowVisitor, walkRows } from "../../tree/walk";
import { bindingOf, type BoundSchema } from "../../validator/binding";
import { typesOf } from "../../validator/dtd/own-dtd";
import type { ElementTypes } from "../../validator/element-types";
import { indentationOf } from "./indentation";

/** An element as plain data: its attributes as `"@name"`, its whole text as `"#text"`, and its children by their names. */
export interface XmlObject {
  [key: string]: XmlValue | XmlValue[];
}

/** An element as plain data. One with nothing but text is a string. */
export type XmlValue = string | XmlObject;

/** Options of `toObject`. */
export interface ToObjectOptions {
  /** The names of the elements that are put in an array even where there is only one. */
  readonly arrays?: readonly string[];
  /** An XML Schema to take the shape from, in place of any DTD. */
  readonly schema?: XmlSchema;
}

/**
 * Returns a document as plain data, under the name of its root. With a DTD or a schema, the shape follows from that
 * alone.
 */
export function toObject(node: Document, options?: ToObjectOptions): XmlObject;
/** Returns an element as plain data, and any other node as its text. */
export function toObject(node: Node, options?: ToObjectOptions): XmlValue;
export function toObject(node: Node, options?: ToObjectOptions): XmlValue {
  if (!isNode(node)) throw new TypeError("toObject needs a node of a document parsed by xmlvet");
  const arrays: unknown = options?.arrays ?? [];
  if (!Array.isArray(arrays) || !arrays.every((name: unknown) => typeof name === "string" && isName(name, 5)))
    throw new TypeError("the option arrays must be an array of element names");
  if (node.nodeType === Kind.Document)
    return { [node.documentElement.tagName]: toObject(node.documentElement, options) };
  if (node.nodeType !== Kind.Element) return node.textContent ?? "";

  const { tree, table } = storeOf(node);
  const converter = new Converter(tree, options?.schema, new Set(arrays as string[]));
  try {
    walkRows(table, node[ROW], table.after(node[ROW]), converter);
  } catch (error) {
    return explainOverflow(error, "the text of this element", table.tagName(node[ROW]));
  }
  return converter.result;
}

/** What is worked out once for each name of a child, in each type of parent. */
interface Shape {
  readonly name: string;
  readonly type: ElementType;
  /** Whether objects inherit a property of this name, such as `__proto__`. */
  readonly isInherited: boolean;
  /** Whether such an element is put in an array even where there is only one. */
  readonly isArray: boolean;
  readonly isUnknown: boolean;
  readonly mayBeString: boolean;
  /** By the number of a child's name. All shapes of one type share the map. */
  readonly children: Map<number, Shape>;
}

/** An element that has not ended. */
interface OpenElement {
  readonly shape: Shape;
  /** Null for as long as it has no attribute and no child element. */
  object: XmlObject | null;
  hasChildren: boolean;
  text: "none" | "blank" | "some";
}

class Converter implements RowVisitor {
  result: XmlValue = "";
  readonly #types: ElementTypes;
  readonly #binding: BoundSchema | null;
  readonly #childShapes = new Map<ElementType, Map<number, Shape>>();
  /** By the number of an attribute's name. */
  readonly #attributeKeys: (string | undefined)[] = [];
  readonly #open: OpenElement[] = [];
  /** By row: the whole text of each element with mixed content that has ended. */
  readonly #mixedTexts = new Map<number, string>();

  constructor(
    private readonly tree: Tree,
    private readonly schema: XmlSchema | undefined,
    private readonly arrays: ReadonlySet<string>,
  ) {
    this.#types = typesOf(tree, schema);
    this.#binding = bindingOf(this.#types.schema);
  }

  start(element: number): void {
    const { tree } = this;
    const shape = this.#shapeOf(element);
    const end = tree.table.afterAttributes(element);
    let object: XmlObject | null = shape.mayBeString ? null : {};
    for (let row = element + 1; row < end; row++) {
      const name = tree.table.name(row);
      const key = (this.#attributeKeys[tree.table.nameId(row)] ??= `@${name}`);
      (object ??= {})[key] = publicValueOf(tree, { name, row, defaultedBy: null });
    }
    for (const defaultedBy of defaultsOf(tree, element, end))
      (object ??= {})[`@${defaultedBy.name}`] = publicValueOf(tree, {
        name: defaultedBy.name,
        row: element,
        defaultedBy,
      });
    this.#open.push({ shape, object, hasChildren: false, text: "none" });
  }

  leaf(row: number): void {
    const { table } = this.tree;
    const frame = this.#open[this.#open.length - 1];
    if (childName(table, row) !== null) frame.text = "some";
    else if (frame.text === "none" && table.isText(row)) frame.text = "blank";
  }

  end(element: number): void {
    const frame = this.#open.pop() as OpenElement;
    const { shape, object } = frame;
    const keepsText = this.#keepsText(element, frame);
    const text = keepsText ? this.#textIn(element) : "";
    if (keepsText && frame.hasChildren) this.#mixedTexts.set(element, text);
    if (object !== null && (text !== "" || shape.type.isTextOnly)) object["#text"] = text;
    const parent = this.#open.at(-1);
    if (parent === undefined) this.result = object ?? text;
    else addChild(parent, shape, object ?? text);
  }

  #keepsText(element: number, { shape, hasChildren, text }: OpenElement): boolean {
    if (text !== "blank") return text === "some" || shape.type.content === "mixed";
    if (!shape.isUnknown) return shape.type.content !== "children";
    if (!hasChildren) return true;
    const indentation = indentationOf(this.tree, this.schema);
    return indentation.isTextIn(element) || indentation.partsWordsIn(element);
  }

  /** The text of mixed content inside it is not read again, or deep nesting would cost the square of its depth. */
  #textIn(element: number): string {
    const { tree } = this;
    const { table } = tree;
    let text = "";
    for (let row = element + 1, end = table.after(element); row < end; row++) {
      const kind = table.kind(row);
      if (kind === Kind.Text || kind === Kind.Cdata) text += table.value(row);
      else if (kind === Kind.EntityReference) text += referenceText(tree, row);
      else if (kind === Kind.Element && this.#mixedTexts.has(row)) {
        text += this.#mixedTexts.get(row) ?? "";
        row = table.after(row) - 1;
      }
    }
    return text;
  }

  #shapeOf(element: number): Shape {
    const { table } = this.tree;
    const parent = this.#open.at(-1)?.shape;
    // A namespace declaration or an `xsi:type` gives an element another type than its name would.
    const isPlain = this.#binding?.isPlain(element) ?? true;
    const known = isPlain ? parent?.children.get(table.nameId(element)) : undefined;
    if (known !== undefined) return known;
    const name = table.name(element);
    const spelled = this.#binding?.childName(element) ?? name;
    const type =
      parent === undefined || !isPlain ? this.#types.of(element) : childTypeOf(this.#types.schema, parent.type, name);
    const children = this.#childShapes.get(type) ?? new Map<number, Shape>();
    this.#childShapes.set(type, children);
    const { byName, isOpen = false } = type.attributes;
    const hasAttributes = byName.size > 0 || isOpen || type.isNillable === true;
    const mayRepeat = parent?.type.content === "ANY" || parent?.type.model?.mayRepeat(spelled) === true;
    // What only a wildcard allows, such as the properties in a POM, is shaped as if there were no schema.
    const isWild = this.#binding !== null && isUnknown(type);
    const shape = {
      name,
      type,
      isInherited: name in Object.prototype,
      isArray: this.arrays.has(name) || (mayRepeat && !isWild),
      isUnknown: isUnknown(type),
      mayBeString: isWild || (!hasAttributes && (type.content === "undeclared" || type.isTextOnly)),
      children,
    };
    if (isPlain) parent?.children.set(table.nameId(element), shape);
    return shape;
  }
}

/** A child that repeats is kept in an array, even where the schema does not allow that. */
function addChild(parent: OpenElement, { name, isInherited, isArray }: Shape, value: XmlValue): void {
  const object = (parent.object ??= {});
  const earlier = isInherited && !Object.hasOwn(object, name) ? undefined : (object as Partial<XmlObject>)[name];
  parent.hasChildren = true;
  if (Array.isArray(earlier)) {
    earlier.push(value);
  } else if (earlier !== undefined) {
    object[name] = [earlier, value];
  } else {
    const first = isArray ? [value] : value;
    if (!isInherited) object[name] = first;
    else Object.defineProperty(object, name, { value: first, writable: true, enumerable: true, configurable: true });
  }
}

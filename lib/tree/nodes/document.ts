import { StringMap } from "../../base/collections/string-map";
import type { OriginalInput } from "../../base/input/original";
import type { UnreadEntity } from "../../schema/dtd/types";
import { attributeSetOf, attributesOf, unmarkedValueOf } from "../attributes";
import { Kind, Row } from "../rows";
import type { Tree } from "../tree";
import type { ChildNode, Document, DocumentType, Element } from "../types";
import { AttrNode } from "./attr";
import { forbidAssignment, storeOf } from "./base";
import { ContainerNode } from "./container";
import { ElementNode } from "./element";
import { CdataNode, CommentNode, DoctypeNode, InstructionNode, ReferenceNode, TextNode } from "./leaves";
import { NodeStore } from "./store";

const IMPLEMENTATION = Object.freeze({
  hasFeature: (feature: unknown): boolean => /^(core|xml)$/i.test(String(feature)),
});

class DocumentNode extends ContainerNode implements Document {
  #ids: StringMap<number> | null = null;

  get nodeType(): 9 {
    return Kind.Document;
  }

  override get nodeName(): string {
    return "#document";
  }

  get documentElement(): Element {
    return this.children[0];
  }

  get doctype(): DocumentType | null {
    return this.childNodes.find((node): node is DocumentType => node.nodeType === Kind.Doctype) ?? null;
  }

  get xmlVersion(): string {
    return storeOf(this).tree.xmlDeclaration?.version ?? "1.0";
  }

  get xmlEncoding(): string | null {
    return storeOf(this).tree.xmlDeclaration?.encoding ?? null;
  }

  get xmlStandalone(): boolean {
    return storeOf(this).tree.xmlDeclaration?.standalone ?? false;
  }

  get unread(): readonly UnreadEntity[] {
    return Object.freeze(storeOf(this).tree.unread);
  }

  /** Not part of the public types. Without it, the xpath package treats the tree as HTML and ignores letter case. */
  get implementation(): typeof IMPLEMENTATION {
    return IMPLEMENTATION;
  }

  getElementById(id: string): Element | null {
    const store = storeOf(this);
    const row = typeof id === "string" ? (this.#ids ??= indexIds(store.tree)).get(id) : undefined;
    return row === undefined ? null : store.element(row);
  }
}

forbidAssignment([
  DocumentNode,
  DoctypeNode,
  ElementNode,
  AttrNode,
  TextNode,
  CdataNode,
  CommentNode,
  InstructionNode,
  ReferenceNode,
]);

function indexIds(tree: Tree): StringMap<number> {
  const ids = new StringMap<number>();
  // In reverse, so that the first of two elements with the same ID wins.
  for (let row = tree.table.count - 1; row > Row.Document; row--) {
    const declared = tree.table.isElement(row) ? attributeSetOf(tree, row)?.byName : undefined;
    if (declared === undefined) continue;
    for (const attribute of attributesOf(tree, row)) {
      if (declared.get(attribute.name)?.type === "ID") ids.set(unmarkedValueOf(tree, attribute), row);
    }
  }
  return ids;
}

class DocumentStore extends NodeStore {
  readonly document: Document = new DocumentNode(this, Row.Document);

  protected create(row: number): ChildNode {
    switch (this.table.kind(row)) {
      case Kind.Element:
        return new ElementNode(this, row);
      case Kind.Text:
        return new TextNode(this, row);
      case Kind.Cdata:
        return new CdataNode(this, row);
      case Kind.Comment:
        return new CommentNode(this, row);
      case Kind.Instruction:
        return new InstructionNode(this, row);
      case Kind.EntityReference:
        return new ReferenceNode(this, row);
      default: {
        const { doctype, dtd } = this.tree;
        if (doctype === null || dtd === null) throw new RangeError(`row ${row} holds no child node`);
        return new DoctypeNode(this, row, doctype, dtd);
      }
    }
  }
}

/** Wraps a tree in the public node classes. */
export function documentOf(tree: Tree, original: OriginalInput): Document {
  return new DocumentStore(tree, original).document;
}

/** Returns the element at `row` of a tree that holds only one record of a stream and its ancestors. */
export function recordOf(tree: Tree, row: number): Element {
  return new DocumentStore(tree, null).element(row);
}

export function treeOf(document: Document): Tree {
  if (!(document instanceof DocumentNode)) {
    throw new TypeError("expected a document, as parse returns it");
  }
  return storeOf(document).tree;
}

import type { Dtd } from "../../dtd/types";
import { viewOf } from "../../dtd/view";
import type { Declarations } from "../../dtd/declarations";
import { Flag, Kind } from "../rows";
import type { Doctype } from "../tree";
import type { CDATASection, Comment, DocumentType, EntityReference, ProcessingInstruction, Text } from "../types";
import { BaseNode, rowOf, storeOf } from "./base";
import type { NodeStore } from "./store";

abstract class DataNode extends BaseNode {
  #data: string | null = null;

  get data(): string {
    return (this.#data ??= storeOf(this).table.value(rowOf(this)));
  }

  override get nodeValue(): string {
    return this.data;
  }

  override get textContent(): string {
    return this.data;
  }
}

export class TextNode extends DataNode implements Text {
  get nodeType(): 3 {
    return Kind.Text;
  }

  override get nodeName(): string {
    return "#text";
  }

  get isElementContentWhitespace(): boolean {
    const { table, dtd } = storeOf(this).tree;
    const row = rowOf(this);
    return table.has(row, Flag.Blank) && dtd?.elements.get(table.name(table.parent(row)))?.content === "children";
  }
}

export class CdataNode extends DataNode implements CDATASection {
  get nodeType(): 4 {
    return Kind.Cdata;
  }

  override get nodeName(): string {
    return "#cdata-section";
  }
}

export class CommentNode extends DataNode implements Comment {
  get nodeType(): 8 {
    return Kind.Comment;
  }

  override get nodeName(): string {
    return "#comment";
  }
}

export class InstructionNode extends DataNode implements ProcessingInstruction {
  get nodeType(): 7 {
    return Kind.Instruction;
  }

  get target(): string {
    return this.nodeName;
  }
}

export class ReferenceNode extends BaseNode implements EntityReference {
  get nodeType(): 5 {
    return Kind.EntityReference;
  }

  override get textContent(): string {
    return `&${this.nodeName};`;
  }
}

export class DoctypeNode extends BaseNode implements DocumentType {
  readonly #declarations: Declarations;
  readonly name: string;
  readonly publicId: string | null;
  readonly systemId: string | null;
  readonly internalSubset: string | null;

  constructor(store: NodeStore, row: number, doctype: Doctype, declarations: Declarations) {
    super(store, row);
    this.#declarations = declarations;
    this.name = doctype.name;
    this.publicId = doctype.publicId;
    this.systemId = doctype.systemId;
    this.internalSubset = doctype.internalSubset;
  }

  get nodeType(): 10 {
    return Kind.Doctype;
  }

  override get nodeName(): string {
    return this.name;
  }

  get dtd(): Dtd {
    return viewOf(this.#declarations);
  }
}

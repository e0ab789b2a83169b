import type { Declarations } from "../../schema/dtd/declarations";
import type { Dtd } from "../../schema/dtd/types";
import { viewOf } from "../../schema/dtd/view";
import { Flag, Kind } from "../rows";
import type { Doctype } from "../tree";
import type { CDATASection, Comment, DocumentType, EntityReference, ProcessingInstruction, Text } from "../types";
import { referenceText } from "../unread";
import { BaseNode, HANDLE, MAX_UNCACHED_LENGTH, ROW, storeOf } from "./base";
import type { NodeStore, StoreHandle } from "./store";

/** A node whose content is a string. */
abstract class DataNode extends BaseNode {
  readonly #store: NodeStore;
  readonly #row: number;
  #data: string | null = null;

  constructor(store: NodeStore, row: number) {
    super();
    this.#store = store;
    this.#row = row;
  }

  get [HANDLE](): StoreHandle {
    return this.#store.handle;
  }

  get [ROW](): number {
    return this.#row;
  }

  get data(): string {
    const data = this.#data ?? this.#store.table.value(this.#row);
    if (data.length > MAX_UNCACHED_LENGTH) this.#data = data;
    return data;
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
    const row = this[ROW];
    return table.hasFlag(row, Flag.Blank) && dtd?.elements.get(table.name(table.parent(row)))?.content === "children";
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

/** A node without text or children. */
abstract class EmptyNode extends BaseNode {
  readonly #store: NodeStore;
  readonly #row: number;

  constructor(store: NodeStore, row: number) {
    super();
    this.#store = store;
    this.#row = row;
  }

  get [HANDLE](): StoreHandle {
    return this.#store.handle;
  }

  get [ROW](): number {
    return this.#row;
  }
}

export class ReferenceNode extends EmptyNode implements EntityReference {
  get nodeType(): 5 {
    return Kind.EntityReference;
  }

  override get textContent(): string {
    return referenceText(storeOf(this).tree, this[ROW]);
  }
}

export class DoctypeNode extends EmptyNode implements DocumentType {
  readonly #dtd: Declarations;
  readonly #doctype: Doctype;

  constructor(store: NodeStore, row: number, doctype: Doctype, dtd: Declarations) {
    super(store, row);
    this.#dtd = dtd;
    this.#doctype = doctype;
  }

  get nodeType(): 10 {
    return Kind.Doctype;
  }

  get name(): string {
    return this.#doctype.name;
  }

  get publicId(): string | null {
    return this.#doctype.publicId;
  }

  get systemId(): string | null {
    return this.#doctype.systemId;
  }

  get internalSubset(): string | null {
    return this.#doctype.internalSubset;
  }

  override get nodeName(): string {
    return this.name;
  }

  get dtd(): Dtd {
    return viewOf(this.#dtd);
  }
}

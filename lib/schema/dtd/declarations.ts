import type { Finding } from "../../base/diagnostics/finding";
import { clip } from "../../base/messages/wording";
import type { Span } from "../../base/text/source";
import type { Group } from "../particles";
import type { Authors } from "./authors";
import type { AttributeMode, AttributeType } from "./types";

export interface Declared {
  readonly name: string;
  readonly span: Span;
  /** Whether it stands in the external subset or in a parameter entity, which matters to `standalone` (2.9). */
  readonly external: boolean;
}

export interface ElementDecl extends Declared {
  readonly kind: "element";
  readonly content: "EMPTY" | "ANY" | "mixed" | "children";
  /** Null for `EMPTY` and `ANY`. That of mixed content is the group of its names, without the `#PCDATA`. */
  readonly model: Group | null;
}

export interface AttributeDecl extends Declared {
  readonly type: AttributeType;
  readonly values: readonly string[];
  readonly mode: AttributeMode;
  readonly defaultValue: string | null;
}

export interface AttlistDecl extends Declared {
  readonly kind: "attlist";
  readonly attributes: readonly AttributeDecl[];
}

export interface ExternalId {
  readonly publicId: string | null;
  readonly systemId: string | null;
}

export interface EntityDecl extends Declared, ExternalId {
  readonly kind: "general" | "parameter";
  readonly value: string | null;
  readonly notationName: string | null;
  readonly baseUrl: string | null;
  /** Who wrote any part of the declaration, and so of its value or its identifiers. */
  readonly authors: Authors;
}

export interface NotationDecl extends Declared, ExternalId {
  readonly kind: "notation";
}

export interface Instruction {
  readonly kind: "instruction";
  readonly target: string;
  readonly data: string;
  readonly span: Span;
}

/** A validity fault that only the parser can see. A `gap` is such a fault that leaves part of the DTD unknown. */
export interface FaultEntry {
  readonly kind: "fault" | "gap";
  readonly finding: Finding;
}

/** A declaration that recovery skipped because of a syntax fault. `name` is null if it might have declared anything. */
export interface BrokenEntry {
  readonly kind: "broken";
  readonly declares: "element" | "attlist" | "general" | "notation";
  readonly name: string | null;
}

export type DtdEntry = ElementDecl | AttlistDecl | EntityDecl | NotationDecl | Instruction | FaultEntry | BrokenEntry;

/** The attributes of one element type, merged from all its lists. */
export interface AttributeSet {
  readonly byName: Map<string, AttributeDecl>;
  readonly defaulted: AttributeDecl[];
  /** The attributes in `defaulted` that declare or use a namespace. */
  readonly namespaced: AttributeDecl[];
}

/** A DTD as data: everything that was read, in order, and the binding declaration of each name. */
export class Declarations {
  readonly entries: DtdEntry[] = [];
  readonly elements = new Map<string, ElementDecl>();
  readonly attributes = new Map<string, AttributeSet>();
  readonly general = new Map<string, EntityDecl>();
  readonly parameter = new Map<string, EntityDecl>();
  readonly notations = new Map<string, NotationDecl>();
  /** False once a part is unknown, so that a missing declaration proves nothing. */
  isComplete: boolean = true;
  #broken: Set<string> | null = null;

  add(entry: DtdEntry): void {
    this.entries.push(entry);
    switch (entry.kind) {
      case "element":
        bind(this.elements, entry);
        break;
      case "general":
      case "parameter":
        bind(this[entry.kind], entry);
        break;
      case "notation":
        bind(this.notations, entry);
        break;
      case "attlist":
        this.#addAttributes(entry);
        break;
      case "gap":
        this.isComplete = false;
        break;
      case "broken":
        if (entry.name === null) this.isComplete = false;
        else (this.#broken ??= new Set()).add(`${entry.declares} ${entry.name}`);
        break;
      default:
    }
  }

  addAll(entries: readonly DtdEntry[]): this {
    for (const entry of entries) this.add(entry);
    return this;
  }

  /** Withdraws the fault for an undeclared parameter entity in `span`, as recovery is about to read that text again. */
  withdrawUndeclared({ source, start }: Span): void {
    const last = this.entries.at(-1);
    if (last?.kind !== "gap" || last.finding.code !== "entity-not-declared") return;
    if (last.finding.span.source !== source || last.finding.span.start < start) return;
    this.entries.pop();
    this.isComplete = true;
  }

  isBroken(declares: BrokenEntry["declares"], name: string): boolean {
    return this.#broken?.has(`${declares} ${name}`) === true;
  }

  /** Whether every declaration of this kind and name has been read, so that a missing one is a fault. */
  knows(declares: BrokenEntry["declares"], name: string): boolean {
    return this.isComplete && !this.isBroken(declares, name);
  }

  /** Whether the DTD is known to lack a declaration of this element. */
  lacks(element: string): boolean {
    return !this.elements.has(element) && this.knows("element", element);
  }

  #addAttributes({ name, attributes }: AttlistDecl): void {
    let set = this.attributes.get(name);
    if (set === undefined) this.attributes.set(name, (set = { byName: new Map(), defaulted: [], namespaced: [] }));
    for (const attribute of attributes) {
      if (!bind(set.byName, attribute)) continue;
      if (attribute.defaultValue === null) continue;
      set.defaulted.push(attribute);
      if (attribute.name === "xmlns" || attribute.name.includes(":")) set.namespaced.push(attribute);
    }
  }
}

function bind<T extends Declared>(bindings: Map<string, T>, declaration: T): boolean {
  const isFirst = !bindings.has(declaration.name);
  if (isFirst) bindings.set(declaration.name, declaration);
  return isFirst;
}

/** How a reference to the entity is written. */
export function referenceTo({ kind, name }: Pick<EntityDecl, "kind" | "name">): string {
  return `${kind === "general" ? "&" : "%"}${clip(name)};`;
}

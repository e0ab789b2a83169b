import type { Edition } from "../base/characters/characters";
import { escapeValue } from "../base/characters/escape";
import type { DiagnosticCode } from "../base/diagnostics/codes";
import type { NearMiss } from "../base/messages/spelling";
import type { Span } from "../base/text/source";
import type { Meter } from "./meter";
import type { Particle } from "./types";

// What a schema says, whatever its language. The validator, the search for repairs, completion, `toObject` and
// reindenting know a schema through these types alone. `dtd/schema.ts` implements them for a DTD, and
// `xsd/view` for XML Schema.
//
// A name is spelled as a document would write it in that place. If its prefix does not have the right namespace there,
// the name ends with the declaration that it needs, as in `item xmlns="urn:shop"`. Among the names that are expected,
// one that starts with "*" stands for a wildcard, and the rest of it says in words what that allows.

export interface Schema {
  /** The names of the global elements, which may be the root or stand in `ANY` content. */
  readonly elementNames: readonly string[];
  /** Whether the type of an element can depend on its parent. If not, `typeOf` has the type of every element. */
  readonly hasLocalTypes: boolean;
  /** Whether any attribute refers to IDs. */
  readonly hasIdReferences: boolean;
  /** False if a part of the schema could not be read. A missing declaration then proves nothing. */
  readonly isComplete: boolean;
  /** The type of the global element of this name. Its content is `undeclared` if there is no such element. */
  typeOf(name: string): ElementType;
  /** Whether the schema is known to declare no element of this name, global or local. */
  lacks(name: string): boolean;
}

/** What an element may hold. A type has no name, as messages use the names that the document has. */
export interface ElementType {
  /** `children` is elements alone, and `mixed` is text with any elements that the model allows. */
  readonly content: "EMPTY" | "ANY" | "mixed" | "children" | "undeclared";
  /** Whether the content is `mixed`, and the model allows no element. */
  readonly isTextOnly: boolean;
  /** Null unless the content is `mixed` or `children`. */
  readonly model: CompiledModel | null;
  readonly attributes: AttributeUses;
  /** The place of the declaration. Null if there is none, as is the description. */
  readonly span: Span | null;
  /** A `parent` may document what the element means in it. */
  describe(parent?: ElementType | null): Description | null;

  // A DTD has none of the following.

  /** The type of the whole text, unless any text will do. */
  readonly text?: SimpleType | null;
  /** The text that an empty element stands for, and whether no other is allowed. */
  readonly defaultValue?: string | null;
  readonly isFixed?: boolean;
  readonly isNillable?: boolean;
  /** Whether the name is right but for its namespace, and this is the type of the element that was meant. */
  readonly isMisplaced?: boolean;
  /** The attributes that the schema language gives it, such as `xsi:type`. `attributes` does not list them. */
  instanceAttributes?(): readonly AttributeUse[];
  /** Whether such an element needs a check that neither its model nor its attributes ask for. */
  readonly isWatched?: boolean;
  /** The type of a child for which the model has no place. */
  otherChild?(name: string): ElementType;
  /** The declared elements that one of its wildcards lets in, or with null those of `ANY` content. */
  namesFor?(wildcard: string | null): readonly string[];
  /** Whether it is meant for such a child. Wrapping a child in an element that takes anything would only hide it. */
  isMeantFor?(name: string): boolean;
}

/** A content model. It is immutable, and shared by all documents of its schema. */
export interface CompiledModel {
  /** The names of the children that it allows somewhere. */
  names(): Iterable<string>;
  /** The type of such a child, where its place among its siblings is not known. Null if no place allows it. */
  childType(name: string): ElementType | null;
  mayRepeat(name: string): boolean;
  /** The model as a reader sees it. Null if it allows no element. */
  outline(): Particle | null;
  /** Returns a new automaton that counts its work on `meter`, or null if the model is too large for that meter. */
  automaton(meter: Meter): Automaton | null;
}

/** Matches the child elements of one content model. Once its meter is spent, no answer means anything. */
export interface Automaton {
  readonly start: State;
  /** Stands for an unknown place in the model, and is final. It is `start` if the model has only one state. */
  readonly anywhere: State;
  /** Null if no such child can come next. The same question is asked many times, so cache an answer that takes work. */
  step(state: State, name: string): Transition | null;
  /** The names that can come next, in the order of the model. */
  expected(state: State): readonly string[];
  /** If this is given, no other child brings the content closer to its end, so a search need try only these. */
  needed?(state: State): readonly string[];
  /**
   * States with the same key accept the same next `horizon` children. A search merges them, or it would go through
   * every value of a large count. Without this method, each state is its own key.
   */
  keyOf?(state: State, horizon: number): StateKey;
  /** Returns this automaton's state for a state of another automaton of the same model. */
  adopt(state: State): State;
}

/** A place in a content model. Equal states must be one object, as the search for repairs merges them by identity. */
export interface State {
  /** Whether the content may end here. */
  readonly isFinal: boolean;
}

export type StateKey = State | string;

export interface Transition {
  readonly next: State;
  /** The type of the child. */
  readonly type: ElementType;
  /** Whether it must not be kept: its cost has to be counted each time, or its state will hardly come again. */
  readonly isTransient?: boolean;
}

/** The attributes that an element may have. */
export interface AttributeUses {
  readonly byName: AttributeMap;
  readonly required: Iterable<AttributeUse> & { readonly length: number };
  /** Whether a wildcard allows others too. */
  readonly isOpen?: boolean;
  /** False if declarations may be missing, so that an attribute without one is no fault. */
  readonly isComplete: boolean;
}

/** `get` and `has` may also know names that are not listed, such as those that a wildcard allows. */
export interface AttributeMap {
  readonly size: number;
  get(name: string): AttributeUse | undefined;
  has(name: string): boolean;
  keys(): Iterable<string>;
  values(): Iterable<AttributeUse>;
}

export interface AttributeUse {
  readonly name: string;
  readonly type: SimpleType;
  readonly isRequired: boolean;
  /** Whether `defaultValue` is the only value that is allowed. */
  readonly isFixed: boolean;
  readonly defaultValue: string | null;
  readonly span: Span;
  /** Whether it is allowed, but not worth offering. */
  readonly isRare?: boolean;
  /** Whether a normalised value is the fixed one. Without this, the two are compared as text. */
  isFixedValue?(value: string, rules: ValueRules): boolean;
  describe(): Description;
}

/** The type of a value. */
export interface SimpleType {
  /** Whether every text is valid. */
  readonly isText: boolean;
  /** What a value is or refers to, where the rest of the document has to agree with it. */
  readonly role: "id" | "idref" | "entity" | "notation" | null;
  /** Whether a value is a list of tokens, parted by spaces. */
  readonly isList: boolean;
  /** All valid values of an enumeration. Empty for any other type. */
  readonly values: readonly string[];
  /** Whether a value that equals an ID may be meant as a reference to it, though nothing checks that. */
  readonly mayRefer?: boolean;
  /**
   * The values or the items that the type names, also where it allows others too. Another rule of the type may rule one
   * out. Without this method, they are `values`.
   */
  choices?(): Iterable<ValueChoice>;
  normalize(value: string): string;
  /** Whether a value is valid without being normalised first. */
  accepts(value: string, rules: ValueRules): boolean;
  /** Why a normalised value is not accepted. */
  faultOf(value: string, rules: ValueRules): ValueFault;
}

export interface ValueChoice {
  readonly value: string;
  /** Set if the value is a name: its spelling, which may end with a namespace declaration. */
  readonly spelled?: string;
  describe?(): Description | null;
}

/** What the check of a value goes by: the options of a parse that decide what a name is, and a bound on its work. */
export interface ValueRules {
  readonly edition: Edition;
  readonly strictNamespaces: boolean;
  readonly meter?: Meter;
}

export interface ValueFault {
  readonly code: DiagnosticCode;
  /** The words that follow the value in a message, such as "is not a valid ID: it cannot be empty". */
  readonly problem: string;
  /** Set if it is not the usual constraint of the code. */
  readonly constraint?: string;
  /** The right spelling of the value, if it has only one reading. `problem` then gives that advice. */
  readonly meant?: NearMiss;
  /** In a list, the item that is at fault. */
  readonly item?: string;
  /** Set if it is the name of an attribute that is at fault: the name that was probably meant. */
  readonly name?: NearMiss;
}

/** What an editor shows of a declaration. */
export interface Description {
  /** The content model or the type, for one line of a list. */
  readonly summary: string;
  /** The whole declaration, in the schema's language. */
  readonly markup: string;
  /** What the schema's author has written about it. */
  readonly comment: string | null;
  readonly definition: Span;
}

export const UNDECLARED: ElementType = {
  content: "undeclared",
  isTextOnly: false,
  model: null,
  attributes: { byName: new Map(), required: [], isComplete: false },
  span: null,
  describe: () => null,
};

/** Stands in where a document has no schema. Nothing is known of any element. */
export const NO_SCHEMA: Schema = {
  elementNames: [],
  hasLocalTypes: false,
  hasIdReferences: false,
  isComplete: false,
  typeOf: () => UNDECLARED,
  lacks: () => false,
};

/** The type of a child, whatever its place. A child that the parent's model does not allow has its global type. */
export function childTypeOf(schema: Schema, parent: ElementType, name: string): ElementType {
  return (
    (schema.hasLocalTypes ? (parent.model?.childType(name) ?? parent.otherChild?.(name)) : null) ?? schema.typeOf(name)
  );
}

/** Whether the schema says nothing of such an element: it has no declaration, even if a wildcard allows it. */
export function isUnknown({ content, span }: ElementType): boolean {
  return content === "undeclared" || (content === "ANY" && span === null);
}

/** The namespace declaration that a name ends with, as it has to be written after a name in a tag, or else "". */
export function declarationIn(name: string): string {
  const open = name.indexOf('"') + 1;
  return open === 0 ? "" : `${name.slice(name.indexOf(" "), open)}${escapeValue(name.slice(open, -1))}"`;
}

/**
 * Spells a name for a tag that has namespace declarations of its own, each written as `xmlns:p="…"`. The result ends
 * with one of them if that has the right namespace. Null if one gives the name's prefix another.
 */
export function spellingWith(
  own: readonly string[],
  name: string,
  typeOf: (name: string) => ElementType,
): string | null {
  if (own.length === 0) return name;
  const [, prefix = "", local] = /^([^ :]*:)?([^ ]*)/.exec(name) ?? [];
  const prefixes = own.map((each) =>
    each.startsWith("xmlns:") ? `${each.slice("xmlns:".length, each.indexOf("="))}:` : "",
  );
  const spellings = own.map((each, index) => `${prefixes[index]}${local} ${each}`);
  return spellings.find((each) => typeOf(each) === typeOf(name)) ?? (prefixes.includes(prefix) ? null : name);
}

export function needsAttributes(type: ElementType): boolean {
  return type.attributes.required.length > 0;
}

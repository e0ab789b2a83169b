import type { Location } from "../../base/text/source";

/** The type of an attribute. `ENUMERATION` is a list of tokens such as `(yes | no)`. */
export type AttributeType =
  "CDATA" | "ID" | "IDREF" | "IDREFS" | "ENTITY" | "ENTITIES" | "NMTOKEN" | "NMTOKENS" | "NOTATION" | "ENUMERATION";

/** What holds when an attribute is left out: the keyword of its declaration, or `default` for a plain default. */
export type AttributeMode = "required" | "implied" | "fixed" | "default";

/** An `<!ELEMENT>` declaration. */
export interface ElementDeclaration {
  readonly name: string;
  /** `EMPTY`, `ANY`, or the model with its parameter entities expanded and no white space. */
  readonly contentModel: string;
  readonly location: Location;
}

/** One attribute of an `<!ATTLIST>` declaration. */
export interface AttributeDeclaration {
  readonly name: string;
  readonly type: AttributeType;
  /** The values that an `ENUMERATION` or `NOTATION` attribute allows; empty for the other types. */
  readonly values: readonly string[];
  readonly mode: AttributeMode;
  readonly defaultValue: string | null;
  readonly location: Location;
}

/** An `<!ENTITY>` declaration. */
export interface EntityDeclaration {
  readonly name: string;
  /** The replacement text of an internal entity; null for an external one. */
  readonly value: string | null;
  readonly publicId: string | null;
  readonly systemId: string | null;
  /** The notation of an unparsed entity; null for a parsed one. */
  readonly notationName: string | null;
  readonly location: Location;
}

/** A `<!NOTATION>` declaration. */
export interface NotationDeclaration {
  readonly name: string;
  readonly publicId: string | null;
  readonly systemId: string | null;
  readonly location: Location;
}

/** A processing instruction inside a DTD. */
export interface DtdProcessingInstruction {
  readonly target: string;
  readonly data: string;
  readonly location: Location;
}

/** The declarations of a DTD, by name. Where a name is declared twice, the first declaration stands. */
export interface Dtd {
  readonly elements: ReadonlyMap<string, ElementDeclaration>;
  /** By element name, then by attribute name. */
  readonly attributes: ReadonlyMap<string, ReadonlyMap<string, AttributeDeclaration>>;
  readonly entities: ReadonlyMap<string, EntityDeclaration>;
  readonly parameterEntities: ReadonlyMap<string, EntityDeclaration>;
  readonly notations: ReadonlyMap<string, NotationDeclaration>;
  readonly processingInstructions: readonly DtdProcessingInstruction[];
}

/** An external entity or DTD that the document refers to, but that was not read. */
export interface UnreadEntity {
  readonly kind: "subset" | "parameter" | "general";
  readonly name: string;
  readonly publicId: string | null;
  readonly systemId: string;
  readonly url: string | null;
  /** Why it was not read: the resolver's refusal, or that no resolver had it. */
  readonly reason: string;
  /** Its first reference. */
  readonly location: Location;
}

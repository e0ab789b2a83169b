import type { Diagnostic } from "../../base/diagnostics/diagnostic";
import type { TextEdit } from "../../base/diagnostics/fix";
import type { Location } from "../../base/text/source";
import type { Particle } from "../../schema/types";

/** A range of a file. */
export interface SourceRange {
  readonly location: Location;
  /** Just past it. */
  readonly endLocation: Location;
}

/** One state of one file. It never changes, so analyze the text again after each edit. Offsets count in `text`. */
export interface Analysis {
  readonly kind: "document" | "dtd";
  /** The input, decoded and without a byte order mark. */
  readonly text: string;
  /** What `check` finds. For a part, the faults of the whole document that concern that part. */
  readonly diagnostics: readonly Diagnostic[];
  /** The other files that were read for it: those of its DTD, its entities and its inclusions. */
  readonly urls: readonly string[];
  /**
   * One of `urls` as a part of this file, so that a chapter has the DTD and the IDs of its book. Null for any other,
   * and for one of which only a piece is included.
   */
  part(url: string): Analysis | null;
  /** Where this file leads to one of `urls`, directly or through others. */
  linkTo(url: string): SourceRange | null;
  /** What may be written at this offset, the likeliest first. */
  complete(offset: number): Completion[];
  hover(offset: number): Hover | null;
  /** The declaration of the name at this offset, or the ID that it refers to. */
  definition(offset: number): SourceRange | null;
  /** The ID at this offset and all references to it, in all parts of the document. */
  references(offset: number): IdUse[];
  /**
   * The edits that give the ID at this offset and its references another name. There are none if no ID is there.
   * @throws `XmlError` if the name cannot be had, or a reference might be left behind.
   */
  rename(offset: number, name: string): (TextEdit & SourceRange)[];
  /** The elements of a document, or the declarations of a DTD. */
  outline(): OutlineItem[];
  /**
   * The edits of `repair`: all safe fixes, and those that they bring to light.
   * @throws `XmlError` past the limit `maxFixes`.
   */
  fixAll(): TextEdit[];
  /**
   * The edits of the editor's `reindent`.
   * @throws `XmlError` if the document is not well formed, or its DTD was not fully read.
   */
  reindent(indent?: string | number): TextEdit[];
  /**
   * The model of the global element of this name, or of the innermost element at this offset, which an XML Schema may
   * declare locally. Null if no such element is declared.
   */
  contentModel(element: string | number): ContentModel | null;
}

/** Something that may be written at the cursor. */
export interface Completion {
  readonly kind: "element" | "end-tag" | "attribute" | "value" | "id" | "entity";
  /** What a list shows, and what the typed text is matched against. */
  readonly label: string;
  /** A few words on it, such as its content model or its type. */
  readonly detail: string;
  /** The DTD's comment on it, or its `xs:documentation`. */
  readonly comment: string | null;
  /** The range that it replaces, which has the cursor in it. */
  readonly start: number;
  readonly end: number;
  readonly text: string;
  /** The offsets in `text` at which the writer has something to fill in. */
  readonly stops: readonly number[];
  /** Where an element is renamed: the range of the name in its end tag, which is to get `text` too. */
  readonly endTag?: { readonly start: number; readonly end: number };
}

/** What a name stands for. The range is that of the name. */
export interface Hover extends SourceRange {
  /**
   * Its declaration: in a DTD with parameter entities expanded, and in an XML Schema the start tag and a comment with
   * the type. For an ID, the start tag that has it.
   */
  readonly markup: string;
  /** The comment before the declaration, or its `xs:documentation`. */
  readonly comment: string | null;
}

/** An ID, or a reference to it. */
export interface IdUse extends SourceRange {
  readonly isReference: boolean;
}

/** An element or a declaration. */
export interface OutlineItem extends SourceRange {
  readonly kind: "element" | "attribute-list" | "entity" | "notation";
  readonly name: string;
  /** An element's title or text, and its ID. */
  readonly detail: string;
  /** The part of the range to show when it is chosen. */
  readonly head: SourceRange;
  readonly children: readonly OutlineItem[];
}

/** What an element may hold, in a form to draw. */
export interface ContentModel {
  /** With `mixed`, text may stand anywhere among the children. */
  readonly content: "EMPTY" | "ANY" | "mixed" | "children";
  /** Null for `EMPTY` and `ANY`. For text alone, a group with no particles. */
  readonly particle: Particle | null;
  /** The declaration, as in a {@link Hover}. */
  readonly markup: string;
  readonly comment: string | null;
}

/** The result of `editFile`. */
export interface EditedFile {
  readonly bytes: Uint8Array;
  /** Whether the file has become UTF-8, as its own encoding cannot hold the text. */
  readonly isConverted: boolean;
}

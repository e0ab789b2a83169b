import { type Authors, jointAuthors, THE_DOCUMENT } from "../schema/dtd/authors";
import { type EntityDecl, referenceTo } from "../schema/dtd/declarations";
import type { Source, Span } from "../base/text/source";

/** The text of the document or of one entity, ready to be scanned as often as it is referred to. */
export class EntityText {
  /** Where the replacement text starts: after the text declaration, if there is one. */
  start: number = 0;
  isOpen: boolean = false;
  wasRead: boolean = false;
  /** What one more reading counts as, against `maxExpansionRatio`. */
  cost: number | null = null;

  constructor(
    readonly text: string,
    /** Null for the replacement text of an internal entity. */
    readonly source: Source | null,
    /** The position of its first character in the node table. */
    readonly base: number,
  ) {}
}

/** One reading of an entity's text. Inputs form a stack through `outer`. */
export interface Input {
  readonly entityText: EntityText;
  /** Null for the document and the external subset. */
  readonly entity: EntityDecl | null;
  readonly outer: Input | null;
  readonly resumeAt: number;
  readonly depth: number;
  /** The nearest text that is a file, and its first position. */
  readonly file: Source;
  readonly base: number;
  /** In an internal entity: the reference in `file` that led here. All text in the entity is located at it. */
  readonly origin: Span | null;
  /** Whether this or an outer input is the external subset or an external entity. */
  readonly isExternal: boolean;
  readonly context: Context;
  /** How many elements were open at the reference. The entity cannot end any of them. */
  readonly elementsOutside: number;
  /** In a DTD: who had a hand in what is read here. */
  readonly authors: Authors;
}

/** Where the reference to an entity stands. */
export const enum Context {
  InContent,
  BetweenDeclarations,
  InDeclaration,
  InLiteral,
}

/** The outermost input. */
export function documentInput(entityText: EntityText, file: Source, isExternal: boolean): Input {
  return {
    entityText,
    entity: null,
    outer: null,
    resumeAt: 0,
    depth: 0,
    file,
    base: entityText.base,
    origin: null,
    isExternal,
    context: Context.BetweenDeclarations,
    elementsOutside: 0,
    authors: THE_DOCUMENT,
  };
}

/** A file that stands between declarations speaks for itself. Other text is also the work of who put it there. */
export function authorsIn(source: Source | null, entity: EntityDecl | null, outer: Input, context: Context): Authors {
  if (source !== null && (entity === null || context === Context.BetweenDeclarations)) return [source];
  if (entity?.kind !== "parameter") return outer.authors;
  const placed = jointAuthors(outer.authors, entity.authors);
  return source === null ? placed : jointAuthors(placed, [source]);
}

/** The position, counted through all sources, of what starts at `offset`. */
export function positionIn({ base, origin }: Input, offset: number): number {
  return base + (origin === null ? offset : origin.start);
}

/** Where the text of an input starts in its file. Only of a window does the scanner have just a part. */
export function shiftOf({ outer, base }: Input): number {
  return outer === null ? base : 0;
}

export function spanIn(input: Input, start: number, end: number): Span {
  const { origin, entity, file } = input;
  if (origin === null) return { source: file, start: shiftOf(input) + start, end: shiftOf(input) + end };
  if (entity === null) return origin;
  return {
    source: file,
    start: origin.start,
    end: origin.end,
    entity: { label: referenceTo(entity), span: entity.span },
  };
}

import type { Source, Span } from "../base/text/source";
import { type Authors, jointAuthors, THE_DOCUMENT } from "../schema/dtd/authors";
import { type EntityDecl, referenceTo } from "../schema/dtd/declarations";

/** The text of the document or of one entity, ready to be scanned as often as it is referred to. */
export class EntityText {
  /** Where the replacement text starts: after the text declaration, if there is one. */
  start: number = 0;
  isOpen: boolean = false;
  wasRead: boolean = false;
  /** The cost of one more reading, against `maxExpansionRatio`. */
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
  /** The innermost input that is a file, and the position of its first character. */
  readonly file: Source;
  readonly base: number;
  /**
   * Set in an internal entity: the reference in `file` that led here. All of the entity's text is located at that
   * reference.
   */
  readonly origin: Span | null;
  /** Whether this or an outer input is the external subset or an external entity. */
  readonly isExternal: boolean;
  readonly context: ReferenceContext;
  /** How many elements were open at the reference. The entity cannot end any of them. */
  readonly elementsOutside: number;
  /** In a DTD: the files whose text has gone into what is read here. */
  readonly authors: Authors;
}

/** Where the reference to an entity stands. */
export const enum ReferenceContext {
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
    context: ReferenceContext.BetweenDeclarations,
    elementsOutside: 0,
    authors: THE_DOCUMENT,
  };
}

/**
 * A file that is included between declarations is its own author. Any other replacement text also counts as written by
 * the file that declared the entity, and by the one that referred to it.
 */
export function authorsIn(
  source: Source | null,
  entity: EntityDecl | null,
  outer: Input,
  context: ReferenceContext,
): Authors {
  if (source !== null && (entity === null || context === ReferenceContext.BetweenDeclarations)) return [source];
  if (entity?.kind !== "parameter") return outer.authors;
  const placed = jointAuthors(outer.authors, entity.authors);
  return source === null ? placed : jointAuthors(placed, [source]);
}

/** The position in the node table, which counts through all files, of what starts at `offset`. */
export function positionIn({ base, origin }: Input, offset: number): number {
  return base + (origin === null ? offset : origin.start);
}

/**
 * Where the text of an input starts in its file. That is 0 except in a stream, where the scanner sees a part of the
 * window.
 */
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

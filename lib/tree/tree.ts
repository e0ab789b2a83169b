import type { Edition } from "../base/characters/characters";
import type { Finding } from "../base/diagnostics/finding";
import type { Limits } from "../base/limits";
import type { Span } from "../base/text/source";
import type { Declarations, EntityDecl, ExternalId } from "../schema/dtd/declarations";
import type { UnreadEntity } from "../schema/dtd/types";
import type { Cut } from "./cut";
import type { NodeTable } from "./table";

/** The parse options that readers of the tree still need. */
export interface TreeOptions {
  readonly edition: Edition;
  readonly strictNamespaces: boolean;
  readonly keepUnreadEntities: boolean;
  readonly xinclude: boolean;
  readonly limits: Required<Limits>;
}

export interface XmlDeclaration {
  readonly version: string;
  readonly encoding: string | null;
  readonly standalone: boolean | null;
}

export interface Doctype extends ExternalId {
  readonly name: string;
  readonly internalSubset: string | null;
  /** Whether the option `externalSubset` replaced the external subset that the DOCTYPE names. */
  readonly isOverridden: boolean;
  readonly span: Span;
}

/** An entity reference that could not be expanded. */
export interface SkippedReference {
  /** The `EntityReference` node, or the attribute whose value contains the reference. */
  readonly row: number;
  readonly name: string;
  readonly span: Span;
  /** Why the entity was not read, or null if it is not declared. */
  readonly unread: Finding | null;
  /** The DTD of the included document, if the reference came from one. */
  readonly dtd?: Declarations;
}

/** The result of a parse. The public nodes, the validator, the serializer and the editor all read from it. */
export interface Tree {
  readonly table: NodeTable;
  readonly options: TreeOptions;
  readonly xmlDeclaration: XmlDeclaration | null;
  readonly doctype: Doctype | null;
  readonly dtd: Declarations | null;
  readonly skipped: readonly SkippedReference[];
  readonly unread: readonly UnreadEntity[];
  /** The number of characters that `maxExpansionRatio` allowed entities to add. */
  readonly allowance: number;
  /** Set if XInclude was applied to the tree. */
  readonly inclusions?: Inclusions;
  /**
   * Set if the tree is a window on a long document. Whoever keeps row numbers or spans subscribes here, and is called
   * before each cut, while the old rows are still in the table.
   */
  readonly onCut?: (listener: (cut: Cut) => void) => void;
}

export interface Inclusions {
  /** The tree before inclusion. */
  readonly unexpanded: Tree;
  /** The unparsed entities that attributes of included elements refer to. */
  readonly entities: ReadonlyMap<string, EntityDecl>;
}

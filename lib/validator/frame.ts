import type { ElementDecl } from "../schema/dtd/declarations";
import type { Attlist } from "./attributes";
import type { Dfa, State } from "./dfa";

/** What one validation knows about an element type. */
export interface ElementType {
  readonly name: string;
  readonly declaration: ElementDecl | undefined;
  readonly isEmpty: boolean;
  readonly hasOnlyChildren: boolean;
  /** Whether such an element is valid with one text and no attributes. */
  readonly mayBeField: boolean;
  readonly dfa: Dfa | null;
  readonly attributes: Attlist;
  /** The first few edges that such elements have taken, as pairs of states. Others mostly take the same. */
  readonly edges: State[];
}

/** An element whose content is being checked. */
export interface Frame {
  row: number;
  readonly type: ElementType;
  /** Null while the place in the model is lost to an entity that was not read. */
  state: State | null;
  /** Whether it is declared EMPTY, and has held nothing so far. */
  isStillEmpty: boolean;
  /** Whether a child may not fit. Which is to blame shows only once they are all known. */
  isFaulty: boolean;
  readonly outer: Frame | null;
}

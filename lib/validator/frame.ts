import type { ElementType, SimpleType, State } from "../schema/schema";
import type { AttributeRules } from "./attributes";
import type { Matcher } from "./matcher";

/** What the validator keeps about an element type, in the form that its inner loop reads. */
export interface ElementRules {
  readonly type: ElementType;
  /** Null if validations share these rules, as each has its own. */
  readonly matcher: Matcher | null;
  readonly start: State;
  readonly attributes: AttributeRules;
  readonly isDeclared: boolean;
  readonly isEmpty: boolean;
  readonly hasOnlyChildren: boolean;
  readonly allowsTextAlone: boolean;
  /** Whether such an element is valid as a field: one text, and no attributes. */
  readonly mayBeField: boolean;
  /** These two are those of the type. */
  readonly text: SimpleType | null;
  readonly isWatched: boolean;
}

/** A transition that an earlier element has taken. Later ones mostly take the same. */
export interface Edge {
  /** Stands for the name of the child. */
  readonly symbol: number;
  readonly next: State;
  readonly rules: ElementRules;
}

export interface KnownState extends State {
  edges?: Edge[] | undefined;
}

/** An open element, whose content is being checked. */
export interface Frame {
  row: number;
  readonly rules: ElementRules;
  /** The state of the model after the children so far. */
  state: State;
  /** Whether the element is declared EMPTY, and has held nothing so far. */
  isStillEmpty: boolean;
  /** Whether a child did not fit. Which child is to blame shows only once all of them are known. */
  isFaulty: boolean;
  hasElements: boolean;
  /** Whether the checker of the schema language has to hear of its end. */
  isWatched: boolean;
  /** The text so far. Null if no check needs it, or a part of it is not known. */
  text: string | null;
  readonly outer: Frame | null;
}

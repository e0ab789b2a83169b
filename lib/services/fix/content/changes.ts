import type { Point } from "../../../validator/matcher";

/** A change to the children of an element. Numbers are indexes of children, before any change. */
export type ContentChange =
  /** The elements in `names` are inserted before the child `at`. Any of `choices` could replace the first of them. */
  | {
      readonly kind: "insert";
      readonly at: number;
      readonly names: readonly string[];
      readonly choices: readonly string[];
    }
  | { readonly kind: "delete"; readonly at: number }
  /** Something else belongs in the place of the child. */
  | { readonly kind: "replace"; readonly at: number }
  | { readonly kind: "rename"; readonly at: number; readonly name: string }
  /** The children from `at` up to `end` go before the child `to`. */
  | { readonly kind: "move"; readonly at: number; readonly end: number; readonly to: number }
  | { readonly kind: "swap"; readonly at: number; readonly other: number }
  /** The children from `at` up to `end` go inside new elements, of which the first is the outermost. */
  | { readonly kind: "wrap"; readonly at: number; readonly end: number; readonly names: readonly string[] }
  | { readonly kind: "unwrap"; readonly at: number };

/** A change, with the points before and after the children that it touches. */
export interface RepairStep {
  readonly change: ContentChange;
  readonly from: Point;
  readonly to: Point;
}

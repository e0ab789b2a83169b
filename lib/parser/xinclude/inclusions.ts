import type { ParseTask } from "../../resolver/drive";
import type { Tree } from "../../tree/tree";
import type { Parser } from "../parser";
import type * as Expand from "./expand";
import type { IncludeRecovery } from "./resources";

/** Replaces the XInclude elements in the tree that `p` has parsed. Without a `recovery`, the first fault is thrown. */
export function expandInclusions(p: Parser, tree: Tree, recovery: IncludeRecovery | null): ParseTask<Tree> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on demand, as few parses use XInclude
  return (require("./expand") as typeof Expand).expand(p, tree, recovery);
}

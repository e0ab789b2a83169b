import type { Parser } from "../parser";
import type { Reading } from "../../resolver/drive";
import type { Tree } from "../../tree/tree";
import type * as Expand from "./expand";
import type { Recovery } from "./resources";

/** The tree that `p` has read, with its XInclude elements replaced. Without a `recovery`, the first fault is thrown. */
export function withInclusions(p: Parser, tree: Tree, recovery: Recovery | null): Reading<Tree> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- only those who ask for it should pay for loading it
  return (require("./expand") as typeof Expand).expand(p, tree, recovery);
}

import type { Finding } from "../../base/diagnostics/finding";
import type { FaultEntry } from "../../schema/dtd/declarations";
import type { Tree } from "../../tree/tree";

/** Why the first missing part of a document's own DTD is missing. Null if no part is. */
export function firstGapOf({ dtd }: Tree): Finding | null {
  if (dtd === null || dtd.isComplete) return null;
  return dtd.entries.find((entry): entry is FaultEntry => entry.kind === "gap")?.finding ?? null;
}

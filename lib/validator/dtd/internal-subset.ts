import type { Finding } from "../../base/diagnostics/finding";
import type { Tree } from "../../tree/tree";

/** For the option `internalSubset: false`. Comments and processing instructions declare nothing, and are allowed. */
export function internalSubsetFault({ doctype, dtd }: Tree): Finding | null {
  // The internal subset is read first, so the first declaration tells.
  const first = dtd?.entries.find((entry) => "span" in entry && entry.kind !== "instruction");
  if (first === undefined || !("span" in first) || first.span.source !== doctype?.span.source) return null;
  return {
    code: "internal-subset-not-allowed",
    message: "the document may declare nothing of its own; remove what its DOCTYPE has between the brackets",
    span: first.span,
  };
}

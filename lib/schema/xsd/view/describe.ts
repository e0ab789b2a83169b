import type { Description } from "../../schema";
import type { AnyType } from "../components";
import { describeType } from "../datatypes/faults";
import type { Origin } from "../derivation";

export function describeDeclaration(origin: Origin, type: AnyType): Description {
  const { span } = origin;
  return {
    summary: type.name?.local ?? (type.kind === "simple" ? describeType(type) : "a complex type"),
    markup: span.source.slice(span.start, span.end),
    comment: origin.documentation() ?? type.origin?.documentation() ?? null,
    definition: span,
  };
}

import { DEFAULT_LIMITS } from "../../../base/limits";
import { Meter } from "../../meter";
import type { Description, SimpleType, ValueChoice, ValueFault, ValueRules } from "../../schema";
import type { Bindings } from "../bindings";
import type { ValueConstraint } from "../components";
import { type Datatype, FREE_WEIGHT } from "../datatypes/datatype";
import { faultOf } from "../datatypes/faults";
import type { Origin } from "../derivation";
import type { ValueContext } from "../datatypes/primitives";
import { type Shortcut, shortcutFor } from "../datatypes/shortcuts";

/** A datatype at the places that have these namespace bindings. */
export class ScopedDatatype implements SimpleType {
  readonly isText: boolean;
  readonly role: SimpleType["role"];
  readonly isList: boolean;
  readonly values: readonly string[];
  #shortcut: Shortcut | null = null;

  constructor(
    readonly datatype: Datatype,
    private readonly bindings: Bindings,
  ) {
    const { variety, role, primitive, facets } = datatype.structure;
    this.isText = datatype.acceptsAll;
    this.role = role;
    this.isList = variety === "list";
    // The schema's prefixes in a qualified name mean nothing in a document.
    const isQualified = primitive.name === "QName" || primitive.name === "NOTATION";
    this.values = isQualified ? [] : (facets.enumeration?.texts ?? []);
  }

  get mayRefer(): boolean {
    return this.datatype.usesBindings || this.datatype.hasRoleInParts;
  }

  *choices(): Iterable<ValueChoice> {
    const types = new Set(this.datatype.weight > FREE_WEIGHT ? [] : [this.datatype]);
    for (const { structure, usesBindings } of types) {
      const { variety, primitive, parts, facets } = structure;
      const { texts = [], origins = [] } = (usesBindings ? null : facets.enumeration) ?? {};
      for (const [index, value] of texts.entries()) yield { value, describe: () => describeValue(origins.at(index)) };
      if (facets.enumeration !== null) continue;
      const words = facets.patterns.length === 0 ? ["true", "false"] : ["true", "false", "1", "0"];
      if (variety === "atomic" && primitive.name === "boolean") yield* words.map((value) => ({ value }));
      for (const part of parts) types.add(part);
    }
  }

  normalize(value: string): string {
    return this.datatype.normalize(value);
  }

  accepts(value: string, rules: ValueRules): boolean {
    if ((this.#shortcut ??= shortcutFor(this.datatype))(value, this.bindings)) return true;
    const context = this.contextFor(rules);
    this.datatype.allowFor(value, context);
    return this.datatype.accepts(value, context);
  }

  faultOf(value: string, rules: ValueRules): ValueFault {
    const fault = faultOf(this.datatype, value, this.contextFor(rules));
    return fault.constraint === "cvc-enumeration-valid" ? { ...fault, code: "attribute-value-not-allowed" } : fault;
  }

  /**
   * Whether a normalised value of the document equals a value of the schema, which was written for the type `declared`.
   */
  equals(
    value: string,
    { text, bindings }: ValueConstraint,
    rules: ValueRules,
    declared: Datatype | null = null,
  ): boolean {
    const { datatype } = this;
    if (value === text && !datatype.usesBindings) return true;
    const own = this.contextFor(rules);
    // A value far longer than the document's is work that the document can multiply.
    if (!datatype.accepts(value, own) || !own.meter.spend(Math.max(0, text.length - 4 * value.length - 64)))
      return false;
    const schemas = { edition: own.edition, bindings, meter: own.meter };
    const type = [datatype, declared].find((each) => each?.accepts(text, schemas));
    return type != null && datatype.keyOf(value, own) === type.keyOf(type.normalize(text), schemas);
  }

  contextFor({ edition, meter }: ValueRules): ValueContext {
    return { edition, bindings: this.bindings, meter: meter ?? new Meter(DEFAULT_LIMITS.maxTransitions) };
  }
}

/** Null unless the schema has something to say about this one value. */
function describeValue(origin: Origin | undefined): Description | null {
  const comment = origin?.documentation() ?? null;
  if (origin === undefined || comment === null) return null;
  const { span } = origin;
  return { summary: "", markup: span.source.slice(span.start, span.end), comment, definition: span };
}

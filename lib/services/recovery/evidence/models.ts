import type { Parser } from "../../../parser/parser";
import type { Meter } from "../../../schema/meter";
import { type AttributeMap, type AttributeUse, needsAttributes, type Schema } from "../../../schema/schema";
import { type Matcher, Matchers } from "../../../validator/matcher";

/** Returns the schema that a document is checked against, as far as what the parser has read tells that. */
export type SchemaFinder = (p: Parser) => Schema;

/** What recovery asks of a schema. It goes by names alone, since the nesting around a syntax fault is in doubt. */
export class Models {
  readonly #matchers: Matchers;

  constructor(
    readonly schema: Schema,
    meter: Meter,
  ) {
    this.#matchers = new Matchers(schema, meter);
  }

  of(element: string): Matcher {
    return this.#matchers.of(this.schema.typeOf(element));
  }

  declares(element: string): boolean {
    return this.schema.typeOf(element).content !== "undeclared";
  }

  /** Whether the schema is known not to declare this element, though it declares others. */
  lacks(element: string): boolean {
    return this.#matchers.lacks(element);
  }

  attributes(element: string): AttributeMap {
    return this.schema.typeOf(element).attributes.byName;
  }

  attribute(element: string, name: string): AttributeUse | undefined {
    return this.attributes(element).get(name);
  }

  needsAttributes(element: string): boolean {
    return needsAttributes(this.schema.typeOf(element));
  }
}

import { UNEXPANDED } from "../../base/characters/normalize";
import { clip, quote, tag } from "../../base/messages/wording";
import type { Meter } from "../../schema/meter";
import type { NameTest } from "../../schema/xsd/components";
import { type Name, XSI_NAMESPACE } from "../../schema/xsd/names";
import { ScopedAttribute } from "../../schema/xsd/view/attributes";
import type { ViewElement } from "../../schema/xsd/view/views";
import { type AttributeRef, defaultsOf, markedValueOf } from "../../tree/attributes";
import { prefixDeclaredBy } from "../../tree/namespaces";
import type { Report } from "../report";
import { passes } from "./selection";
import type { TypedValue } from "./values";

/** A message shows this many of the values of a key. */
const MAX_DESCRIBED = 5;

/** The node that a field of an identity constraint has selected. */
export interface FieldValue {
  /** Null if the node has no value, or one that is at fault. */
  readonly key: string | null;
  readonly text: string;
  readonly name: string;
  /** An untyped attribute is one that only a wildcard allows. */
  readonly kind: "element" | "attribute" | "untyped";
  row: number;
}

export function keyOf({ type, text, context }: TypedValue): string {
  return type.keyOf(type.normalize(text), context);
}

/** Calls `take` for each attribute of an element that passes a test, with the defaults of the DTD and of the schema. */
export function findAttributes(
  report: Report,
  element: number,
  type: ViewElement,
  test: NameTest,
  take: (value: FieldValue) => void,
): void {
  const { tree, table } = report;
  const end = table.afterAttributes(element);
  let given = null as Set<Name> | null;
  const look = (attribute: AttributeRef): void => {
    const name = takeIfPasses(report, type, attribute, test, take);
    if (name !== null && type.attributes.defaulted.length > 0) (given ??= new Set()).add(name);
  };
  for (let row = element + 1; row < end; row++)
    if (mayBeNamed(table.name(row), test)) look({ name: table.name(row), row, defaultedBy: null });
  if (tree.dtd !== null)
    for (const each of defaultsOf(tree, element, end)) look({ name: each.name, row: element, defaultedBy: each });
  for (const { name, type: datatype, value } of type.attributes.defaulted) {
    if (value === null || !passes(test, name) || given?.has(name) === true) continue;
    const { edition, meter } = report.valueRules;
    const key = keyOf({
      type: datatype,
      text: value.text,
      context: { edition, bindings: value.bindings, meter: meter as Meter },
    });
    take({ key, text: value.text, name: name.local, kind: "attribute", row: element });
  }
}

/** A quick look at a name as it is written. */
function mayBeNamed(written: string, { local }: NameTest): boolean {
  if (local === null) return true;
  return written.length === local.length
    ? written === local
    : written.length > local.length && written[written.length - local.length - 1] === ":";
}

/** Returns the name of the attribute if it passes. */
function takeIfPasses(
  { tree, valueRules }: Report,
  type: ViewElement,
  attribute: AttributeRef,
  test: NameTest,
  take: (value: FieldValue) => void,
): Name | null {
  const use = type.attributes.get(attribute.name);
  const declared = use instanceof ScopedAttribute ? use : null;
  const name = declared?.attribute.name ?? type.scope.attributeName(attribute.name);
  if (!passes(test, name) || (declared === null && prefixDeclaredBy(attribute.name) !== null)) return null;
  const text = markedValueOf(tree, attribute);
  const isValid = use?.type.accepts(text, valueRules) === true && (tree.dtd === null || !text.includes(UNEXPANDED));
  const typed = declared && { type: declared.type.datatype, text, context: declared.type.contextFor(valueRules) };
  const kind = isValid && declared === null && name.namespace !== XSI_NAMESPACE ? "untyped" : "attribute";
  take({
    key: !isValid ? null : typed === null ? text : keyOf(typed),
    text,
    name: attribute.name,
    kind,
    row: attribute.row,
  });
  return name;
}

/** Such as `<item> has id="7"`. */
export function describeValues(element: string, values: readonly FieldValue[]): string {
  const parts = values.slice(0, MAX_DESCRIBED).map(({ name, text, kind }) => {
    if (kind !== "element") return `${clip(name)}=${quote(text)}`;
    return name === element ? `the value ${quote(text)}` : `${quote(text)} in ${tag(name)}`;
  });
  return `${tag(element)} has ${parts.join(" and ")}`;
}

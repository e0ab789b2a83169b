import type { DiagnosticCode } from "../../base/diagnostics/codes";
import { didYouMean, type Speller } from "../../base/messages/spelling";
import { quote } from "../../base/messages/wording";
import { type AnyType, type ElementDeclaration } from "../../schema/xsd/components";
import { builtIn } from "../../schema/xsd/datatypes/built-in";
import { isQName } from "../../schema/xsd/datatypes/primitives";
import { describeNamespace, unboundProblem } from "../../schema/xsd/names";
import { blockedBy, isDerived } from "../../schema/xsd/subtypes";
import type { Assessment } from "../../schema/xsd/view/element";
import { usableTypeNames } from "../../schema/xsd/view/instance-attributes";
import { UNBOUND } from "../../schema/xsd/view/scope";
import type { View } from "../../schema/xsd/view/views";
import type { AttributeRef } from "../../tree/attributes";

export interface XsiAttribute extends AttributeRef {
  readonly value: string;
}

/** The attributes by which a document changes how an element is assessed. */
export interface XsiAttributes {
  type: XsiAttribute | undefined;
  nil: XsiAttribute | undefined;
}

export interface XsiFault {
  readonly attribute: XsiAttribute;
  readonly code: DiagnosticCode;
  readonly constraint: string;
  /** The words that follow the attribute in a message. Without a `speller`, they have no advice that takes a search. */
  problem(speller: Speller | null): string;
  /** That of the type which is named. */
  readonly namespace?: string;
}

/** Element Locally Valid (Element), clauses 3 and 4. Adds what is wrong with the attributes to `faults`. */
export function withXsi(
  declared: Assessment,
  { type, nil }: XsiAttributes,
  view: View,
  faults: XsiFault[],
): Assessment {
  if (declared.type === null && declared.lacksDeclaration !== true) return declared;
  let assessment = declared;
  if (type !== undefined)
    assessment = changed(assessment, localType(declared.declaration, type, view, faults), assessment.isNil, undefined);
  if (nil !== undefined) assessment = withNil(assessment, nil, faults);
  return faults.length === 0 ? assessment : { ...assessment, hasXsiFault: true };
}

/** Null if it is at fault, as it is then not known which type the content is meant for. */
function localType(
  declaration: ElementDeclaration | null,
  attribute: XsiAttribute,
  view: View,
  faults: XsiFault[],
): AnyType | null {
  const written = builtIn("QName").normalize(attribute.value);
  const name = isQName(written, 5) ? view.elementName(written) : null;
  const type = (name && view.components.types.get(name)) ?? null;
  const fault = (constraint: string, problem: XsiFault["problem"]): void => {
    faults.push({ attribute, code: "invalid-type", constraint, problem, namespace: name?.namespace });
  };
  if (name === null) fault("cvc-elt.4.1", () => "is not the name of a type");
  else if (name.namespace === UNBOUND) fault("cvc-elt.4.1", () => unboundProblem(written));
  else if (type === null)
    fault("cvc-elt.4.2", (speller) => {
      if (speller === null) return "names no type of the schema";
      const namesake = [...view.components.types.keys()].find(({ local }) => local === name.local);
      if (namesake === undefined)
        return `names no type of the schema${didYouMean(speller.nearMiss(written, usableTypeNames(declaration, view)), quote)}`;
      return `names a type in ${describeNamespace(name.namespace)}, but that type is in ${describeNamespace(namesake.namespace)}`;
    });
  else if (declaration !== null && !isDerived(type, declaration.type, blockedBy(declaration)))
    fault("cvc-elt.4.3", () => {
      const own =
        declaration.type.name === null
          ? "the element's type"
          : `the element's type ${quote(declaration.type.name.local)}`;
      return isDerived(type, declaration.type)
        ? `names a type that the schema blocks in place of ${own}`
        : `names a type that is not derived from ${own}`;
    });
  return faults.length === 0 ? type : null;
}

function withNil(assessment: Assessment, attribute: XsiAttribute, faults: XsiFault[]): Assessment {
  const { declaration } = assessment;
  const value = builtIn("boolean").normalize(attribute.value);
  const isNil = value === "true" || value === "1";
  const fault = (constraint: string, problem: string): Assessment => {
    faults.push({ attribute, code: "invalid-nil", constraint, problem: () => problem });
    // The content may have been left out for this reason, and then is not at fault too.
    return value === "false" || value === "0" ? assessment : { ...assessment, type: null };
  };
  if (declaration?.isNillable === false)
    return fault("cvc-elt.3.1", "is not allowed, as the schema does not declare this element nillable");
  if (!isNil && value !== "false" && value !== "0")
    return fault("cvc-datatype-valid.1.2", "is not a boolean; write it as true or false");
  if (isNil && declaration?.value?.isFixed === true)
    return fault("cvc-elt.3.2.2", "is not allowed, as this element has a fixed value");
  return isNil && declaration !== null
    ? changed(assessment, assessment.type, isNil, assessment.lacksDeclaration)
    : assessment;
}

/** Spreading an object whose fields vary takes ten times as long, and some documents have `xsi:type` on every element. */
function changed(from: Assessment, type: AnyType | null, isNil?: boolean, lacksDeclaration?: boolean): Assessment {
  const { declaration, misplacement, isStray, hasUnboundPrefix, hasXsiFault } = from;
  return { declaration, type, isNil, misplacement, lacksDeclaration, isStray, hasUnboundPrefix, hasXsiFault };
}

import type { DiagnosticCode } from "../../base/diagnostics/codes";
import type { NearMiss, Speller } from "../../base/messages/spelling";
import { quote } from "../../base/messages/wording";
import { type AnyType, type ElementDeclaration } from "../../schema/xsd/components";
import { builtIn } from "../../schema/xsd/datatypes/built-in";
import { isQName } from "../../schema/xsd/datatypes/primitives";
import { respelling } from "../../schema/xsd/datatypes/respell";
import { describeNamespace, unboundProblem, XSD_NAMESPACE } from "../../schema/xsd/names";
import { blockedBy, isDerived } from "../../schema/xsd/subtypes";
import type { Assessment } from "../../schema/xsd/view/element";
import { usableTypeNames } from "../../schema/xsd/view/instance-attributes";
import { UNBOUND } from "../../schema/xsd/view/scope";
import type { View } from "../../schema/xsd/view/views";
import type { AttributeRef } from "../../tree/attributes";

/** A type that is named in the wrong namespace is looked for in the others, if there are at most this many. */
const MAX_NAMESPACES = 100;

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
  /** The words that follow the attribute in a message. */
  readonly problem: string;
  /** Searches for the value that was meant. */
  meant?(speller: Speller): NearMiss | null;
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
  const fault = (constraint: string, problem: string, meant?: XsiFault["meant"]): void => {
    faults.push({ attribute, code: "invalid-type", constraint, problem, meant, namespace: name?.namespace });
  };
  const meant = (speller: Speller): NearMiss | null => speller.nearMiss(written, usableTypeNames(declaration, view));
  if (name === null) fault("cvc-elt.4.1", "is not the name of a type");
  else if (name.namespace === UNBOUND) fault("cvc-elt.4.1", unboundProblem(written), meant);
  else if (type === null) {
    const namespaces =
      view.components.targetNamespaces.size > MAX_NAMESPACES
        ? []
        : [...view.components.targetNamespaces, XSD_NAMESPACE];
    const { names, types } = view.components;
    const other = namespaces.find((each) => types.has(names.find(each, name.local)));
    const problem =
      other === undefined
        ? "names no type of the schema"
        : `names a type in ${describeNamespace(name.namespace)}, but that type is in ${describeNamespace(other)}`;
    fault("cvc-elt.4.2", problem, meant);
  } else if (declaration !== null && !isDerived(type, declaration.type, blockedBy(declaration))) {
    const own =
      declaration.type.name === null
        ? "the element's type"
        : `the element's type ${quote(declaration.type.name.local)}`;
    const problem = isDerived(type, declaration.type)
      ? `names a type that the schema blocks in place of ${own}`
      : `names a type that is not derived from ${own}`;
    fault("cvc-elt.4.3", problem);
  }
  return faults.length === 0 ? type : null;
}

function withNil(assessment: Assessment, attribute: XsiAttribute, faults: XsiFault[]): Assessment {
  const { declaration } = assessment;
  const value = builtIn("boolean").normalize(attribute.value);
  const isNil = value === "true" || value === "1";
  const fault = (constraint: string, problem: string, meant?: NearMiss): Assessment => {
    faults.push({ attribute, code: "invalid-nil", constraint, problem, meant: meant && (() => meant) });
    // The content may have been left out for this reason, and then is not at fault too.
    return value === "false" || value === "0" ? assessment : { ...assessment, type: null };
  };
  if (declaration?.isNillable === false)
    return fault("cvc-elt.3.1", "is not allowed, as the schema does not declare this element nillable");
  if (value !== value.toLowerCase() && /^(?:true|false)$/i.test(value))
    return fault("cvc-datatype-valid.1.2", "is not a boolean", respelling(value.toLowerCase(), true));
  if (!isNil && value !== "false" && value !== "0")
    return fault("cvc-datatype-valid.1.2", "is not a boolean; write it as true or false");
  if (isNil && declaration?.value?.isFixed === true)
    return fault("cvc-elt.3.2.2", "is not allowed, as this element has a fixed value");
  return isNil && declaration !== null
    ? changed(assessment, assessment.type, isNil, assessment.lacksDeclaration)
    : assessment;
}

/**
 * Spreading an object whose fields vary takes ten times as long, and some documents have `xsi:type` on every element.
 */
function changed(from: Assessment, type: AnyType | null, isNil?: boolean, lacksDeclaration?: boolean): Assessment {
  const { declaration, misplacement, isStray, hasUnboundPrefix, hasXsiFault } = from;
  return { declaration, type, isNil, misplacement, lacksDeclaration, isStray, hasUnboundPrefix, hasXsiFault };
}

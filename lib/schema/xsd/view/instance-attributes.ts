import { bareName } from "../../../base/messages/wording";
import type { AttributeUse, Description, ValueChoice } from "../../schema";
import { ANY_TYPE, type AnyType, type ElementDeclaration } from "../components";
import { builtIn } from "../datatypes/built-in";
import { type Name, XSI_NAMESPACE } from "../names";
import { blockedBy, isDerived } from "../subtypes";
import { NOWHERE, UNCHECKED } from "./attributes";
import { describeComponent } from "./describe";
import type { NameScope } from "./scope";
import { ScopedDatatype } from "./values";

// `xsi:type` and `xsi:nil`, as an editor offers them. `validator/xsd/xsi.ts` checks them.

/** The search for the types that an element may have looks at this many. */
const MAX_SEARCHED_TYPES = 5000;

/** Those of the two that are of use on an element. */
export function instanceAttributesOf(declaration: ElementDeclaration, scope: NameScope): AttributeUse[] {
  const { type, isNillable, value } = declaration;
  const choices = (): ValueChoice[] => typeChoices(usableTypes(declaration, scope), scope);
  const ofType = useOf(
    "type",
    "QName",
    "The type of this element, in place of the one that it is declared with.",
    scope,
  );
  const ofNil = useOf("nil", "boolean", "Whether this element has no value. It is then empty.", scope);
  const isRequired = type.kind === "complex" && type.isAbstract;
  return [
    {
      ...ofType,
      type: Object.assign(ofType.type, { choices }),
      isRequired,
      // Nearly every simple type has others that are derived from it, which a writer seldom has a use for.
      get isRare(): boolean {
        return type.kind === "simple" || usableTypes(declaration, scope).every(([, each]) => each === type);
      },
    },
    ...(isNillable && value?.isFixed !== true ? [ofNil] : []),
  ];
}

/** The names that `xsi:type` may have on an element, as far as they can be written with the prefixes in scope. */
export function usableTypeNames(declaration: ElementDeclaration | null, scope: NameScope): string[] {
  return typeChoices(usableTypes(declaration, scope), scope).flatMap(({ value, spelled }) =>
    value === spelled ? value : [],
  );
}

function usableTypes(declaration: ElementDeclaration | null, { components }: NameScope): [Name, AnyType][] {
  const [base, blocked] = declaration === null ? [ANY_TYPE, []] : [declaration.type, blockedBy(declaration)];
  const types: [Name, AnyType][] = [];
  let left = MAX_SEARCHED_TYPES;
  for (const [name, type] of components.types) {
    if ((left -= type.depth) < 0) break;
    if (isDerived(type, base, blocked) && !(type.kind === "complex" && type.isAbstract)) types.push([name, type]);
  }
  return types;
}

function typeChoices(types: readonly [Name, AnyType][], scope: NameScope): ValueChoice[] {
  return types.flatMap(([name, type]) => {
    const spelled = scope.spellValue(name);
    const describe = (): Description | null => type.origin && describeComponent(type.origin, type, scope);
    return spelled === null ? [] : { value: bareName(spelled), spelled, describe };
  });
}

function useOf(local: string, type: string, comment: string, scope: NameScope): AttributeUse {
  const markup = `<xs:attribute name="${local}" type="xs:${type}"/>`;
  return {
    ...UNCHECKED,
    name: scope.spellAttribute({ namespace: XSI_NAMESPACE, local }),
    type: new ScopedDatatype(builtIn(type), scope.bindings),
    describe: () => ({ summary: type, markup, comment, definition: NOWHERE }),
  };
}

import type { Span } from "../../base/text/source";
import { detach } from "../../base/text/strings";
import { Dfa, STATE_COST } from "../dfa";
import { type Glushkov, glushkovAutomaton } from "../glushkov";
import type { Meter } from "../meter";
import { type Group, repeatableNames, tokenCount } from "../particles";
import {
  type AttributeUse,
  type AttributeUses,
  type CompiledModel,
  type Description,
  type ElementType,
  NO_SCHEMA,
  type Schema,
  type SimpleType,
  UNDECLARED,
} from "../schema";
import { commentOnAttribute, commentOnElement, whereWritten } from "./comments";
import type { AttributeDecl, Declarations, ElementDecl } from "./declarations";
import { attributeMarkup, elementMarkup, modelMarkup, typeMarkup } from "./markup";
import { valueTypeOf } from "./value-types";

const schemas = new WeakMap<Declarations, Schema>();
/** By declaration, so that documents with different internal subsets share the work on a cached external subset. */
const compilations = new WeakMap<Group, Compilation>();

/** A DTD as a schema. Each part is made on first use, and once for all documents that share the DTD. */
export function schemaOf(dtd: Declarations | null): Schema {
  if (dtd === null) return NO_SCHEMA;
  let schema = schemas.get(dtd);
  if (schema === undefined) schemas.set(dtd, (schema = new DtdSchema(dtd)));
  return schema;
}

class DtdSchema implements Schema {
  readonly hasLocalTypes: boolean = false;
  readonly #types = new Map<string, ElementType>();
  #elementNames: readonly string[] | null = null;
  #hasIdReferences: boolean | null = null;

  constructor(private readonly dtd: Declarations) {}

  get elementNames(): readonly string[] {
    return (this.#elementNames ??= [...this.dtd.elements.keys()]);
  }

  get hasIdReferences(): boolean {
    return (this.#hasIdReferences ??= [...this.dtd.attributes.values()].some(({ byName }) =>
      [...byName.values()].some(({ type }) => type === "IDREF" || type === "IDREFS"),
    ));
  }

  get isComplete(): boolean {
    return this.dtd.isComplete;
  }

  typeOf(name: string): ElementType {
    const { dtd } = this;
    let type = this.#types.get(name);
    if (type !== undefined) return type;
    const declaration = dtd.elements.get(name);
    if (declaration === undefined && !dtd.attributes.has(name)) return UNDECLARED;
    // The schema may outlive the document, whose text `name` is a slice of.
    const ownName = declaration?.name ?? detach(name);
    this.#types.set(ownName, (type = new DtdElement(ownName, declaration, dtd, this)));
    return type;
  }

  lacks(name: string): boolean {
    return this.dtd.lacks(name);
  }
}

/** An element that has a declaration, an attribute list, or both. */
class DtdElement implements ElementType {
  readonly content: ElementType["content"];
  readonly isTextOnly: boolean;
  readonly model: CompiledModel | null;
  readonly span: Span | null;
  #attributes: AttributeUses | null = null;

  constructor(
    private readonly name: string,
    private readonly declaration: ElementDecl | undefined,
    private readonly dtd: Declarations,
    schema: Schema,
  ) {
    this.content = declaration?.content ?? "undeclared";
    this.isTextOnly = declaration?.content === "mixed" && declaration.model?.particles.length === 0;
    this.model = declaration?.model ? new DtdModel(declaration.model, this.content === "mixed", schema) : null;
    this.span = declaration?.span ?? null;
  }

  get attributes(): AttributeUses {
    if (this.#attributes !== null) return this.#attributes;
    const { name, dtd } = this;
    const byName = new Map<string, AttributeUse>();
    const required: AttributeUse[] = [];
    for (const declaration of dtd.attributes.get(name)?.byName.values() ?? []) {
      const use = new DtdAttribute(name, declaration, dtd);
      byName.set(use.name, use);
      if (use.isRequired) required.push(use);
    }
    const isComplete = this.declaration !== undefined && dtd.knows("attlist", name);
    return (this.#attributes = { byName, required, isComplete });
  }

  describe(): Description | null {
    const { declaration } = this;
    if (declaration === undefined) return null;
    return {
      summary: modelMarkup(declaration),
      markup: elementMarkup(declaration),
      comment: commentOnElement(declaration, this.dtd),
      definition: declaration.span,
    };
  }
}

class DtdAttribute implements AttributeUse {
  readonly name: string;
  readonly type: SimpleType;
  readonly isRequired: boolean;
  readonly isFixed: boolean;
  readonly defaultValue: string | null;
  readonly span: Span;

  constructor(
    private readonly element: string,
    private readonly declaration: AttributeDecl,
    private readonly dtd: Declarations,
  ) {
    this.name = declaration.name;
    this.type = valueTypeOf(declaration);
    this.isRequired = declaration.mode === "required";
    this.isFixed = declaration.mode === "fixed";
    this.defaultValue = declaration.defaultValue;
    this.span = declaration.span;
  }

  describe(): Description {
    const { declaration } = this;
    const place = whereWritten(declaration, this.dtd);
    return {
      summary: typeMarkup(declaration),
      markup: attributeMarkup(this.element, declaration),
      comment: commentOnAttribute(place),
      definition: place.span,
    };
  }
}

/** What has been worked out for a content model so far. */
interface Compilation {
  tokenCount?: number;
  glushkov?: Glushkov;
  repeatable?: ReadonlySet<string>;
}

export class DtdModel implements CompiledModel {
  readonly #compiled: Compilation;

  constructor(
    private readonly group: Group,
    private readonly isMixed: boolean,
    private readonly schema: Schema,
  ) {
    compilations.set(group, (this.#compiled = compilations.get(group) ?? {}));
  }

  get #glushkov(): Glushkov {
    return (this.#compiled.glushkov ??= glushkovAutomaton(this.group));
  }

  names(): Iterable<string> {
    return this.#glushkov.byName.keys();
  }

  childType(name: string): ElementType | null {
    return this.#glushkov.byName.has(name) ? this.schema.typeOf(name) : null;
  }

  mayRepeat(name: string): boolean {
    return (this.#compiled.repeatable ??= repeatableNames(this.group)).has(name);
  }

  outline(): Group {
    return this.group;
  }

  /** The meter pays for compiling even if an earlier document has done that, so that caching never changes a result. */
  automaton(meter: Meter): Dfa | null {
    const tokens = (this.#compiled.tokenCount ??= tokenCount(this.group, this.isMixed));
    if (!meter.spend(tokens * STATE_COST)) return null;
    return new Dfa(this.#glushkov, this.isMixed, (name) => this.schema.typeOf(name), meter);
  }
}

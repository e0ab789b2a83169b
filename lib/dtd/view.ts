import { unmarked } from "../input/normalize";
import { FrozenMap } from "../text/frozen-map";
import { startOf } from "../text/source";
import type {
  AttributeDecl,
  AttributeSet,
  Declarations,
  ElementDecl,
  EntityDecl,
  Entry,
  NotationDecl,
} from "./declarations";
import type {
  AttributeDeclaration,
  Dtd,
  DtdProcessingInstruction,
  ElementDeclaration,
  EntityDeclaration,
  NotationDeclaration,
} from "./types";

const views = new WeakMap<Declarations, Dtd>();
const viewed = new WeakMap<Dtd, Declarations>();

/** The public, frozen face of a DTD. The parser and the validator never need it, so it is made on first use. */
export function viewOf(declarations: Declarations): Dtd {
  let dtd = views.get(declarations);
  if (dtd === undefined) {
    dtd = Object.freeze({
      elements: FrozenMap.of(declarations.elements, elementView),
      attributes: FrozenMap.of(declarations.attributes, (set: AttributeSet): FrozenMap<AttributeDeclaration> =>
        FrozenMap.of(set.byName, attributeView),
      ),
      entities: FrozenMap.of(declarations.general, entityView),
      parameterEntities: FrozenMap.of(declarations.parameter, entityView),
      notations: FrozenMap.of(declarations.notations, notationView),
      processingInstructions: Object.freeze(declarations.entries.flatMap(instructionView)),
    });
    views.set(declarations, dtd);
    viewed.set(dtd, declarations);
  }
  return dtd;
}

export function declarationsOf(dtd: Dtd): Declarations {
  const declarations = viewed.get(dtd);
  if (declarations === undefined) throw new TypeError("dtd must be the result of parseDtd, or the dtd of a doctype");
  return declarations;
}

function elementView({ name, content, tokens, span }: ElementDecl): ElementDeclaration {
  return { name, contentModel: tokens.join("") || content, location: startOf(span) };
}

function attributeView({ name, type, values, mode, defaultValue, span }: AttributeDecl): AttributeDeclaration {
  const value = defaultValue === null ? null : unmarked(defaultValue);
  return { name, type, values: Object.freeze([...values]), mode, defaultValue: value, location: startOf(span) };
}

function entityView({ name, value, publicId, systemId, notationName, span }: EntityDecl): EntityDeclaration {
  return { name, value, publicId, systemId, notationName, location: startOf(span) };
}

function notationView({ name, publicId, systemId, span }: NotationDecl): NotationDeclaration {
  return { name, publicId, systemId, location: startOf(span) };
}

function instructionView(entry: Entry): DtdProcessingInstruction[] {
  if (entry.kind !== "instruction") return [];
  return [Object.freeze({ target: entry.target, data: entry.data, location: startOf(entry.span) })];
}

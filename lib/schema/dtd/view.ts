import { restoreAmpersands } from "../../base/characters/normalize";
import { FrozenMap } from "../../base/collections/frozen-map";
import { startLocationOf } from "../../base/text/source";
import { modelText } from "../particles";
import type { AttributeDecl, Declarations, DtdEntry, ElementDecl, EntityDecl, NotationDecl } from "./declarations";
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

/** A DTD as users see it. It is made on first use, as the parser and the validator never need it. */
export function viewOf(declarations: Declarations): Dtd {
  const view = views.get(declarations) ?? Object.freeze(new DtdView(declarations));
  views.set(declarations, view);
  viewed.set(view, declarations);
  return view;
}

export function declarationsOf(view: Dtd): Declarations {
  const declarations = viewed.get(view);
  if (declarations === undefined) throw new TypeError("dtd must be the result of parseDtd, or the dtd of a doctype");
  return declarations;
}

class DtdView implements Dtd {
  readonly elements: Dtd["elements"];
  readonly attributes: Dtd["attributes"];
  readonly entities: Dtd["entities"];
  readonly parameterEntities: Dtd["parameterEntities"];
  readonly notations: Dtd["notations"];
  readonly processingInstructions: Dtd["processingInstructions"];

  constructor(declarations: Declarations) {
    this.elements = FrozenMap.of(declarations.elements, elementView);
    this.attributes = FrozenMap.of(declarations.attributes, (set): FrozenMap<AttributeDeclaration> =>
      FrozenMap.of(set.byName, attributeView),
    );
    this.entities = FrozenMap.of(declarations.general, entityView);
    this.parameterEntities = FrozenMap.of(declarations.parameter, entityView);
    this.notations = FrozenMap.of(declarations.notations, notationView);
    this.processingInstructions = Object.freeze(declarations.entries.flatMap(instructionView));
  }
}

function elementView({ name, content, model, span }: ElementDecl): ElementDeclaration {
  const contentModel = model === null ? content : modelText(model, content === "mixed");
  return { name, contentModel, location: startLocationOf(span) };
}

function attributeView({ name, type, values, mode, defaultValue, span }: AttributeDecl): AttributeDeclaration {
  const value = defaultValue === null ? null : restoreAmpersands(defaultValue);
  return { name, type, values: Object.freeze([...values]), mode, defaultValue: value, location: startLocationOf(span) };
}

function entityView({ name, value, publicId, systemId, notationName, span }: EntityDecl): EntityDeclaration {
  return { name, value, publicId, systemId, notationName, location: startLocationOf(span) };
}

function notationView({ name, publicId, systemId, span }: NotationDecl): NotationDeclaration {
  return { name, publicId, systemId, location: startLocationOf(span) };
}

function instructionView(entry: DtdEntry): DtdProcessingInstruction[] {
  if (entry.kind !== "instruction") return [];
  return [Object.freeze({ target: entry.target, data: entry.data, location: startLocationOf(entry.span) })];
}

import { PREDEFINED_ENTITIES } from "../../base/characters/normalize";
import type { Span } from "../../base/text/source";
import { matchAt } from "../../base/text/whitespace";
import { commentOn } from "../../schema/dtd/comments";
import type { EntityDecl, NotationDecl } from "../../schema/dtd/declarations";
import { entityMarkup, notationMarkup } from "../../schema/dtd/markup";
import { schemaOf } from "../../schema/dtd/schema";
import type { AttributeUse } from "../../schema/schema";
import { type ParsedFile, typeAt } from "./file";
import type { IdIndex } from "./ids";
import type { PartialStartTag } from "./tags";
import { type Token, tokenAt } from "./token";

/** What a name stands for. */
interface Meaning {
  readonly markup: string;
  readonly comment: string | null;
  /** Null for what XML itself declares. */
  readonly definition: Span | null;
}

export interface NameSymbol extends Meaning {
  /** Where the name is written. */
  readonly span: Span;
}

export function symbolAt(file: ParsedFile, ids: IdIndex, offset: number): NameSymbol | null {
  const { source, tree } = file;
  const id = ids.at(offset);
  const target = id && ids.named(id.name).find(({ isReference }) => !isReference);
  if (id?.isLiteral === true && tree !== null && target != null) {
    const { source: other, start, end } = tree.table.startTag(target.element);
    return { span: id.span, markup: other.slice(start, end), comment: null, definition: target.span };
  }
  // With the cursor on a "<" or a "&", the name after it is meant.
  const opener = matchAt(/<?\/(?!>)|[<&%]/y, source.text, offset)?.[0] ?? "";
  for (const at of new Set([offset + opener.length, offset])) {
    const token = tokenAt(file, at);
    const meaning = token === null || token.text === "" ? null : meaningOf(token, file);
    if (token !== null && meaning !== null) return { ...meaning, span: { source, start: token.start, end: token.end } };
  }
  return null;
}

function meaningOf(token: Token, file: ParsedFile): Meaning | null {
  const { dtd } = file;
  const name = token.text;
  const useOf = (tag: PartialStartTag, attribute: string): AttributeUse | undefined =>
    typeAt(file, tag.name.text, tag.start).attributes.byName.get(attribute);
  switch (token.kind) {
    case "start-tag":
    case "end-tag":
      return typeAt(file, name, token.start).describe();
    case "attribute":
      return useOf(token.tag, name)?.describe() ?? null;
    case "value": {
      const use = useOf(token.tag, token.attribute);
      if (use?.type.role === "notation") return declared(dtd?.notations.get(name));
      if (use?.type.role === "entity") return declared(dtd?.general.get(name));
      return use !== undefined && use.type.values.length > 0 ? use.describe() : null;
    }
    case "entity":
      return declared(file.entities()?.general.get(name)) ?? predefined(name);
    case "parameter-entity":
      return declared(dtd?.parameter.get(name));
    case "declaration": {
      const isSubject = token.start === token.subject.start;
      if (token.keyword === "NOTATION") return isSubject ? declared(dtd?.notations.get(name)) : null;
      if (token.keyword === "ENTITY" && isSubject) return declared(dtd?.general.get(name));
      if (token.keyword === "ATTLIST" && !isSubject)
        return schemaOf(file.dtd).typeOf(token.subject.text).attributes.byName.get(name)?.describe() ?? null;
      return token.keyword === "DOCTYPE" && !isSubject ? null : schemaOf(file.dtd).typeOf(name).describe();
    }
    default:
      return null;
  }
}

function declared(declaration: EntityDecl | NotationDecl | undefined): Meaning | null {
  if (declaration === undefined) return null;
  const markup = declaration.kind === "notation" ? notationMarkup(declaration) : entityMarkup(declaration);
  return { markup, comment: commentOn(declaration.span), definition: declaration.span };
}

function predefined(name: string): Meaning | null {
  const character = PREDEFINED_ENTITIES.get(name);
  if (character === undefined) return null;
  return { markup: `&${name};`, comment: `XML declares this for the character ${character}`, definition: null };
}

import { PREDEFINED_ENTITIES } from "../../base/characters/normalize";
import type { Span } from "../../base/text/source";
import { matchAt } from "../../base/text/whitespace";
import { commentOn } from "../../schema/dtd/comments";
import type { EntityDecl, NotationDecl } from "../../schema/dtd/declarations";
import { entityMarkup, notationMarkup } from "../../schema/dtd/markup";
import { schemaOf } from "../../schema/dtd/schema";
import { choicesOf } from "./choices";
import { type ParsedFile, typeAt } from "./file";
import { type Token, tokenAt } from "./token";

/** What a name stands for. */
interface Meaning {
  readonly markup: string;
  readonly comment: string | null;
  /** Null for what XML itself declares. */
  readonly definition: Span | null;
}

/** The meaning of the name at an offset, and the span of that name. */
export function symbolAt(file: ParsedFile, offset: number): (Meaning & { readonly span: Span }) | null {
  const { source, tree, ids } = file;
  const { chosen, target } = ids.at(source, offset) ?? {};
  if (chosen?.isLiteral && tree && target) {
    const { source: other, start, end } = tree.table.startTag(target.element);
    return { span: chosen.span, markup: other.slice(start, end), comment: null, definition: target.span };
  }
  // With the cursor on a "<" or a "&", the name after it is meant.
  const opener = matchAt(/<?\/(?!>)|[<&%]/y, source.text, offset)?.[0] ?? "";
  for (const at of new Set([offset + opener.length, offset])) {
    const token = tokenAt(file, at);
    if (!token?.text) continue;
    const meaning = meaningOf(token, file);
    // What a schema allows without a declaration has no markup, and what it has built in is in no file.
    if (meaning === null || meaning.markup === "") continue;
    const definition = meaning.definition?.source.length === 0 ? null : meaning.definition;
    return { ...meaning, definition, span: { source, start: token.start, end: token.end } };
  }
  return null;
}

function meaningOf(token: Token, file: ParsedFile): Meaning | null {
  const { dtd } = file;
  const name = token.text;
  switch (token.kind) {
    case "start-tag":
    case "end-tag": {
      const { type, parent } = typeAt(file, name, token.start);
      return type.describe(parent);
    }
    case "attribute":
      return token.declared.get(name)?.describe() ?? null;
    case "value": {
      const { role } = token.use.type;
      if (role === "notation") return declared(dtd?.notations.get(name));
      if (role === "entity") return declared(dtd?.general.get(name));
      const choices = choicesOf(token.use.type, file.edition);
      const own = choices.find(({ value }) => value === name)?.describe?.();
      return own ?? (choices.length > 0 ? token.use.describe() : null);
    }
    case "entity":
      return declared(file.entities()?.general.get(name)) ?? predefined(name);
    case "parameter-entity":
      return declared(dtd?.parameter.get(name));
    case "declaration": {
      const { keyword, subject } = token;
      const isSubject = token.start === subject.start;
      if (keyword === "NOTATION") return isSubject ? declared(dtd?.notations.get(name)) : null;
      if (keyword === "ENTITY" && isSubject) return declared(dtd?.general.get(name));
      if (keyword === "ATTLIST" && !isSubject)
        return schemaOf(dtd).typeOf(subject.text).attributes.byName.get(name)?.describe() ?? null;
      return keyword === "DOCTYPE" && !isSubject ? null : schemaOf(dtd).typeOf(name).describe();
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

import type { CompiledDtd } from "../../schema/dtd/compiled";
import type { AttributeDecl } from "../../schema/dtd/declarations";
import { Models } from "../fix/models";
import { matchAt } from "../../base/text/layout";
import { clip } from "../../base/text/wording";
import { ElementFlag, Kind, Row } from "../../tree/rows";
import { Meter } from "../../validator/dfa";
import { commentOnElement } from "./comments";
import { isEnded, type ParsedFile, rowAt } from "./file";
import { insertable } from "./insertable";
import { modelMarkup } from "./markup";
import { Position } from "./position";
import { nameAt, type Range, type StartTag, type WrittenAttribute } from "./tags";
import type { TokenOf } from "./token";
import type { Completion } from "./types";

/** The search of a content model may take as long as this many transitions. */
const EFFORT = 5_000_000;

type Text = Pick<Completion, "text" | "stops">;

/** After a "<". The name of an element that is there already is replaced, and a new one is written whole. */
export function completeStartTag(file: ParsedFile, { tag }: TokenOf<"start-tag">, offset: number): Completion[] {
  const { tree, dtd, source } = file;
  const row = tree === null || !tag.isComplete ? Row.None : rowAt(tree.table, Kind.Element, source.url, tag.start);
  if (tree !== null && row !== Row.None && isEnded(tree.table, row))
    return renamings(file, new Position(tree, dtd, row), row, tag);
  if (tag.attributes.some(({ value }: WrittenAttribute): boolean => value !== null))
    return elementsAt(file, Position.of(file, tag), tag.name, nameAlone);
  // An editor may have added the ">". Any other text after the cursor was there before.
  const isName = tag.name.end === offset || dtd?.declarations.elements.has(tag.name.text) === true;
  const isBare = isName && /^\/?>$/.test(source.slice(tag.name.end, tag.end));
  const range = { start: tag.name.start, end: isBare ? tag.end : offset };
  const position = Position.of(file, { ...range, start: tag.start });
  return [...endTagAt(position, range, ""), ...elementsAt(file, position, range, wholeElement)];
}

/** The other names for an element that has both its tags. */
function renamings(file: ParsedFile, position: Position, element: number, { name }: StartTag): Completion[] {
  const { table, dtd } = position;
  const hasContent = table.firstChild(element) !== Row.None;
  const start = table.endTag(element).start + "</".length;
  const { text } = file.source;
  const hasEndTag = !table.has(element, ElementFlag.EmptyTag) && text.endsWith("</", start);
  const endTag = { start, end: nameAt(text, start, file.edition).end };
  return elementsAt(file, position, name, nameAlone)
    .filter(
      ({ label }: Completion): boolean => !hasContent || dtd?.declarations.elements.get(label)?.content !== "EMPTY",
    )
    .map((completion: Completion) => (hasEndTag ? { ...completion, endTag } : completion));
}

function nameAlone(name: string): Text {
  return { text: name, stops: [] };
}

/** Without a "<". Within text, only after a space, so that no list comes up for each word of a sentence. */
export function completeInText(file: ParsedFile, { start }: TokenOf<"text">, offset: number): Completion[] {
  const range = { start, end: offset };
  if (file.source.slice(start - 2, start) === "&#") return [];
  const position = Position.of(file, range);
  if (position === null) return [];
  const { dtd, table, parent } = position;
  if (start < offset && dtd?.declarations.elements.get(table.name(parent))?.content !== "children") return [];
  const write = (name: string, from: CompiledDtd): Text => {
    const { text, stops } = wholeElement(name, from);
    return { text: `<${text}`, stops: stops.map((stop: number): number => stop + "<".length) };
  };
  return [...endTagAt(position, range, "<"), ...elementsAt(file, position, range, write)];
}

export function completeEndTag(file: ParsedFile, token: TokenOf<"end-tag">, offset: number): Completion[] {
  const closer = matchAt(token.end === offset ? /[ \t]*>/y : />/y, file.source.text, token.end);
  const [start, end] = [token.start, closer === null ? offset : token.end + closer[0].length];
  const label = Position.of(file, { start: start - "</".length, end })?.nameToEnd ?? null;
  if (label === null) return [];
  return [{ kind: "end-tag", label, detail: "end tag", comment: null, start, end, text: `${label}>`, stops: [] }];
}

function endTagAt(position: Position | null, { start, end }: Range, opener: string): Completion[] {
  const name = position?.unended ?? null;
  if (name === null) return [];
  const text = `${opener}/${name}>`;
  return [{ kind: "end-tag", label: `/${name}`, detail: "end tag", comment: null, start, end, text, stops: [] }];
}

function elementsAt(
  file: ParsedFile,
  position: Position | null,
  { start, end }: Range,
  write: (name: string, dtd: CompiledDtd) => Text,
): Completion[] {
  // A DTD that an option gives is read only once there is a root.
  const dtd = position?.dtd ?? (position?.parent === Row.Document ? file.withText("<root/>").dtd : null);
  if (position === null || dtd === null) return [];
  const { declarations } = dtd;
  return namesAt(file, position, dtd)
    .filter((name: string): boolean => !declarations.lacks(name))
    .map((label: string): Completion => {
      const declaration = declarations.elements.get(label);
      const detail = declaration === undefined ? "" : clip(modelMarkup(declaration));
      const comment = declaration === undefined ? null : commentOnElement(declaration, declarations);
      return { kind: "element", label, detail, comment, start, end, ...write(label, dtd) };
    });
}

function namesAt({ rootElement }: ParsedFile, position: Position, dtd: CompiledDtd): string[] {
  const { tree, table, parent } = position;
  const { before, after } = position.siblings();
  const all = (): string[] => [...dtd.declarations.elements.keys()];
  if (parent === Row.Document) {
    const root = rootElement ?? (dtd === tree.dtd ? tree.doctype?.name : undefined);
    return before.length + after.length > 0 ? [] : root === undefined ? all() : [root];
  }
  const meter = new Meter(EFFORT + before.length * 10);
  const model = new Models(dtd, meter).of(table.name(parent));
  return model.declaration?.content === "ANY" ? all() : insertable(model, before, after, meter);
}

/** All after the "<": the required attributes, and the end tag. */
function wholeElement(name: string, { declarations }: CompiledDtd): Text {
  let text = name;
  const stops = (declarations.attributes.get(name)?.required ?? []).map((attribute: AttributeDecl): number => {
    text += ` ${attribute.name}=""`;
    return text.length - '"'.length;
  });
  if (declarations.elements.get(name)?.content === "EMPTY") return { text: `${text}/>`, stops };
  return { text: `${text}></${name}>`, stops: [...stops, text.length + ">".length] };
}

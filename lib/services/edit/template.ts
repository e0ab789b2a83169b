import { fail } from "../../base/diagnostics/finding";
import { escapeText, escapeValue } from "../../base/characters/escape";
import { isNmtoken } from "../../base/characters/names";
import { readContent } from "../../parser/reread";
import { Source } from "../../base/text/source";
import { quote } from "../../base/text/wording";
import { prefixDeclaredBy } from "../../tree/namespaces";
import { Kind, Row } from "../../tree/rows";
import { specifiedAttributesOf, type Tree, valueOf } from "../../tree/tree";
import {
  type Ancestor,
  type Inner,
  type Item,
  itemsOf,
  kindOf,
  type NestedItems,
  ParsedMarkup,
  textOf,
} from "./content";
import { type Context, isValue, runsOf } from "./contexts";
import type { Content, Markup } from "./types";

/** Stands for a value in content while the template is parsed. */
const PLACEHOLDER = "${}";
const WRAPPER = 1;

const CLOSERS = { comment: "-->", instruction: "?>", cdata: "]]>" } as const;

/** A value in content, and the offset of its placeholder. */
interface Hole {
  readonly start: number;
  readonly items: NestedItems;
}

/**
 * A tag for template literals that makes markup. Strings and numbers are escaped for the place where they stand. Nodes,
 * other markup and arrays can stand in content.
 * @throws {@link XmlError} if the result is not well-formed content.
 */
export function xml(literals: TemplateStringsArray, ...values: readonly Content[]): Markup {
  checkLiterals(literals, values.length);
  const holes: Hole[] = [];
  let text = "";
  let context: Context = "text";
  /** The last two characters in the present context. */
  let tail = "";
  for (const [index, value] of values.entries()) {
    const runs = runsOf(literals[index], context);
    const last = runs[runs.length - 1];
    text += literals[index];
    tail = ((runs.length === 1 ? tail : "") + last.text).slice(-2);
    context = last.context;
    if ((context === "text" || isValue(context)) && last.text.lastIndexOf("&") > last.text.lastIndexOf(";"))
      refuse(
        text,
        'a value cannot be part of a reference; write "&amp;" for a plain "&", and pass a character as itself',
      );
    if (context === "text") holes.push({ start: text.length, items: itemsOf(value) });
    const written = context === "text" ? PLACEHOLDER : escapeIn(context, value, text, tail, literals[index + 1]);
    text += written;
    tail = (tail + written).slice(-2);
  }
  text += literals[values.length];
  if (/^\s*<\?xml\s/.test(text)) {
    const message = "markup for a document's content cannot have an XML declaration; leave it out";
    fail({
      code: "misplaced-xml-declaration",
      message,
      span: { source: new Source(text, null), start: 0, end: text.indexOf("l") + 1 },
    });
  }
  return new ParsedMarkup(new Splitter(readContent(new Source(text, null), null), text, holes).items());
}

function checkLiterals(literals: unknown, valueCount: number): void {
  if (!Array.isArray(literals) || !("raw" in literals) || literals.length !== valueCount + 1)
    throw new TypeError(
      "xml is a tag for template literals, as in xml`<p>${text}</p>`; to use a string as markup, parse it",
    );
  if (literals.includes(undefined))
    throw new TypeError("the template has a backslash that starts no escape; double it");
}

/** `before` is all the markup so far, `tail` its end within this context, and `after` the literal that follows. */
function escapeIn(
  context: Exclude<Context, "text">,
  value: unknown,
  before: string,
  tail: string,
  after: string,
): string {
  const text = textOf(value, "outside content, a value must be a string or a number");
  if (isValue(context)) return escapeValue(text, context);
  if (context === "tag") {
    if (isNmtoken(text, 5) && !tail.startsWith("!")) return text;
    return refuse(
      before,
      `${quote(text)} cannot be part of a name; if it is an attribute's value, put quotes around it`,
      "invalid-name",
    );
  }
  const closer = CLOSERS[context];
  const closes = (tail + text + after.slice(0, closer.length - 1)).includes(closer);
  if (context === "cdata") return closes || text.includes("\r") ? `]]>${escapeText(text)}<![CDATA[` : text;
  const what = context === "comment" ? "a comment" : "a processing instruction";
  return closes ? refuse(before, `${what} has no escapes, and so cannot hold "${closer}"`) : text;
}

function refuse(before: string, message: string, code: "syntax-error" | "invalid-name" = "syntax-error"): never {
  const source = new Source(before + PLACEHOLDER, null);
  return fail({ code, message, span: { source, start: before.length, end: source.text.length } });
}

/** Cuts a parsed template into its top-level nodes, and puts the values back in. */
class Splitter {
  #nextHole: number = 0;
  /** No later placeholder is in a row before this one. */
  #row: number = WRAPPER;

  constructor(
    private readonly tree: Tree,
    private readonly text: string,
    private readonly holes: readonly Hole[],
  ) {}

  items(): NestedItems {
    const { table } = this.tree;
    const items: (Item | NestedItems)[] = [];
    for (let row = table.firstChild(WRAPPER); row !== Row.None; row = table.nextSibling(row)) {
      const parts = this.#partsOf(row);
      if (table.kind(row) !== Kind.Text) items.push({ kind: kindOf(table, row), parts });
      else items.push(parts.map(itemsOfText));
    }
    return items;
  }

  #partsOf(row: number): (string | Inner)[] {
    const { start, end } = this.tree.table.span(row);
    const parts: (string | Inner)[] = [];
    let done = start;
    for (; this.#nextHole < this.holes.length && this.holes[this.#nextHole].start < end; this.#nextHole++) {
      const hole = this.holes[this.#nextHole];
      parts.push(this.text.slice(done, hole.start), { items: hole.items, ancestors: this.#ancestorsAt(hole.start) });
      done = hole.start + PLACEHOLDER.length;
    }
    parts.push(this.text.slice(done, end));
    return parts;
  }

  #ancestorsAt(offset: number): Ancestor[] {
    const { tree } = this;
    const { table } = tree;
    while (table.kind(this.#row) !== Kind.Text || table.span(this.#row).end <= offset) this.#row++;
    const ancestors: Ancestor[] = [];
    for (let element = table.parent(this.#row); element !== WRAPPER; element = table.parent(element)) {
      const bindings = new Map<string, string>();
      for (const attribute of specifiedAttributesOf(tree, element)) {
        const prefix = prefixDeclaredBy(attribute.name);
        if (prefix !== null) bindings.set(prefix, valueOf(tree, attribute));
      }
      ancestors.push({ name: table.name(element), bindings });
    }
    return ancestors;
  }
}

function itemsOfText(part: string | Inner): NestedItems {
  if (typeof part !== "string") return part.items;
  return part === "" ? [] : [{ kind: /[^ \t\r\n]/.test(part) ? "text" : "space", parts: [part] }];
}

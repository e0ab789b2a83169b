import { escapeText, escapeValue } from "../../base/characters/escape";
import { isNmtoken } from "../../base/characters/names";
import { fail } from "../../base/diagnostics/finding";
import { SECTIONS } from "../../base/markup/scanner";
import { quote } from "../../base/messages/wording";
import { Source } from "../../base/text/source";
import { readContent } from "../../parser/reread";
import { specifiedAttributesOf, unmarkedValueOf } from "../../tree/attributes";
import { prefixDeclaredBy } from "../../tree/namespaces";
import { Kind, Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import {
  checkText,
  type Interpolation,
  type NewContent,
  type NewNode,
  newNodeKindOf,
  ParsedMarkup,
  type TemplateAncestor,
  toNewContent,
} from "./content";
import { isInValue, type MarkupContext, segmentsOf } from "./segments";
import type { Content, Markup } from "./types";

/** Stands in for an interpolated value in content while the template is parsed. */
const PLACEHOLDER = "${}";
/** The row of the element that `readContent` puts around the template. */
const WRAPPER_ROW = 1;

/** The offset of a placeholder, and the value that it stands for. */
interface Placeholder {
  readonly start: number;
  readonly nodes: NewContent;
}

/**
 * A tag for template literals that returns markup. Strings and numbers are escaped for their place. Between tags, a
 * value may also be a node, other markup or an array.
 * @throws {@link XmlError} if the result is not well-formed content.
 */
export function xml(literals: TemplateStringsArray, ...values: readonly Content[]): Markup {
  checkLiterals(literals, values.length);
  const placeholders: Placeholder[] = [];
  let text = "";
  let context: MarkupContext = "text";
  /** The last two characters in the current context, which may form a delimiter together with the next value. */
  let tail = "";
  for (const [index, value] of values.entries()) {
    const segments = segmentsOf(literals[index], context);
    const last = segments[segments.length - 1];
    text += literals[index];
    tail = ((segments.length === 1 ? tail : "") + last.text).slice(-2);
    context = last.context;
    if ((context === "text" || isInValue(context)) && last.text.lastIndexOf("&") > last.text.lastIndexOf(";"))
      failAtValue(
        text,
        'a value cannot be part of a reference; write "&amp;" for a plain "&", and pass a character as itself',
      );
    if (context === "text") placeholders.push({ start: text.length, nodes: toNewContent(value) });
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
  return new ParsedMarkup(new TemplateSplitter(readContent(new Source(text, null), null), text, placeholders).nodes());
}

function checkLiterals(literals: unknown, valueCount: number): void {
  if (!Array.isArray(literals) || !("raw" in literals) || literals.length !== valueCount + 1)
    throw new TypeError(
      "xml is a tag for template literals, as in xml`<p>${text}</p>`; to use a string as markup, parse it",
    );
  if (literals.includes(undefined))
    throw new TypeError("the template has a backslash that starts no escape; double it");
}

/** Escapes a value outside content. `before` is the markup so far, and `after` the literal that follows the value. */
function escapeIn(
  context: Exclude<MarkupContext, "text">,
  value: unknown,
  before: string,
  tail: string,
  after: string,
): string {
  const text = checkText(value, "outside content, a value must be a string or a number");
  if (isInValue(context)) return escapeValue(text, context);
  if (context === "tag") {
    if (isNmtoken(text, 5) && !tail.startsWith("!")) return text;
    return failAtValue(
      before,
      `${quote(text)} cannot be part of a name; if it is an attribute's value, put quotes around it`,
      "invalid-name",
    );
  }
  const { closer } = SECTIONS[context];
  const closes = (tail + text + after.slice(0, closer.length - 1)).includes(closer);
  if (context === "cdata") return closes || text.includes("\r") ? `]]>${escapeText(text)}<![CDATA[` : text;
  const what = context === "comment" ? "a comment" : "a processing instruction";
  return closes ? failAtValue(before, `${what} has no escapes, and so cannot hold "${closer}"`) : text;
}

function failAtValue(before: string, message: string, code: "syntax-error" | "invalid-name" = "syntax-error"): never {
  const source = new Source(before + PLACEHOLDER, null);
  return fail({ code, message, span: { source, start: before.length, end: source.text.length } });
}

/** Splits a parsed template into its top-level nodes, and replaces the placeholders with the values. */
class TemplateSplitter {
  #nextPlaceholder: number = 0;
  /** The row of the previous placeholder, where the search for the next one starts. */
  #row: number = WRAPPER_ROW;

  constructor(
    private readonly tree: Tree,
    private readonly text: string,
    private readonly placeholders: readonly Placeholder[],
  ) {}

  nodes(): NewContent {
    const { table } = this.tree;
    const nodes: (NewNode | NewContent)[] = [];
    for (let row = table.firstChild(WRAPPER_ROW); row !== Row.None; row = table.nextSibling(row)) {
      const fragments = this.#fragmentsOf(row);
      if (table.kind(row) !== Kind.Text) nodes.push({ kind: newNodeKindOf(table, row), fragments });
      else nodes.push(fragments.map(contentOfText));
    }
    return nodes;
  }

  #fragmentsOf(row: number): (string | Interpolation)[] {
    const { start, end } = this.tree.table.span(row);
    const fragments: (string | Interpolation)[] = [];
    let done = start;
    let next = this.placeholders.at(this.#nextPlaceholder);
    while (next !== undefined && next.start < end) {
      const ancestors = this.#ancestorsAt(next.start);
      fragments.push(this.text.slice(done, next.start), { nodes: next.nodes, ancestors });
      done = next.start + PLACEHOLDER.length;
      next = this.placeholders.at(++this.#nextPlaceholder);
    }
    fragments.push(this.text.slice(done, end));
    return fragments;
  }

  #ancestorsAt(offset: number): TemplateAncestor[] {
    const { tree } = this;
    const { table } = tree;
    while (table.kind(this.#row) !== Kind.Text || table.span(this.#row).end <= offset) this.#row++;
    const ancestors: TemplateAncestor[] = [];
    for (let element = table.parent(this.#row); element !== WRAPPER_ROW; element = table.parent(element)) {
      const bindings = new Map<string, string>();
      for (const attribute of specifiedAttributesOf(tree, element)) {
        const prefix = prefixDeclaredBy(attribute.name);
        if (prefix !== null) bindings.set(prefix, unmarkedValueOf(tree, attribute));
      }
      ancestors.push({ name: table.name(element), bindings });
    }
    return ancestors;
  }
}

function contentOfText(fragment: string | Interpolation): NewContent {
  if (typeof fragment !== "string") return fragment.nodes;
  return fragment === "" ? [] : [{ kind: /[^ \t\r\n]/.test(fragment) ? "text" : "space", fragments: [fragment] }];
}

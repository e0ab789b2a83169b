import { escapeText, escapeValue } from "../../base/characters/escape";
import { isNmtoken } from "../../base/characters/names";
import type { DiagnosticCode } from "../../base/diagnostics/codes";
import { fail } from "../../base/diagnostics/finding";
import { SECTIONS } from "../../base/markup/scanner";
import { quote } from "../../base/messages/wording";
import { Source } from "../../base/text/source";
import { readContent } from "../../parser/reread";
import { specifiedAttributesOf, unmarkedValueOf } from "../../tree/attributes";
import { prefixDeclaredBy } from "../../tree/namespaces";
import type { Tree } from "../../tree/tree";
import {
  checkText,
  type Interpolation,
  type NewContent,
  newNodeKindOf,
  ParsedMarkup,
  type TemplateAncestor,
  toNewContent,
} from "./content";
import { tailOf } from "./join";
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
    tail = tailOf(segments.length === 1 ? tail : "", last.text);
    context = last.context;
    if ((context === "text" || isInValue(context)) && last.text.lastIndexOf("&") > last.text.lastIndexOf(";"))
      failAtValue(
        text,
        'a value cannot be part of a reference; write "&amp;" for a plain "&", and pass a character as itself',
      );
    if (context === "text") placeholders.push({ start: text.length, nodes: toNewContent(value) });
    const written = context === "text" ? PLACEHOLDER : escapeIn(context, value, text, tail, literals[index + 1]);
    text += written;
    tail = tailOf(tail, written);
  }
  text += literals[values.length];
  const source = new Source(text, null);
  if (/^\s*<\?xml\s/.test(text)) {
    const message = "markup for a document's content cannot have an XML declaration; leave it out";
    fail({ code: "misplaced-xml-declaration", message, span: { source, start: 0, end: text.indexOf("l") + 1 } });
  }
  return new ParsedMarkup(splitTemplate(source, placeholders));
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

function failAtValue(before: string, message: string, code: DiagnosticCode = "syntax-error"): never {
  const source = new Source(before + PLACEHOLDER, null);
  return fail({ code, message, span: { source, start: before.length, end: source.text.length } });
}

/** Splits a template into its top-level nodes, and replaces the placeholders with the values. */
function splitTemplate(source: Source, placeholders: readonly Placeholder[]): NewContent {
  const tree = readContent(source, null);
  const { table } = tree;
  // The index of the next placeholder, and the row where the search for its text starts.
  let [next, textRow] = [0, WRAPPER_ROW];
  return table.children(WRAPPER_ROW).map((row) => {
    const span = table.span(row);
    const fragments: (string | Interpolation)[] = [];
    let done = span.start;
    while (next < placeholders.length && placeholders[next].start < span.end) {
      const { start, nodes } = placeholders[next++];
      while (!table.isText(textRow) || table.span(textRow).end <= start) textRow++;
      fragments.push(source.slice(done, start), { nodes, ancestors: ancestorsOf(tree, textRow) });
      done = start + PLACEHOLDER.length;
    }
    fragments.push(source.slice(done, span.end));
    return table.isText(row) ? fragments.map(contentOfText) : { kind: newNodeKindOf(table, row), fragments };
  });
}

function ancestorsOf(tree: Tree, row: number): TemplateAncestor[] {
  const { table } = tree;
  const ancestors: TemplateAncestor[] = [];
  for (let element = table.parent(row); element !== WRAPPER_ROW; element = table.parent(element)) {
    const bindings = new Map<string, string>();
    for (const attribute of specifiedAttributesOf(tree, element)) {
      const prefix = prefixDeclaredBy(attribute.name);
      if (prefix !== null) bindings.set(prefix, unmarkedValueOf(tree, attribute));
    }
    ancestors.push({ name: table.name(element), bindings });
  }
  return ancestors;
}

function contentOfText(fragment: string | Interpolation): NewContent {
  if (typeof fragment !== "string") return fragment.nodes;
  return fragment === "" ? [] : [{ kind: /[^ \t\r\n]/.test(fragment) ? "text" : "space", fragments: [fragment] }];
}

import { NOT_CHAR } from "../../base/characters/characters";
import type { Finding } from "../../base/diagnostics/finding";
import { checkInputSize } from "../../base/encoding/decode";
import { canonicalName, codecFor, signatureOf } from "../../base/encoding/encodings";
import { Speller } from "../../base/messages/spelling";
import { clip, describeCharacter, quote, quoteIdentifier, tag } from "../../base/messages/wording";
import { Source, type Span } from "../../base/text/source";
import type { Refusal } from "../../resolver/answers";
import { attributeValueOf, findAttribute } from "../../tree/attributes";
import type { LoadedContent } from "../entities";
import type { Infoset } from "./infoset";

/** The checked attributes of an `xi:include` element. */
export interface IncludeElement {
  readonly row: number;
  readonly span: Span;
  /** "" refers to the including document itself. */
  readonly href: string;
  readonly isText: boolean;
  readonly xpointer: string | null;
  readonly encoding: string | null;
  /** The row of the `xi:fallback` child. */
  readonly fallback?: number;
}

const PARSE_VALUES = ["xml", "text"];
const ATTRIBUTES = ["href", "parse", "xpointer", "encoding", "accept", "accept-language"];

/** 3.1 xi:include Element. Returns the attributes of the XInclude element at `row`, or its first fault. */
export function readIncludeElement(infoset: Infoset, row: number): IncludeElement | Finding {
  const { tree, table } = infoset;
  if (infoset.xincludeName(row) === "fallback")
    return invalidInclude(
      table.tagName(row),
      `${tag(table.name(row))} may stand only in the element that includes; move it there`,
    );
  const valueOf = (name: string): string | null => attributeValueOf(tree, row, name);
  const faultIn = (name: string, message: string, expected?: readonly string[]): Finding => {
    const attribute = findAttribute(tree, row, name);
    const span = attribute?.defaultedBy === null ? table.span(attribute.row) : table.tagName(row);
    return { ...invalidInclude(span, message), expected };
  };
  const [href, parse, xpointer] = [valueOf("href") ?? "", valueOf("parse") ?? "xml", valueOf("xpointer")];

  if (!PARSE_VALUES.includes(parse)) {
    const hint = new Speller().didYouMean(parse, PARSE_VALUES, quote) || '; use "xml" or "text"';
    return faultIn("parse", `parse=${quote(parse)} is not allowed${hint}`, PARSE_VALUES);
  }
  if (href.includes("#")) {
    const fragment = href.slice(href.indexOf("#") + 1);
    return faultIn("href", `"href" may not have a fragment; write xpointer="${clip(fragment)}" instead`);
  }
  if (parse === "text" && xpointer !== null)
    return faultIn("xpointer", '"xpointer" is not allowed with parse="text"; remove one of them');
  if (parse === "xml" && href === "" && xpointer === null)
    return faultIn("href", `${tag(table.name(row))} needs an "href", or an "xpointer" into its own document`);
  for (const name of ["accept", "accept-language"])
    if (/[^ -~]/.test(valueOf(name) ?? "")) return faultIn(name, `${quote(name)} may hold only printable ASCII`);

  // 3.2 xi:fallback Element. Children in other namespaces are ignored.
  const children = table.children(row).filter((child) => infoset.xincludeName(child) !== null);
  for (const [index, child] of children.entries()) {
    const isFallback = infoset.xincludeName(child) === "fallback";
    if (isFallback && index === 0) continue;
    const problem = `${tag(table.name(row))} may not hold ${isFallback ? "more than one" : "a"} ${tag(table.name(child))}`;
    return invalidInclude(table.tagName(child), `${problem}; put all that is to stand in for it into one fallback`);
  }
  const span = table.startTag(row);
  return {
    row,
    span,
    href,
    isText: parse === "text",
    xpointer,
    encoding: valueOf("encoding"),
    fallback: children.at(0),
  };
}

/** The cost of `readIncludeElement`, in characters and nodes. Pointers can make it read one element many times. */
export function sizeOfInclude({ tree, table }: Infoset, include: number): number {
  let size = table.afterAttributes(include) - include + table.children(include).length;
  for (const name of ATTRIBUTES) size += attributeValueOf(tree, include, name)?.length ?? 0;
  return size;
}

export function invalidInclude(span: Span, message: string): Finding {
  return { code: "invalid-include", message, span };
}

/** 4.3 Included Items when parse="text". A `Refusal` lets the fallback apply, and a `Finding` is fatal. */
export function decodeIncludedText(
  { content, url, encoding }: LoadedContent,
  include: IncludeElement,
): string | Refusal | Finding {
  const { href, span } = include;
  const faultAt = (text: string, index: number, problem: string): Finding => {
    const place = new Source(text, url).locate(index);
    return invalidInclude(
      span,
      `${quoteIdentifier(href)} cannot be included as text, as at ${place.line}:${place.column} ${problem}`,
    );
  };
  let text = content;
  if (typeof text !== "string") {
    checkInputSize(text.length, url);
    const signature = signatureOf(text);
    const label = signature?.isMark ? signature.encoding : (encoding ?? include.encoding ?? "UTF-8");
    const name = canonicalName(label, text);
    const decoded = codecFor(name)?.(text);
    if (decoded === undefined) return { refused: `the encoding ${quote(label)} is not supported` };
    text = decoded.text;
    if (!decoded.complete)
      return faultAt(
        text,
        text.length,
        `its bytes are not valid ${name}; name its encoding in the attribute "encoding"`,
      );
  }
  text = text.replace(/^\ufeff/, "");
  const index = text.search(NOT_CHAR);
  if (index < 0) return text;
  return faultAt(
    text,
    index,
    `it has the character ${describeCharacter(text.charCodeAt(index))}, which XML does not allow`,
  );
}

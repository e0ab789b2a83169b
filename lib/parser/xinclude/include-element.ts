import type { Finding } from "../../base/diagnostics/finding";
import { Speller } from "../../base/messages/spelling";
import { clip, quote, tag } from "../../base/messages/wording";
import type { Span } from "../../base/text/source";
import { attributeValueOf } from "../../tree/attributes";
import { Row } from "../../tree/rows";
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
  /** The `xi:fallback` child, or `Row.None`. */
  readonly fallback: number;
}

const PARSE_VALUES = ["xml", "text"];
const ATTRIBUTES = ["href", "parse", "xpointer", "encoding", "accept", "accept-language"];

/** 3.1 xi:include Element. Returns the attributes of the element at `row`, or its first fault. */
export function readIncludeElement(infoset: Infoset, row: number): IncludeElement | Finding {
  const { tree, table } = infoset;
  const valueOf = (name: string): string | null => attributeValueOf(tree, row, name);
  const faultIn = (name: string, message: string, expected?: readonly string[]): Finding => {
    let attribute = table.afterAttributes(row) - 1;
    while (attribute > row && table.name(attribute) !== name) attribute--;
    return { ...invalidInclude(attribute > row ? table.span(attribute) : table.tagName(row), message), expected };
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

  const fallback = fallbackOf(infoset, row);
  if (typeof fallback !== "number") return fallback;
  const span = table.startTag(row);
  return { row, span, href, isText: parse === "text", xpointer, encoding: valueOf("encoding"), fallback };
}

/** 3.2 xi:fallback Element. Children in other namespaces are ignored. */
function fallbackOf(infoset: Infoset, include: number): number | Finding {
  const { table } = infoset;
  let fallback: number = Row.None;
  for (let row = table.firstChild(include); row !== Row.None; row = table.nextSibling(row)) {
    const name = infoset.xincludeName(row);
    if (name === null) continue;
    const problem = name === "fallback" ? "more than one" : "a";
    if (name !== "fallback" || fallback !== Row.None) {
      const message = `${tag(table.name(include))} may not hold ${problem} ${tag(table.name(row))}`;
      return invalidInclude(table.tagName(row), `${message}; put all that is to stand in for it into one fallback`);
    }
    fallback = row;
  }
  return fallback;
}

/** The cost of `readIncludeElement`, in characters and nodes. Pointers can make it read one element many times. */
export function sizeOfInclude({ tree, table }: Infoset, include: number): number {
  let size = table.afterAttributes(include) - include;
  for (const name of ATTRIBUTES) size += attributeValueOf(tree, include, name)?.length ?? 0;
  for (let row = table.firstChild(include); row !== Row.None; row = table.nextSibling(row)) size++;
  return size;
}

export function invalidInclude(span: Span, message: string): Finding {
  return { code: "invalid-include", message, span };
}

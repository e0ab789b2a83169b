import { explainOverflow, type Finding } from "../../base/diagnostics/finding";
import { MARKUP_COST } from "../budget";
import type { Found } from "../entities";
import type { Parser } from "../parser";
import type { Refusal } from "../../resolver/answers";
import { type Nested, type Reading, withoutRecursion } from "../../resolver/drive";
import { baseAsUrl, locate } from "../../resolver/url";
import type { Span } from "../../base/text/source";
import { Speller } from "../../base/text/suggest";
import { clipReason, quote, quoteIdentifier, tag } from "../../base/text/wording";
import { Kind, Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import { type Include, includeAt, invalid, sizeOfInclude } from "./include";
import { Infoset } from "./infoset";
import { pointer } from "./pointer";
import { type Recovery, Resources } from "./resources";
import { type Origin, type Replaced, Result } from "./result";
import { textOf } from "./text";

// XML Inclusions (XInclude) 1.0, second edition. The numbers in this folder are those of its sections.

/** What keeps an inclusion from being made: a resource error, for which a fallback stands in, or a fatal one. */
type Failure = Refusal | Finding;

/** The tree that `p` has read, with its XInclude elements replaced. */
export function* expand(p: Parser, tree: Tree, recovery: Recovery | null): Reading<Tree> {
  const expansion = new Expansion(new Resources(p, recovery));
  const source = new Infoset(tree, new Set(recovery?.faults.elements));
  let result = source;
  try {
    yield* withoutRecursion(expansion.document(source, (expanded: Infoset): void => void (result = expanded)));
  } catch (error) {
    explainOverflow(error, "the document", tree.table.startPoint(Row.Document));
  }
  recovery?.faults.elements.clear();
  for (const element of result.doubted) recovery?.faults.elements.add(element);
  return result.tree;
}

/** 4 Processing Model. A method that goes a level deeper yields that work, so that depth costs no call stack. */
class Expansion {
  /** By URL: the documents that have been included, with their own inclusions. */
  readonly #documents = new Map<string, Infoset>();
  readonly #texts = new Map<string, string | Failure>();
  /** The inclusion chain: the URLs of the documents, and the elements that point into their own. */
  readonly #openUrls = new Set<string | null>();
  readonly #openElements = new Map<Infoset, Set<number>>();
  readonly #speller = new Speller();
  #depth: number = 0;

  constructor(private readonly resources: Resources) {}

  *document(source: Infoset, take: (expanded: Infoset) => void): Nested<void> {
    if (!source.mayInclude) {
      take(source);
      return;
    }
    const url = urlOf(source);
    const result = new Result(this.resources, source);
    this.#openUrls.add(url);
    yield* this.#copy(result, result.own, Row.Document + 1, source.table.count, null);
    this.#openUrls.delete(url);
    take(result.finish());
  }

  /** Copies the siblings from the row `first` up to the row `end`, and replaces the XInclude elements in them. */
  *#copy(result: Result, from: Origin, first: number, end: number, replaced: Replaced | null): Nested<void> {
    const { infoset } = from;
    const { table } = infoset;
    const isExpanded = infoset !== result.own.infoset;
    const open: number[] = [];
    for (let row = first; row < end;) {
      const outermost = open.length === 0 ? replaced : null;
      const name = isExpanded ? null : infoset.xincludeName(row);
      if (name === "include" || name === "fallback") {
        yield this.#replace(result, from, row, outermost);
        row = table.after(row);
      } else if (table.kind(row) === Kind.Element) {
        result.startElement(from, row, outermost);
        open.push(row);
        row = table.afterAttributes(row);
      } else {
        result.leaf(from, row++, outermost);
      }
      for (let last = open.at(-1); last !== undefined && table.after(last) <= row; last = open.at(-1)) {
        result.endElement(from, last);
        open.pop();
      }
    }
  }

  /** `outer` is set if the element is itself among the outermost nodes of an inclusion. */
  *#replace(result: Result, { infoset, shift }: Origin, row: number, outer: Replaced | null): Nested<void> {
    const { table } = infoset;
    const span = table.startTag(row);
    const replaced = outer ?? { span, start: table.start(row) + shift, end: table.end(row) + shift };
    const first = result.count;
    this.resources.spend(MARKUP_COST + sizeOfInclude(infoset, row), (): Span => span);
    result.boundary();
    const include = infoset.xincludeName(row) === "include" ? includeAt(infoset, row) : strayFallback(infoset, row);
    let fault = "code" in include ? include : yield* this.#includeOrFallBack(result, include, replaced);
    if (table.parent(row) === Row.Document && outer === null) fault ??= checkRoot(result.kindsFrom(first), span);
    if (fault !== null) {
      this.resources.report(fault);
      result.gap(replaced);
    }
    result.boundary();
  }

  /** 4.4 Fallback Behavior */
  *#includeOrFallBack(result: Result, include: Include, replaced: Replaced): Nested<void, Finding | null> {
    const { href, span, fallback } = include;
    const failure = yield* include.isText
      ? this.#includeText(result, include, replaced)
      : this.#includeXml(result, include, replaced);
    if (failure === null || "code" in failure) return failure;
    if (fallback === Row.None) {
      const subject = href === "" ? "a part of this document" : quoteIdentifier(href);
      return {
        code: "include-not-read",
        message: `${subject} cannot be included: ${clipReason(failure.refused)}`,
        span,
      };
    }
    const { infoset } = result.own;
    const { table } = infoset;
    yield this.#copy(
      result,
      result.originOf(infoset, span),
      table.afterAttributes(fallback),
      table.after(fallback),
      replaced,
    );
    return null;
  }

  *#includeText(result: Result, include: Include, replaced: Replaced): Nested<void, Failure | null> {
    const { span, encoding } = include;
    const location = this.resources.locationOf(result.own.infoset, include);
    const { text: content, url } = span.source;
    const found = location === null ? { content, url: url ?? "" } : yield* this.resources.fetch(location, include);
    if ("refused" in found) return found;
    const key = JSON.stringify([found.url, encoding]);
    const known = this.#texts.get(key);
    const text = known ?? textOf(found, include);
    this.#texts.set(key, text);
    if (typeof text !== "string") return "code" in text ? { ...text, span } : text;
    if (known === undefined) this.resources.p.budget.addFile(text);
    this.resources.spend(known === undefined ? 0 : text.length, (): Span => span);
    result.text(text, replaced);
    return null;
  }

  /** 4.2 Included Items when parse="xml" */
  *#includeXml(result: Result, include: Include, replaced: Replaced): Nested<void, Failure | null> {
    const { row, span, xpointer } = include;
    const { p } = this.resources;
    if (this.#depth >= p.limits.maxEntityDepth) p.exceed("maxEntityDepth", "inclusions are nested too deeply", span);
    const own = result.own.infoset;
    const target = yield* this.#acquire(own, include);
    if (!(target instanceof Infoset)) return target;
    const open = this.#openElements.get(own) ?? new Set();
    if (target === own && (xpointer === null || open.has(row))) return loop(include);

    const element = xpointer === null ? Row.Document : target.find(pointer(xpointer, p.edition), this.#speller);
    if (typeof element === "string") return { refused: `xpointer=${quote(xpointer ?? "")} leads nowhere: ${element}` };
    const [first, end] = [Math.max(element, Row.Document + 1), target.table.after(element)];
    if (target === own && first <= row && row < end) return loop(include);
    this.#openElements.set(own, open.add(row));
    this.#depth++;
    yield this.#copy(result, result.originOf(target, span), first, end, replaced);
    this.#depth--;
    open.delete(row);
    // Recovery has found no root, and has said so.
    if (!target.hasRoot) result.gap(replaced);
    return null;
  }

  /** The document that an element names. Its own is taken as it is written, and any other with its inclusions. */
  *#acquire(own: Infoset, include: Include): Nested<void, Infoset | Failure> {
    const location = this.resources.locationOf(own, include);
    if (location === null || locate(location, include.span.source.url) === urlOf(own)) return own;
    const found: Found | Refusal = yield* this.resources.fetch(location, include);
    if ("refused" in found) return found;
    const url = locate(found.url, null);
    if (url === urlOf(own)) return own;
    if (this.#openUrls.has(url)) return loop(include);
    let acquired = this.#documents.get(url);
    if (acquired !== undefined) return acquired;

    const kind = include.xpointer === null ? "include" : "include-part";
    acquired = yield* this.resources.parse(found, { ...include.span, kind });
    this.#depth++;
    yield this.document(acquired, (expanded: Infoset): void => void (acquired = expanded));
    this.#depth--;
    this.#documents.set(url, acquired);
    return acquired;
  }
}

function urlOf({ table }: Infoset): string | null {
  const { url } = table.sources.document;
  return url === null ? null : locate(baseAsUrl(url), null);
}

function strayFallback({ table }: Infoset, row: number): Finding {
  return invalid(
    table.tagName(row),
    `${tag(table.name(row))} may stand only in the element that includes; move it there`,
  );
}

/** 4.2.7 Inclusion Loops */
function loop({ href, span }: Include): Finding {
  const subject = href === "" ? "what this points at" : quoteIdentifier(href);
  const message = `${subject} includes itself, directly or through others; remove one inclusion of the loop`;
  return { code: "include-loop", message, span };
}

/** 4.5: what takes the place of the root. A gap may be anything. */
function checkRoot(kinds: readonly Kind[], span: Span): Finding | null {
  const content = kinds.filter((kind: Kind): boolean => kind !== Kind.Comment && kind !== Kind.Instruction);
  if (content.includes(Kind.EntityReference) || (content.length === 1 && content[0] === Kind.Element)) return null;
  return invalid(span, "in place of the root, what is included has to be one element; put this into an element");
}

import { explainOverflow, type Finding } from "../../base/diagnostics/finding";
import { Speller } from "../../base/messages/spelling";
import { clipReason, quote, quoteIdentifier } from "../../base/messages/wording";
import type { Span } from "../../base/text/source";
import type { Refusal } from "../../resolver/answers";
import { type NestedTask, type ParseTask, withoutRecursion } from "../../resolver/drive";
import { baseAsUrl, resolveReference } from "../../resolver/url";
import { XINCLUDE_NAMESPACE } from "../../tree/namespaces";
import { Kind, Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import { MARKUP_COST } from "../budget";
import type { Parser } from "../parser";
import {
  decodeIncludedText,
  type IncludeElement,
  invalidInclude,
  readIncludeElement,
  sizeOfInclude,
} from "./include-element";
import { Infoset } from "./infoset";
import { parsePointer } from "./pointer";
import { type IncludeRecovery, Resources } from "./resources";
import { type CopySource, type IncludeSite, ResultBuilder } from "./result-builder";

// XML Inclusions (XInclude) 1.0, second edition. The section numbers in this folder refer to it.
//
// Each document is parsed on its own, and their rows are copied into one table whose positions run through all the
// files. So the validator and the nodes need not know about XInclude, and each fault has its true location.

/** Why an inclusion failed: a resource error (`Refusal`), which a fallback may replace, or a fatal error. */
type IncludeFailure = Refusal | Finding;

/** Returns the tree that `p` has parsed, with its XInclude elements replaced. */
export function* expand(p: Parser, tree: Tree, recovery: IncludeRecovery | null): ParseTask<Tree> {
  const expansion = new Expansion(new Resources(p, recovery));
  const source = new Infoset(tree, new Set(recovery?.faults.elements));
  try {
    const expanded = (yield* withoutRecursion<unknown>(expansion.document(source))) as Infoset;
    // Recovery's list holds row numbers, which inclusion has changed.
    recovery?.faults.elements.clear();
    for (const element of expanded.guessedElements) recovery?.faults.elements.add(element);
    return expanded.tree;
  } catch (error) {
    return explainOverflow(error, "the document", tree.table.startPoint(Row.Document));
  }
}

/** 4 Processing Model. Nested work is yielded to `withoutRecursion`, so deep inclusions use no call stack. */
class Expansion {
  /** The included documents by URL, with their own inclusions expanded. */
  readonly #documents = new Map<string, Infoset>();
  readonly #texts = new Map<string, string | IncludeFailure>();
  /** The inclusion chain, to detect loops: the open documents, and open elements that point into their own document. */
  readonly #openUrls = new Set<string | null>();
  readonly #openElements = new Map<Infoset, Set<number>>();
  readonly #speller = new Speller();
  #depth: number = 0;

  constructor(private readonly resources: Resources) {}

  *document(source: Infoset): NestedTask<void, Infoset> {
    if (source.namespaces.withUri(XINCLUDE_NAMESPACE) === undefined) return source;
    const url = urlOf(source);
    const result = new ResultBuilder(this.resources, source);
    this.#openUrls.add(url);
    yield* this.#copy(result, result.own, Row.Document + 1, source.table.count, null);
    this.#openUrls.delete(url);
    return result.finish();
  }

  /** Copies the siblings from row `first` up to row `end`, and replaces the XInclude elements among their nodes. */
  *#copy(
    result: ResultBuilder,
    from: CopySource,
    first: number,
    end: number,
    site: IncludeSite | null,
  ): NestedTask<void> {
    const { infoset } = from;
    const { table } = infoset;
    const isExpanded = infoset !== result.own.infoset;
    const outer = table.parent(first);
    for (let row = first, open = outer; row < end;) {
      const outermost = open === outer ? site : null;
      const name = isExpanded ? null : infoset.xincludeName(row);
      if (name === "include" || name === "fallback") {
        yield this.#replace(result, from, row, outermost);
        row = table.after(row);
      } else if (table.isElement(row)) {
        result.startElement(from, row, outermost);
        open = row;
        row = table.afterAttributes(row);
      } else {
        result.copyLeaf(from, row++, outermost);
      }
      for (; open !== outer && table.after(open) <= row; open = table.parent(open)) result.endElement(from, open);
    }
  }

  /** Replaces one XInclude element. `outer` is set if the element is itself a top-level node of an inclusion. */
  *#replace(
    result: ResultBuilder,
    { infoset, shift }: CopySource,
    row: number,
    outer: IncludeSite | null,
  ): NestedTask<void> {
    const { table } = infoset;
    const span = table.startTag(row);
    const site = outer ?? { span, start: table.start(row) + shift, end: table.end(row) + shift };
    const first = result.count;
    this.resources.spend(MARKUP_COST + sizeOfInclude(infoset, row), () => span);
    result.markBoundary();
    const include = readIncludeElement(infoset, row);
    let fault = "code" in include ? include : yield* this.#includeOrFallBack(result, include, site);
    if (table.parent(row) === Row.Document && outer === null) fault ??= checkRoot(result.kindsFrom(first), span);
    if (fault !== null) {
      this.resources.report(fault);
      result.addGap(site);
    }
    result.markBoundary();
  }

  /** 4.4 Fallback Behavior */
  *#includeOrFallBack(
    result: ResultBuilder,
    include: IncludeElement,
    site: IncludeSite,
  ): NestedTask<void, Finding | null> {
    const { href, span, fallback } = include;
    const failure = yield* include.isText
      ? this.#includeText(result, include, site)
      : this.#includeXml(result, include, site);
    if (failure === null || "code" in failure) return failure;
    if (fallback === undefined) {
      const subject = href === "" ? "a part of this document" : quoteIdentifier(href);
      return {
        code: "include-not-read",
        message: `${subject} cannot be included: ${clipReason(failure.refused)}`,
        span,
      };
    }
    const from = result.copySourceOf(result.own.infoset, span);
    const { table } = from.infoset;
    yield this.#copy(result, from, table.afterAttributes(fallback), table.after(fallback), site);
    return null;
  }

  *#includeText(
    result: ResultBuilder,
    include: IncludeElement,
    site: IncludeSite,
  ): NestedTask<void, IncludeFailure | null> {
    const { span, encoding } = include;
    const location = this.resources.locationOf(result.own.infoset, include);
    const { text: content, url } = span.source;
    const found = location === null ? { content, url: url ?? "" } : yield* this.resources.fetch(location, include);
    if ("refused" in found) return found;
    const key = JSON.stringify([found.url, encoding]);
    const cached = this.#texts.get(key);
    const text = cached ?? decodeIncludedText(found, include);
    this.#texts.set(key, text);
    if (typeof text !== "string") return "code" in text ? { ...text, span } : text;
    if (cached === undefined) this.resources.p.budget.addFile(text);
    this.resources.spend(cached === undefined ? 0 : text.length, () => span);
    result.addText(text, site);
    return null;
  }

  /** 4.2 Included Items when parse="xml" */
  *#includeXml(
    result: ResultBuilder,
    include: IncludeElement,
    site: IncludeSite,
  ): NestedTask<void, IncludeFailure | null> {
    const { row, span, xpointer } = include;
    const { p } = this.resources;
    if (this.#depth >= p.limits.maxEntityDepth) p.exceed("maxEntityDepth", "inclusions are nested too deeply", span);
    const own = result.own.infoset;
    const target = yield* this.#acquire(own, include);
    if (!(target instanceof Infoset)) return target;
    const open = this.#openElements.get(own) ?? new Set();
    if (target === own && (xpointer === null || open.has(row))) return loopFault(include);

    const element = xpointer === null ? Row.Document : target.find(parsePointer(xpointer, p.edition), this.#speller);
    if (typeof element === "string") return { refused: `xpointer=${quote(xpointer ?? "")} leads nowhere: ${element}` };
    const [first, end] = [Math.max(element, Row.Document + 1), target.table.after(element)];
    if (target === own && first <= row && row < end) return loopFault(include);
    this.#openElements.set(own, open.add(row));
    this.#depth++;
    yield this.#copy(result, result.copySourceOf(target, span), first, end, site);
    this.#depth--;
    open.delete(row);
    // The included document has no root, which recovery has already reported.
    if (target.childElementsOf(Row.Document).length === 0) result.addGap(site);
    return null;
  }

  /** Returns the document to include from: the including one as written, or another with its inclusions expanded. */
  *#acquire(own: Infoset, include: IncludeElement): NestedTask<void, Infoset | IncludeFailure> {
    const location = this.resources.locationOf(own, include);
    if (location === null || resolveReference(location, include.span.source.url) === urlOf(own)) return own;
    const found = yield* this.resources.fetch(location, include);
    if ("refused" in found) return found;
    const url = resolveReference(found.url, null);
    if (url === urlOf(own)) return own;
    if (this.#openUrls.has(url)) return loopFault(include);
    const cached = this.#documents.get(url);
    if (cached !== undefined) return cached;

    const kind = include.xpointer === null ? "include" : "include-part";
    const parsed = yield* this.resources.parse(found, { ...include.span, kind });
    this.#depth++;
    const expanded = yield* this.document(parsed);
    this.#depth--;
    this.#documents.set(url, expanded);
    return expanded;
  }
}

function urlOf({ table }: Infoset): string | null {
  const { url } = table.sources.document;
  return url === null ? null : resolveReference(baseAsUrl(url), null);
}

/** 4.2.7 Inclusion Loops */
function loopFault({ href, span }: IncludeElement): Finding {
  const subject = href === "" ? "what this points at" : quoteIdentifier(href);
  const message = `${subject} includes itself, directly or through others; remove one inclusion of the loop`;
  return { code: "include-loop", message, span };
}

/** 4.5: an inclusion that replaces the root must produce exactly one element. Unknown content may be that element. */
function checkRoot(kinds: readonly Kind[], span: Span): Finding | null {
  const content = kinds.filter((kind) => kind !== Kind.Comment && kind !== Kind.Instruction);
  if (content.includes(Kind.EntityReference) || (content.length === 1 && content[0] === Kind.Element)) return null;
  return invalidInclude(span, "in place of the root, what is included has to be one element; put this into an element");
}

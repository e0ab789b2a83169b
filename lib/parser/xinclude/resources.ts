import type { FileReference } from "../recovery";
import { fail, type Finding } from "../../base/diagnostics/finding";
import { THE_DOCUMENT } from "../../schema/dtd/authors";
import type { UnreadEntity } from "../../schema/dtd/types";
import { decode } from "../../base/encoding/decode";
import { document } from "../document";
import { answerTo, checkPosition, type Found, requestFor } from "../entities";
import { Parser } from "../parser";
import { readTree } from "../read";
import type { Refusal } from "../../resolver/answers";
import type { Reading } from "../../resolver/drive";
import { relativeUrl } from "../../resolver/url";
import type { Source, Span } from "../../base/text/source";
import { quoteIdentifier } from "../../base/text/wording";
import { baseUriOfFile, resolveBase } from "../../tree/base-uri";
import { Sources } from "../../tree/sources";
import type { Tree } from "../../tree/tree";
import type { Include } from "./include";
import { Infoset } from "./infoset";

/** The part of a document's syntax faults that XInclude reads and adds to. */
interface Faults {
  /** The elements whose children are in doubt. */
  readonly elements: Set<number>;
  mayHideIds: boolean;
  add(finding: Finding): void;
}

/** What `check` reads with. It is handed in, so that a bundle with only `parse` holds none of it. */
export interface Recovery {
  readonly faults: Faults;
  /** Gives the faults of the included document alone, and adds them to `faults`. */
  readIncluded(
    found: Found,
    reference: FileReference,
    parserFor: (source: Source) => Parser,
  ): Reading<{ readonly tree: Tree; readonly faults: Faults }>;
}

/** Asks for what a document includes, and parses it. All counts against the limits of the parser of that document. */
export class Resources {
  /** All results share these, so that a file has one range of positions however many others include it. */
  readonly sources = new Sources();
  readonly unread: UnreadEntity[];
  readonly #shifts = new Map<Sources, number>([[this.sources, 0]]);
  /** By base and identifier. Each is asked for once. */
  readonly #answers = new Map<string, Found | Refusal>();

  constructor(
    readonly p: Parser,
    private readonly recovery: Recovery | null,
  ) {
    this.unread = [...p.builder.unread];
  }

  /** What to add to the positions of a document to get those in a result. */
  shiftOf(infoset: Infoset, span: Span): number {
    const { sources } = infoset.table;
    let shift = this.#shifts.get(sources);
    if (shift === undefined) this.#shifts.set(sources, (shift = this.addPositions(infoset, span)));
    return shift;
  }

  addPositions({ table }: Infoset, span: Span): number {
    checkPosition(this.p, this.sources.length + table.sources.length, span);
    return this.sources.addAll(table.sources);
  }

  /** Returns only for `check`. */
  report(finding: Finding): void {
    if (this.recovery === null) fail(finding);
    this.recovery.faults.add(finding);
    this.recovery.faults.mayHideIds = true;
  }

  /** Accounts for what an inclusion adds. */
  spend(characters: number, span: () => Span): void {
    const { budget } = this.p;
    budget.expanded += characters;
    if (budget.expanded <= budget.allowance) return;
    const problem = `inclusions expand ${budget.read} characters to more than ${Math.floor(budget.allowance)}`;
    this.p.exceed("maxExpansionRatio", problem, span());
  }

  checkLength(uri: string | null, span: Span): void {
    if ((uri?.length ?? 0) > this.p.limits.maxIdentifierLength)
      this.p.exceed("maxIdentifierLength", "the URI of this inclusion is too long", span);
  }

  /** 4.1 The Include Location. Null if it is that of the file itself. */
  locationOf(from: Infoset, { row, href, span }: Include): string | null {
    if (href === "") return null;
    const { base } = from.inheritance.of(row);
    for (const each of [href, base]) this.checkLength(each, span);
    const own = baseUriOfFile(span.source);
    if (base === own) return href;
    // A resolver judges a request by its base, which therefore is the true file, and not what `xml:base` claims.
    return relativeUrl(resolveBase(base, href) ?? href, own);
  }

  *fetch(systemId: string, { href, span }: Include): Reading<Found | Refusal> {
    const baseUrl = span.source.url;
    const key = JSON.stringify([baseUrl, systemId]);
    let answer = this.#answers.get(key);
    if (answer !== undefined) return answer;
    const wanted = {
      kind: "general",
      name: "include",
      publicId: null,
      systemId,
      baseUrl,
      authors: THE_DOCUMENT,
    } as const;
    const request = requestFor(this.p, wanted, span);
    answer = yield* answerTo(this.p, request, `the inclusion of ${quoteIdentifier(href)}`, span);
    this.#answers.set(key, answer);
    return answer;
  }

  /** Reads a document on its own, with its own DTD. `reference` is the element that includes it. */
  *parse(found: Found, reference: FileReference): Reading<Infoset> {
    const infoset = yield* this.#parse(found, reference);
    for (const entity of infoset.tree.unread) this.unread.push(entity);
    return infoset;
  }

  *#parse(found: Found, reference: FileReference): Reading<Infoset> {
    if (this.recovery === null) {
      const p = this.#parserFor(decode(found.content, found.url, found.encoding));
      return new Infoset(yield* readTree(p, document(p), fail), new Set());
    }
    const parserFor = (source: Source): Parser => this.#parserFor(source);
    const { tree, faults } = yield* this.recovery.readIncluded(found, reference, parserFor);
    return new Infoset(tree, faults.elements);
  }

  #parserFor(source: Source): Parser {
    const { settings, budget } = this.p;
    budget.addFile(source.text);
    return new Parser(source, { ...settings, url: source.url, externalSubset: undefined }, "document", budget);
  }
}

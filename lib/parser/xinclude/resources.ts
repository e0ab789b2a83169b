import { fail, type Finding } from "../../base/diagnostics/finding";
import { decode } from "../../base/encoding/decode";
import { quoteIdentifier } from "../../base/messages/wording";
import type { Source, Span } from "../../base/text/source";
import type { Refusal } from "../../resolver/answers";
import type { ParseTask } from "../../resolver/drive";
import { relativeUrl } from "../../resolver/url";
import { THE_DOCUMENT } from "../../schema/dtd/authors";
import type { UnreadEntity } from "../../schema/dtd/types";
import { baseUriOfFile, resolveBase } from "../../tree/base-uri";
import { Sources } from "../../tree/sources";
import type { Tree } from "../../tree/tree";
import { document } from "../document";
import { answerTo, checkPosition, type LoadedContent, requestFor } from "../entities";
import { Parser } from "../parser";
import { readTree } from "../read";
import type { FileReference } from "../recovery";
import type { IncludeElement } from "./include-element";
import { Infoset } from "./infoset";

/** The members of recovery's list of faults that XInclude uses. */
interface RecoveredFaults {
  /** The elements whose children recovery had to guess. */
  readonly elements: Set<number>;
  mayHideIds: boolean;
  add(finding: Finding): void;
}

/** How `check` parses included documents. It is passed in, so that a bundle with only `parse` omits recovery. */
export interface IncludeRecovery {
  readonly faults: RecoveredFaults;
  /** Returns the included document's own faults, and also adds them to `faults`. */
  readIncluded(
    found: LoadedContent,
    reference: FileReference,
    parserFor: (source: Source) => Parser,
  ): ParseTask<{ readonly tree: Tree; readonly faults: RecoveredFaults }>;
}

/** Loads and parses included files. All work counts against the limits of the outermost document's parser. */
export class Resources {
  /** Shared by all result trees, so that a file has one range of positions however many documents include it. */
  readonly sources = new Sources();
  readonly unread: UnreadEntity[];
  readonly #shifts = new Map<Sources, number>([[this.sources, 0]]);
  /** By base URL and identifier, so that the resolver is asked for each file once. */
  readonly #answers = new Map<string, LoadedContent | Refusal>();

  constructor(
    readonly p: Parser,
    private readonly recovery: IncludeRecovery | null,
  ) {
    this.unread = [...p.builder.unread];
  }

  /** Returns the amount to add to a document's positions in a result tree. */
  positionShiftOf(infoset: Infoset, span: Span): number {
    const { sources } = infoset.table;
    let shift = this.#shifts.get(sources);
    if (shift === undefined) this.#shifts.set(sources, (shift = this.addPositions(infoset, span)));
    return shift;
  }

  addPositions({ table }: Infoset, span: Span): number {
    checkPosition(this.p, this.sources.length + table.sources.length, span);
    return this.sources.addAll(table.sources);
  }

  /** Throws the finding, or records it if errors are being recovered from. */
  report(finding: Finding): void {
    if (this.recovery === null) fail(finding);
    this.recovery.faults.add(finding);
    this.recovery.faults.mayHideIds = true;
  }

  /** Counts the characters that an inclusion adds against `maxExpansionRatio`. */
  spend(characters: number, span: () => Span): void {
    const { budget } = this.p;
    budget.expanded += characters;
    if (budget.expanded <= budget.allowance) return;
    const problem = `inclusions expand ${budget.read} characters to more than ${Math.floor(budget.allowance)}`;
    this.p.exceed("maxExpansionRatio", problem, span());
  }

  checkLengths(uris: readonly (string | null)[], span: Span): void {
    if (uris.some((uri) => uri !== null && uri.length > this.p.limits.maxIdentifierLength))
      this.p.exceed("maxIdentifierLength", "the URI of this inclusion is too long", span);
  }

  /** 4.1 The Include Location. Returns null if the element refers to its own file. */
  locationOf(from: Infoset, { row, href, span }: IncludeElement): string | null {
    if (href === "") return null;
    const { base } = from.inheritance(row);
    this.checkLengths([href, base], span);
    const own = baseUriOfFile(span.source);
    if (base === own) return href;
    // A resolver decides what to allow by the request's base. So the base is the real file, whatever `xml:base` says.
    return relativeUrl(resolveBase(base, href) ?? href, own);
  }

  *fetch(systemId: string, { href, span }: IncludeElement): ParseTask<LoadedContent | Refusal> {
    const baseUrl = span.source.url;
    const key = JSON.stringify([baseUrl, systemId]);
    let answer = this.#answers.get(key);
    if (answer !== undefined) return answer;
    const request = requestFor(
      this.p,
      { kind: "general", name: "include", publicId: null, systemId, baseUrl, authors: THE_DOCUMENT },
      span,
    );
    answer = yield* answerTo(this.p, request, `the inclusion of ${quoteIdentifier(href)}`, span);
    this.#answers.set(key, answer);
    return answer;
  }

  /** Parses a document on its own, with its own DTD. `reference` is the element that includes it. */
  *parse(found: LoadedContent, reference: FileReference): ParseTask<Infoset> {
    const { settings, budget } = this.p;
    const parserFor = (source: Source): Parser => {
      budget.addFile(source.text);
      return new Parser(source, { ...settings, url: source.url, externalSubset: undefined }, "document", budget);
    };
    const recovered = this.recovery && (yield* this.recovery.readIncluded(found, reference, parserFor));
    let tree = recovered?.tree;
    if (tree === undefined) {
      const p = parserFor(decode(found.content, found.url, found.encoding));
      tree = yield* readTree(p, document(p), fail);
    }
    for (const entity of tree.unread) this.unread.push(entity);
    return new Infoset(tree, recovered?.faults.elements ?? new Set());
  }
}

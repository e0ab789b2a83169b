import type { Finding } from "../diagnostics/finding";
import type { Span } from "../diagnostics/source";
import { Speller } from "../diagnostics/suggest";
import { type Declarations, referenceTo } from "../dtd/declarations";
import type { NodeTable } from "../tree/table";
import type { Tree } from "../tree/tree";

export const WITHOUT_DTD = "supply one (--dtd), or only check that it is well formed (--well-formed)";

/** How many more findings than nodes a document may have before its repeats are cut short. */
const SPARE_FINDINGS = 100_000;

/** What the checks of one document share, and where they put their findings, in document order. */
export class Report {
  readonly findings: Finding[] = [];
  readonly speller = new Speller();
  readonly table: NodeTable;
  /** Whether `dtd` is the one that the document was parsed with, and so supplied its defaults. */
  readonly isOwnDtd: boolean;
  readonly #fromEntities = new Set<string>();
  readonly #reportedOnce = new Set<object>();

  constructor(
    readonly tree: Tree,
    readonly dtd: Declarations,
    readonly capacity: number,
  ) {
    this.table = tree.table;
    this.isOwnDtd = dtd === tree.dtd;
  }

  /** Everything in an internal entity has the place of its reference, so a fault that it repeats is reported once. */
  add(finding: Finding): void {
    if (this.findings.length >= this.capacity) return;
    const { span, message } = finding;
    if (span.entity !== undefined) {
      const key = `${span.source.url ?? ""} ${span.start} ${message}`;
      if (this.#fromEntities.has(key)) return;
      this.#fromEntities.add(key);
    }
    this.findings.push(finding);
  }

  /** VC: Standalone Document Declaration. One fix serves all uses of a declaration, so only the first is reported. */
  checkStandalone(
    declaration: { readonly external: boolean; readonly span: Span },
    describe: () => [problem: string, span: Span],
  ): void {
    if (!declaration.external || !this.isStandalone || this.#reportedOnce.has(declaration)) return;
    this.#reportedOnce.add(declaration);
    const [problem, span] = describe();
    const message = `${problem} by a declaration outside the document, which says standalone="yes"; write standalone="no"`;
    this.add({ code: "not-standalone", message, span, related: { message: "declared", span: declaration.span } });
  }

  /** Whether `count` findings are out of all proportion to the document, as only a DTD or an entity can make them. */
  isFlood(count: number = this.findings.length): boolean {
    return count > this.table.count + SPARE_FINDINGS;
  }

  get isStandalone(): boolean {
    return this.isOwnDtd && this.tree.xmlDeclaration?.standalone === true;
  }

  span(row: number): Span {
    return this.withEntity(this.table.span(row));
  }

  startTag(element: number): Span {
    return this.withEntity(this.table.tagSpan(element));
  }

  /** The end tag, or the whole of an empty-element tag. */
  endTag(element: number): Span {
    const span = this.span(element);
    const { source, start, end } = span;
    return source.text[start] === "<" ? { source, start: source.text.lastIndexOf("<", end - 1), end } : span;
  }

  /** A node that starts at a reference came from that entity. The table need not record what the text shows. */
  withEntity(span: Span): Span {
    const { source, start } = span;
    if (source.text[start] !== "&") return span;
    const entity = this.tree.dtd?.general.get(source.text.slice(start + 1, source.text.indexOf(";", start)));
    return entity === undefined ? span : { ...span, entity: { label: referenceTo(entity), span: entity.span } };
  }
}

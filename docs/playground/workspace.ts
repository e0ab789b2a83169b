import type { Document } from "xmlvet";
import { decodeFile } from "xmlvet/editor";
import { Checker, type Report, type Summary, type Switches } from "./checker";
import { isSchemaFile, isSupportFile, urlOf } from "./paths";
import { isCatalog } from "./resolver";
import type { OpenSchemas } from "./schemas";
import type { FileChanges } from "./storage";

export const inAlphabeticalOrder = new Intl.Collator("en").compare;

/** The open files and their verdicts. Files are kept as bytes, so that a verdict also holds for the download. */
export class Workspace {
  #checker: Checker | null = null;
  #paths: readonly string[] | null = null;
  /** An outdated summary stays until the next check, as it still tells which files are parts of others. */
  readonly #summaries = new Map<string, Summary>();
  readonly #upToDate = new Set<string>();
  /** The last report that was asked for. A report holds its document's tree, so the others are not kept. */
  #latest: { readonly path: string; readonly report: Report } | null = null;
  readonly switches: Switches = { warnings: false, xinclude: false };

  constructor(private readonly files: Map<string, Uint8Array>) {}

  /** All paths, with documents first. */
  get paths(): readonly string[] {
    const rank = (path: string): number => Number(!this.mayBeDocument(path));
    return (this.#paths ??= [...this.files.keys()].sort((a, b) => rank(a) - rank(b) || inAlphabeticalOrder(a, b)));
  }

  get schemas(): OpenSchemas {
    return this.#currentChecker().schemas;
  }

  set(name: keyof Switches, isOn: boolean): void {
    this.switches[name] = isOn;
    this.#forgetAll();
  }

  has(path: string): boolean {
    return this.files.has(path);
  }

  bytesOf(path: string): Uint8Array {
    return this.files.get(path) ?? new Uint8Array();
  }

  textOf(path: string): string {
    return decodeFile(this.bytesOf(path));
  }

  mayBeDocument(path: string, bytes: Uint8Array = this.bytesOf(path)): boolean {
    return !isSupportFile(path) && !isCatalog(path, bytes);
  }

  change(changes: FileChanges): void {
    const edited =
      changes.size === 1 ? [...changes].find(([path, bytes]) => bytes && this.#isContent(path, bytes)) : undefined;
    // Any other change may decide what each document is checked against.
    if (edited === undefined) this.#forgetAll();
    else for (const path of [edited[0], ...this.#readersOf(edited[0])]) this.#upToDate.delete(path);
    for (const [path, bytes] of changes) {
      if (bytes !== null) this.files.set(path, bytes);
      else for (const map of [this.files, this.#summaries]) map.delete(path);
    }
  }

  /** The paths of the documents. A file is known to be a chapter, and left out, once its book has been checked. */
  documents(): string[] {
    const candidates = this.paths.filter((path) => this.mayBeDocument(path));
    const parts = new Set<string>();
    for (const path of candidates) for (const part of this.readsOf(path) ?? []) parts.add(part);
    return candidates.filter((path) => !parts.has(path));
  }

  /** The files that were read for a file when it was last checked. Null if it never was. */
  readsOf(path: string): readonly string[] | null {
    return this.#summaries.get(path)?.reads ?? null;
  }

  /** Null if the file has to be checked first. */
  summaryOf(path: string): Summary | null {
    return this.#upToDate.has(path) ? (this.#summaries.get(path) ?? null) : null;
  }

  /** Brings a file's summary up to date. */
  check(path: string): Report {
    const report = this.#currentChecker().check(path, this.bytesOf(path));
    this.#summaries.set(path, { verdict: report.verdict, reads: report.reads });
    this.#upToDate.add(path);
    if (this.#latest?.path === path) this.#latest = { path, report };
    return report;
  }

  reportOf(path: string): Report {
    if (this.#latest?.path !== path || !this.#upToDate.has(path)) this.#latest = { path, report: this.check(path) };
    return this.#latest.report;
  }

  /** Returns null unless the file is a well-formed document. */
  treeOf(path: string): Document | null {
    return this.#currentChecker().treeOf(path, this.bytesOf(path), this.reportOf(path).analysis);
  }

  /** Whether a change leaves a file a document or a chapter, as it was before. */
  #isContent(path: string, bytes: Uint8Array): boolean {
    if (!this.has(path) || isCatalog(path, bytes) || isSchemaFile(path)) return false;
    if (this.#readersOf(path).length === 0) return this.mayBeDocument(path);
    return this.#latest?.report.analysis.part(urlOf(path))?.kind === "document";
  }

  #readersOf(path: string): string[] {
    return [...this.#summaries].flatMap(([reader, { reads }]) => (reads.includes(path) ? reader : []));
  }

  #currentChecker(): Checker {
    return (this.#checker ??= new Checker(this.files, this.switches));
  }

  #forgetAll(): void {
    this.#checker = this.#paths = null;
    this.#upToDate.clear();
  }
}

import { type CheckOptions, type Diagnostic, type Document, DtdCache, parse } from "xmlvet";
import { type Analysis, analyze } from "xmlvet/editor";
import { choosingGrammar, type GrammarChoice } from "./grammar";
import { isSchemaFile, pathOf, urlOf } from "./paths";
import { FileFinder, type Files, isCatalog, requestFor } from "./resolver";
import { OpenSchemas } from "./schemas";
import { documentVerdict, MAX_DIAGNOSTICS, type Verdict, verdictOf } from "./verdict";

const MAX_NOTES = 5;
/** For a document whose reading has ended early, as at a limit. */
const NO_CHOICE: GrammarChoice = { grammar: { kind: "none" }, subset: null, hasDtdGap: false };

export const SWITCHES = ["warnings", "xinclude"] as const;
export type Switches = Record<(typeof SWITCHES)[number], boolean>;

/** What is kept of every file that has been checked. */
export interface Summary {
  readonly verdict: Verdict;
  /** The other files that were read for it: its DTD or schema, and its chapters. */
  readonly reads: readonly string[];
}

export interface Report extends Summary {
  readonly analysis: Analysis;
  /** With those of its schema, where that is in the way. */
  readonly diagnostics: readonly Diagnostic[];
  /** What else a user should know to trust the verdict. */
  readonly notes: readonly string[];
}

/** Checks open files. It reads each DTD and schema once, so make a new instance when one of those changes. */
export class Checker {
  readonly #cache = new DtdCache();
  readonly #finder: FileFinder;
  readonly schemas: OpenSchemas;

  constructor(
    private readonly files: Files,
    private readonly switches: Switches,
  ) {
    this.#finder = new FileFinder(files);
    this.schemas = new OpenSchemas(files, this.#finder);
  }

  /** Checks a file on its own, and not as a part of a document. */
  check(path: string, bytes: Uint8Array): Report {
    if (isSchemaFile(path)) return this.#checkSchema(path, bytes);
    if (isCatalog(path, bytes)) {
      const analysis = this.#analyzeSyntax(path, bytes);
      const { diagnostics } = analysis;
      return { analysis, diagnostics, verdict: verdictOf(diagnostics, "Well formed", "Invalid"), reads: [], notes: [] };
    }
    this.#finder.substitutes.delete(path);
    let choice = NO_CHOICE;
    const hooks = choosingGrammar(path, this.schemas, (each) => (choice = each));
    const analysis = analyze(bytes, { ...this.#optionsFor(path), ...hooks });
    // Finding the diagnostics makes the last choice. Any before it may have seen only the start of the document.
    const { diagnostics } = analysis;
    if (analysis.kind === "document") return this.#reportDocument(path, analysis, choice);
    // A module lacks what the other modules declare, so only its syntax is checked.
    const success = /\.dtd$/i.test(path) ? "A DTD without errors" : "A well-formed part of a DTD";
    const reads = analysis.urls.map(pathOf);
    const verdict = verdictOf(diagnostics, success, "Invalid DTD");
    return { analysis, diagnostics, verdict, reads, notes: this.#substitutesIn([path, ...reads]) };
  }

  /** Returns null unless the file is a well-formed document. */
  treeOf(path: string, bytes: Uint8Array, { kind, diagnostics }: Analysis): Document | null {
    const isWellFormed = diagnostics.every(({ severity }) => severity !== "fatal");
    const options = { ...this.#optionsFor(path), keepUnreadEntities: true };
    return kind === "document" && isWellFormed ? parse(bytes, options) : null;
  }

  #reportDocument(path: string, analysis: Analysis, { grammar, subset, hasDtdGap }: GrammarChoice): Report {
    const own = analysis.diagnostics.filter(({ code }) => code !== "no-dtd");
    const dtd = subset && this.#findDtd(path, subset);
    const compiled = grammar.kind === "schema" ? grammar.compiled : null;
    const reads = [...analysis.urls.map(pathOf), ...(compiled?.paths ?? [])];
    const notes = this.#substitutesIn([path, ...reads]);
    if (grammar.kind === "schema" && dtd?.path === null) notes.push("The DTD that it names is not open.");
    const isDtdElsewhere = grammar.kind === "dtd" && dtd?.isElsewhere === true;
    const against = grammar.kind === "schema" ? grammar.paths : isDtdElsewhere && dtd.path !== null ? [dtd.path] : [];
    const verdict = documentVerdict(own, grammar, against, dtd?.path === null ? "all" : hasDtdGap ? "some" : "none");
    const diagnostics = [...own, ...(compiled?.diagnostics ?? [])].slice(0, MAX_DIAGNOSTICS);
    return { analysis, diagnostics, verdict, reads, notes };
  }

  /** The cache may have spared the resolver this request, so it is made again to learn the answer. */
  #findDtd(path: string, subset: NonNullable<GrammarChoice["subset"]>): { path: string | null; isElsewhere: boolean } {
    const request = requestFor("subset", path, subset.systemId, subset.publicId);
    const found = this.#finder.find(request);
    if ("refused" in found) return { path: null, isElsewhere: false };
    return { ...found, isElsewhere: found.path !== pathOf(request.url) };
  }

  /** A module may use definitions that only the schema that includes it brings in. */
  #checkSchema(path: string, bytes: Uint8Array): Report {
    const { schemas } = this;
    const main = schemas.compile([path]).schema === null ? schemas.includerOf(path) : path;
    const compiled = schemas.compile([main]);
    const diagnostics = compiled.diagnostics.slice(0, MAX_DIAGNOSTICS);
    const notes = this.#substitutesIn(compiled.paths);
    if (main !== path) notes.push(`It was checked as a part of ${main}.`);
    const verdict = verdictOf(diagnostics, "A schema without errors", "Invalid schema");
    const reads = compiled.paths.filter((each) => each !== path);
    return { analysis: this.#analyzeSyntax(path, bytes), diagnostics, verdict, reads, notes };
  }

  #analyzeSyntax(path: string, bytes: Uint8Array): Analysis {
    return analyze(bytes, { ...this.#optionsFor(path), wellFormed: true });
  }

  #substitutesIn(paths: readonly string[]): string[] {
    const pairs = new Map(paths.flatMap((path) => [...(this.#finder.substitutes.get(path) ?? [])]));
    const notes = Array.from(pairs, ([wanted, used]) => `${wanted} is not open, so ${used} was used.`);
    return notes.length > MAX_NOTES
      ? [...notes.slice(0, MAX_NOTES), `The same goes for ${notes.length - MAX_NOTES} more.`]
      : notes;
  }

  #optionsFor(path: string): CheckOptions {
    const shared = { resolver: this.#finder.resolverFor(path), cache: this.#cache };
    return { ...shared, url: urlOf(path), ...this.switches, maxDiagnostics: MAX_DIAGNOSTICS };
  }
}

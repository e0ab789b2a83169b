import { type CheckOptions, DtdCache, type Resolver } from "../../index";
import { Book, BookPart, type Checks, pathOf, readDocumentFile, storeOf, urlOf } from "../../internal";
import { getOrCreate } from "./collections";
import { loadPatterns } from "./exclusions";
import { identityOf } from "./files";
import { ProjectResolver, type RunContext } from "./resolver";
import type { PartRules, Rules } from "./rules";
import type { RunOptions } from "./run-options";
import { hasStandIn } from "./stand-ins";
import { UntrustedFolders } from "./trust";

export type LibraryOptions = CheckOptions & Checks;

/** Holds what the documents of a run share: resolvers, parsed DTDs and books. */
export class RunCache {
  readonly #dtds = new DtdCache();
  readonly #untrustedFolders = new UntrustedFolders();
  readonly #resolversBySources = new Map<string, ProjectResolver>();
  readonly #resolversByBounds = new Map<string, Resolver>();
  readonly #options = new Map<RunOptions, LibraryOptions>();
  readonly #identities = new Map<string, string>();
  readonly #books = new Map<RunOptions, Book>();

  constructor(private readonly context: RunContext) {
    const { listener } = context;
    if (listener !== undefined) storeOf(this.#dtds).onUse = listener.onSubset.bind(listener);
  }

  libraryOptions(url: string, run: RunOptions, onValidated?: () => void): LibraryOptions {
    return { ...getOrCreate(this.#options, run, () => this.#newOptions(run)), url, onValidated };
  }

  /**
   * Returns null unless the file is to be checked within a book. `isAsSaved` promises that the input is the saved file
   * and that no file changes during the run, so that one reading of the book serves all its parts.
   */
  partOf(file: string, run: RunOptions, isAsSaved: boolean): BookPart | null {
    const { main } = run;
    if (main === undefined) return null;
    const identity = this.#identityOf(urlOf(file));
    const isThisFile = (url: string): boolean => this.#identityOf(url) === identity;
    if (isThisFile(urlOf(main))) return null;
    if (!isAsSaved) this.#books.delete(run);
    const book = getOrCreate(this.#books, run, () => {
      this.context.listener?.onRead(main, false);
      return new Book(readDocumentFile(main), urlOf(main));
    });
    return new BookPart(book, isThisFile, isAsSaved);
  }

  #newOptions(run: RunOptions): LibraryOptions {
    const { sources, edition, strictNamespaces, limits, wellFormed, warnings, rootElement, internalSubset } = run;
    const { rules } = run;
    const mustReadDtd = (rules["dtd-not-read"] ?? "error") === "error";
    const revokesTrust = this.#untrustedFolders.add(run);
    if (revokesTrust) for (const map of [this.#resolversBySources, this.#resolversByBounds, this.#options]) map.clear();
    const key = JSON.stringify([sources, run.bounds]);
    return {
      ...{ edition, strictNamespaces, limits, wellFormed, warnings, rootElement, internalSubset },
      resolver: getOrCreate(this.#resolversByBounds, key, () => this.#newResolver(run)),
      cache: this.#dtds,
      externalSubset: sources.dtd === undefined ? undefined : urlOf(sources.dtd),
      xinclude: sources.xinclude,
      // --reindent alone does not validate, but its summary says what --fix would do.
      mayBeEntity: !wellFormed || (run.indent !== null && !run.fix),
      needsAllParts: true,
      levelOf: levelFinder(rules, run.partRules),
      // A DTD that is missing may declare elements, so it fails a document unless a rule says otherwise.
      acceptsDtd: (dtd) => (dtd.elements.size > 0 ? !hasStandIn(dtd) : !dtd.isComplete && mustReadDtd),
      reportsSchemaHints: !wellFormed,
      // The caller then cuts the list short.
      maxDiagnostics: run.findsAllFaults ? Infinity : run.maxErrors,
    };
  }

  /**
   * Outside any project, every folder has its own bounds and so its own resolver. To avoid parsing a DTD once for each
   * folder, a resolver shares the cached DTDs of the others until one of its answers depends on its bounds.
   */
  #newResolver({ sources, bounds }: RunOptions): Resolver {
    const create = (): ProjectResolver => new ProjectResolver(sources, this.context, this.#untrustedFolders);
    const common = getOrCreate(this.#resolversBySources, JSON.stringify(sources), create);
    const store = storeOf(this.#dtds);
    let isSeparate = false;
    const resolver = common.within(bounds, () => {
      if (!isSeparate) store.separate(resolver);
      isSeparate = true;
    });
    store.join(resolver, common);
    return resolver;
  }

  #identityOf(url: string): string {
    return getOrCreate(this.#identities, url, () => identityOf(url));
  }
}

/** A fault in a chapter or a DTD goes by the overrides for that file, and otherwise by the document's rules. */
function levelFinder(rules: Rules, partRules: readonly PartRules[]): Checks["levelOf"] {
  if (partRules.length === 0) return (code) => rules[code];
  const tests = partRules.map(({ patterns, folder }) => loadPatterns().coverageTest(patterns, folder));
  const rulesByUrl = new Map<string | null, Rules>();
  const rulesAt = (path: string | null): Rules =>
    partRules.reduce((all, part, index) => (path && tests[index](path, false) ? { ...all, ...part.rules } : all), {});
  return (code, url) => getOrCreate(rulesByUrl, url, () => rulesAt(pathOf(url ?? "")))[code] ?? rules[code];
}

import { type CheckOptions, DtdCache, type Resolver } from "../../index";
import { Book, BookPart, type Checks, HintedSchema, pathOf, readDocumentFile, storeOf, urlOf } from "../../internal";
import { getOrCreate } from "./collections";
import { loadPatterns } from "./exclusions";
import { identityOf } from "./files";
import { ProjectResolver, type RunContext } from "./resolver";
import type { PartRules, Rules } from "./rules";
import type { RunOptions } from "./run-options";
import type * as Schemas from "./run-schemas";
import type { CompiledSchema } from "./schema-cache";
import { hasStandIn } from "./stand-ins";
import { UntrustedFolders } from "./trust";

export type LibraryOptions = CheckOptions & Checks;

/** Holds what the documents of a run share: resolvers, parsed DTDs, schemas and books. */
export class RunCache {
  readonly #dtds = new DtdCache();
  readonly #untrustedFolders = new UntrustedFolders();
  readonly #resolversBySources = new Map<string, ProjectResolver>();
  readonly #resolversByBounds = new Map<string, Resolver>();
  readonly #schemaResolvers = new Map<string, Resolver>();
  readonly #options = new Map<RunOptions, LibraryOptions>();
  readonly #identities = new Map<string, string>();
  readonly #books = new Map<RunOptions, Book>();
  readonly #resolversByOptions = new Map<RunOptions, ProjectResolver>();
  #schemas?: Schemas.RunSchemas;

  constructor(private readonly context: RunContext) {
    const { listener } = context;
    if (listener !== undefined) storeOf(this.#dtds).onUse = listener.onShared.bind(listener);
  }

  libraryOptions(url: string, run: RunOptions, onValidated?: () => void): LibraryOptions {
    return { ...getOrCreate(this.#options, run, () => this.#newOptions(run)), url, onValidated };
  }

  /** Notes where a document comes from. A catalog, a DTD or a schema there is not trusted from then on. */
  admit(run: RunOptions): void {
    if (!this.#untrustedFolders.add(run)) return;
    const resolvers = [
      this.#resolversBySources,
      this.#resolversByOptions,
      this.#resolversByBounds,
      this.#schemaResolvers,
    ];
    for (const map of [...resolvers, this.#options]) map.clear();
  }

  /** Null unless the user has chosen a schema for the file. Throws a `UsageError` if that cannot be read. */
  chosenSchema(run: RunOptions): CompiledSchema | null {
    const { sources, limits, usesSchema } = run;
    if (sources.schemas.length === 0 || !usesSchema) return null;
    return this.#loadSchemas().chosen(sources.schemas, this.#projectResolver(run), limits);
  }

  /** The resolver for the schemas that a file names, or that it is a part of. */
  schemaResolver(run: RunOptions): Resolver {
    const common = this.#projectResolver(run);
    return getOrCreate(this.#schemaResolvers, JSON.stringify([run.sources, run.bounds]), () =>
      common.forSchemas(run.bounds),
    );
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
    this.admit(run);
    const followHints: Checks["followHints"] = (tree, checks, damage) =>
      new HintedSchema(tree, checks, damage, (hints) =>
        this.#loadSchemas().hinted(hints, this.schemaResolver(run), limits),
      );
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
      followHints: run.followsHints ? followHints : undefined,
      // The caller then cuts the list short.
      maxDiagnostics: run.findsAllFaults ? Infinity : run.maxErrors,
    };
  }

  /**
   * Outside any project, every folder has its own bounds and so its own resolver. To avoid parsing a DTD once for each
   * folder, a resolver shares the cached DTDs of the others until one of its answers depends on its bounds.
   */
  #newResolver(run: RunOptions): Resolver {
    const common = this.#projectResolver(run);
    const store = storeOf(this.#dtds);
    let isSeparate = false;
    const resolver = common.within(run.bounds, () => {
      if (!isSeparate) store.separate(resolver);
      isSeparate = true;
    });
    store.join(resolver, common);
    return resolver;
  }

  #projectResolver(run: RunOptions): ProjectResolver {
    const { sources } = run;
    const create = (): ProjectResolver => new ProjectResolver(sources, this.context, this.#untrustedFolders);
    return getOrCreate(this.#resolversByOptions, run, () => {
      this.admit(run);
      return getOrCreate(this.#resolversBySources, JSON.stringify(sources), create);
    });
  }

  #loadSchemas(): Schemas.RunSchemas {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a run without a schema should not pay for loading it
    return (this.#schemas ??= new (require("./run-schemas") as typeof Schemas).RunSchemas(this.context.listener));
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

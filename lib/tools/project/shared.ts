import { type CheckOptions, DtdCache, type Resolver } from "../../index";
import {
  Book,
  type CachedSubset,
  type Checks,
  identityOf,
  Part,
  readDocumentFile,
  storeOf,
  urlOf,
} from "../../internal";
import { type Context, ProjectResolver, type ReadListener } from "./resolver";
import type { RunOptions } from "./run-options";
import { Territory } from "./territory";

/** Together these tell which files a document depends on. */
export interface ReadListeners {
  readonly onRead: ReadListener;
  /** Hears of each DTD that a document puts into the cache, or takes from there and so does not read. */
  readonly onSubset: (subset: CachedSubset) => void;
}

/** What the documents of a run share: resolvers, the DTDs that those have read, and books. */
export class Shared {
  readonly #cache = new DtdCache();
  readonly #territory = new Territory();
  /** By sources, and by sources and bounds. */
  readonly #projectResolvers = new Map<string, ProjectResolver>();
  readonly #resolvers = new Map<string, Resolver>();
  readonly #options = new Map<RunOptions, CheckOptions & Checks>();
  readonly #identities = new Map<string, string>();
  readonly #books = new Map<RunOptions, Book>();

  constructor(
    private readonly context: Context,
    onSubset?: ReadListeners["onSubset"],
  ) {
    storeOf(this.#cache).onUse = onSubset ?? null;
  }

  /** The library's options for a file. */
  checkOptions(file: string, run: RunOptions): CheckOptions & Checks {
    let options = this.#options.get(run);
    if (options === undefined) this.#options.set(run, (options = this.#checkOptions(run)));
    return { ...options, url: urlOf(file) };
  }

  /** Null unless a file is to be checked within a book. It `isAsSaved` if neither it nor the book changes meanwhile. */
  partOf(file: string, run: RunOptions, isAsSaved: boolean): Part | null {
    if (run.main === undefined) return null;
    const own = this.#identityOf(urlOf(file));
    const isAt = (url: string): boolean => this.#identityOf(url) === own;
    if (isAt(urlOf(run.main))) return null;
    let book = isAsSaved ? this.#books.get(run) : undefined;
    if (book === undefined) {
      this.context.onRead?.(run.main, false);
      this.#books.set(run, (book = new Book(readDocumentFile(run.main), urlOf(run.main))));
    }
    return new Part(book, isAt, isAsSaved);
  }

  #checkOptions(run: RunOptions): CheckOptions & Checks {
    const { sources, edition, strictNamespaces, limits, wellFormed, warnings, rootElement, internalSubset } = run;
    if (this.#territory.add(run))
      for (const each of [this.#projectResolvers, this.#resolvers, this.#options]) each.clear();
    const key = JSON.stringify([sources, run.bounds]);
    const resolver = this.#resolvers.get(key) ?? this.#newResolver(run);
    this.#resolvers.set(key, resolver);
    return {
      ...{ edition, strictNamespaces, limits, wellFormed, warnings, rootElement, internalSubset, resolver },
      cache: this.#cache,
      externalSubset: sources.dtd === undefined ? undefined : urlOf(sources.dtd),
      xinclude: sources.xinclude,
      // --reindent alone does not validate, but its hints tell what --fix would do.
      mayBeEntity: !wellFormed || (run.indent !== null && !run.fix),
      needsAllParts: true,
      dtdOptional: run.dtdOptional,
      maxDiagnostics: run.maxErrors,
    };
  }

  /**
   * Files in many folders outside any project have as many bounds. Their resolvers share the DTDs in the cache, each
   * until it gives an answer that depends on its own bounds.
   */
  #newResolver({ sources, bounds }: RunOptions): Resolver {
    const key = JSON.stringify(sources);
    const common = this.#projectResolvers.get(key) ?? new ProjectResolver(sources, this.context, this.#territory);
    this.#projectResolvers.set(key, common);
    const store = storeOf(this.#cache);
    let isSeparate = false;
    const resolver = common.within(bounds, (): void => {
      if (!isSeparate) store.separate(resolver);
      isSeparate = true;
    });
    store.join(resolver, common);
    return resolver;
  }

  #identityOf(url: string): string {
    let identity = this.#identities.get(url);
    if (identity === undefined) this.#identities.set(url, (identity = identityOf(url)));
    return identity;
  }
}

import { dirname, relative } from "node:path";
import { chainResolvers, type EntityRequest, type Resolved, type Resolver } from "../../index";
import {
  Catalogs,
  catalogUrl,
  clipIdentifier,
  contentOf,
  defaultCatalogs,
  isByNamespace,
  isInsideAny,
  isRefusal,
  isRelativePath,
  MissingFile,
  pathOf,
  readChosenFile,
  type Refusal,
  requestedFile,
  runResolverSteps,
  type TrustContext,
  TrustedFiles,
  urlOf,
} from "../../internal";
import { fileResolver } from "../../node";
import { AdvisedRefusal } from "./advice";
import { type Bounds, BoundsFinder, hasHiddenName, roleOf } from "./bounds";
import { warnOfBadEntries } from "./check-sources";
import { confinedResolver, isForCatalog, isInBounds, OutOfBounds } from "./confined";
import type * as Folders from "./dtd-folders";
import { FetchedFiles } from "./fetched";
import { displayPath, followLinks, isSchemaFile, NOWHERE } from "./files";
import type * as MissingFiles from "./missing-files";
import { isConfined, type SourceOptions } from "./run-options";
import { standInFor } from "./stand-ins";
import { Trust, type UntrustedFolders } from "./trust";
import type { CommandLine, Warn } from "./usage";

/** Learns which files a check depends on. */
export interface ReadListener {
  /** Called before a file or folder is read, even if it is missing. A common one is read once for all documents. */
  onRead(path: string, isCommon: boolean): void;
  /** Called when a document puts a DTD or a schema into a cache, or takes one from there. */
  onShared(shared: object): void;
}

/** How a resolver talks to the command or the language server. */
export interface RunContext {
  readonly warn: Warn;
  /** Undefined if the run cannot be repeated from its arguments, as when it reads a pipe. */
  readonly commandLine?: CommandLine;
  readonly listener?: ReadListener;
  /** Called with the URL of each general entity or inclusion that was loaded. */
  readonly onPart?: (url: string) => void;
  /** Returns the editor's text for a file, which replaces the saved one. Needs a `listener`. */
  readonly openText?: (path: string) => string | undefined;
}

/**
 * Finds the files that documents name. It tries `--dtd`, the user's catalogs, the DTD folders, the system's catalog,
 * the path in the document, and last the URI entries of catalogs, as xmllint does. For a schema, those count from the
 * start.
 */
export class ProjectResolver {
  readonly #trust: Trust;
  /** Reads what `--dtd`, `--schema` and the DTD folders supply. */
  readonly #chosenFiles: TrustedFiles;
  /** Kept apart, so that the system's catalog cannot swap the modules of a DTD that the user's catalog chose. */
  readonly #userCatalogs: Catalogs;
  readonly #systemCatalogs: Catalogs;
  readonly #fetched: FetchedFiles;
  readonly #dtdFolders: Folders.DtdFolders[] = [];
  #advisor?: MissingFiles.MissingFileAdvisor;

  constructor(
    private readonly sources: SourceOptions,
    private readonly context: RunContext,
    untrustedFolders: UntrustedFolders,
  ) {
    const { catalogs, roots } = sources;
    this.#trust = new Trust(sources, untrustedFolders);
    const readAnywhere = this.#observed(readChosenFile, true);
    const surroundings: TrustContext = {
      peers: [],
      untrustedLoader: (url, { referrer, isPicked }) => {
        const bounds = this.#trust.boundsForReading(url, referrer);
        if (bounds === "anywhere") return readAnywhere;
        if (!isPicked && this.#trust.isInOtherRoot(url, referrer ?? "")) return this.#reader(bounds, roots);
        return bounds && this.#reader(bounds, []);
      },
      mayLeaveFolders: (request) => this.#isSiblingSchema(request),
    };
    const catalogsAt = (paths: readonly string[]): Catalogs =>
      new Catalogs(paths.map(catalogUrl), new TrustedFiles(readAnywhere, surroundings), warnOfBadEntries(context.warn));
    this.#chosenFiles = new TrustedFiles(readAnywhere, surroundings);
    this.#userCatalogs = catalogsAt(catalogs);
    this.#systemCatalogs = catalogsAt(defaultCatalogs());
    this.#fetched = new FetchedFiles(roots);
  }

  /** Returns the resolver for documents with these bounds. For `onProjectSpecific`, see `confinedResolver`. */
  within(bounds: Bounds | undefined, onProjectSpecific: () => void): Resolver {
    const readLocal = this.#reader(bounds, this.sources.roots, onProjectSpecific);
    return (request) => {
      // Only a document asks for an external subset here, and no document is fetched.
      const fetched = request.kind === "subset" ? null : this.#findFetched(request);
      const answer = fetched ?? this.#find(request, readLocal, bounds, this.sources.dtd);
      const part = request.kind === "general" ? contentOf(answer) : null;
      if (part !== null) this.context.onPart?.(part.url ?? request.url ?? "");
      return answer;
    };
  }

  /** Returns the resolver for the files of schemas, which are no parts of a document and do not get its `--dtd`. */
  forSchemas(bounds: Bounds | undefined): Resolver {
    const readLocal = this.#reader(bounds, this.sources.roots);
    return (request) => this.#findFetched(request) ?? this.#find(request, readLocal, bounds, undefined);
  }

  /** Reads a file that `--dtd` or `--schema` names. */
  readChosen(url: string, request: EntityRequest): Resolved {
    return runResolverSteps(this.#chosenFiles.readChosen(url, request)) as Resolved;
  }

  /** What the chosen schema may read besides its trusted modules: no more than a document in its place could. */
  boundsOfChosenSchema(): Bounds | undefined {
    const { schemas } = this.sources;
    if (!isConfined(this.sources)) return undefined;
    const ofUntrusted = schemas.map((path) => this.#trust.boundsOf(path)).find((bounds) => bounds !== undefined);
    return ofUntrusted ?? new BoundsFinder(schemas).of(dirname(schemas[0]));
  }

  /** Whether one of the user's catalogs or DTD folders has the file. */
  isSupplied(request: EntityRequest): boolean {
    const { byExternalId, byUri } = this.#userCatalogs;
    return [byExternalId(request), byUri(request), this.#findInDtdFolders(request)].some(hasContent);
  }

  #find(request: EntityRequest, readLocal: Resolver, bounds: Bounds | undefined, dtd: string | undefined): Resolved {
    const chosen =
      request.kind === "subset" && dtd !== undefined
        ? this.readChosen(urlOf(dtd), request)
        : (runResolverSteps(this.#chosenFiles.readModule(request)) as Resolved);
    if (hasContent(chosen)) return chosen;
    const user = this.#userCatalogs.byExternalId(request) as Resolved;
    if (hasContent(user)) return user;
    // For a module or a schema the DTD folders come last, because the file beside the referring one is likelier meant.
    const subset = request.kind === "subset" ? this.#findInDtdFolders(request) : null;
    if (subset !== null) return subset;
    // The system's catalog does not count here, or an icon would pass on one machine and fail on the next.
    const standIn = this.sources.isDtdRequired ? null : standInFor(request);
    if (standIn !== null && !this.isSupplied(request)) return standIn;
    const system = this.#systemCatalogs.byExternalId(request) as Resolved;
    if (hasContent(system)) return system;
    const local = readLocal(request);
    if (!isRefusal(local)) return local;
    const byUri = (chainResolvers(this.#userCatalogs.byUri, this.#systemCatalogs.byUri) as Resolver)(request);
    if (hasContent(byUri)) return byUri;
    const module = request.kind === "parameter" || request.kind === "schema" ? this.#findInDtdFolders(request) : null;
    return module ?? this.#notFound(request, local, user ?? system ?? byUri, bounds);
  }

  /**
   * Schemas often share files in a sibling folder, as in "../common/types.xsd". Any document may read such a file, but
   * not with `--root`, where it takes a schema that no document's author can have written.
   */
  #isSiblingSchema({ kind, systemId, baseUrl, url }: EntityRequest): boolean {
    const { roots } = this.sources;
    const [path, referrer] = [pathOf(url ?? ""), pathOf(baseUrl ?? "")];
    if (kind !== "schema" || roots.length === 0 || path === null || referrer === null) return false;
    const isInRoot = isInsideAny(referrer, roots) || isInsideAny(followLinks(referrer), roots.map(followLinks));
    const isHidden = hasHiddenName(relative(dirname(referrer), path));
    return !isInRoot && !isHidden && isRelativePath(systemId) && isSchemaFile(path);
  }

  /**
   * A fetched DTD or schema is untrusted, so it gets only the files that were fetched with it. Returns null for a
   * request from any other file, and for a namespace, which only the user's catalogs can turn into a file.
   */
  #findFetched(request: EntityRequest): Resolved {
    const fetched = isByNamespace(request) ? null : this.#fetched.requestOf(request);
    if (fetched === null) return null;
    const { folder, url } = fetched;
    const file = url === null ? undefined : folder.fileAt(url);
    const read = this.#reader(this.#trust.boundsOf(folder.path), [folder.path]);
    const answer = file === undefined ? null : read({ ...request, url: urlOf(file) });
    if (hasContent(answer) || answer instanceof OutOfBounds) return answer;
    const problem = isRefusal(answer)
      ? answer.refused
      : `a fetched ${request.kind === "schema" ? "schema" : "DTD"} reads only what was fetched into ${displayPath(folder.path)}, and ${clipIdentifier(url ?? "this")} was not`;
    return new AdvisedRefusal(problem, this.#loadAdvisor().forFetchedRequest(request, url));
  }

  #findInDtdFolders(request: EntityRequest): Resolved {
    if (isByNamespace(request)) return null;
    const onFolder = (path: string): void => this.context.listener?.onRead(path, true);
    const isAllowed = (file: string, folder: string): boolean => {
      const bounds = this.#trust.boundsOf(folder);
      if (request.kind === "schema" && !isSchemaFile(file)) return false;
      return bounds === undefined || isInBounds(file, bounds, roleOf(request));
    };
    for (const [index, folders] of this.sources.dtdFolders.entries()) {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs should not pay for loading it
      this.#dtdFolders[index] ??= new (require("./dtd-folders") as typeof Folders).DtdFolders(folders, { onFolder });
      const mapping = this.#dtdFolders[index].find(request, isAllowed);
      if (mapping === null) continue;
      return "refused" in mapping
        ? mapping
        : (runResolverSteps(this.#chosenFiles.readMapped(mapping, request)) as Resolved);
    }
    return null;
  }

  /** Says what was tried, and what to do. */
  #notFound(request: EntityRequest, local: Refusal, mapped: Resolved, bounds: Bounds | undefined): Refusal {
    if (local instanceof OutOfBounds && !isRefusal(mapped)) return local;
    if (request.url?.startsWith(NOWHERE) === true && !isRefusal(mapped))
      return new AdvisedRefusal("this text is not in a local folder", "save it in one to have it checked in full");
    const inCatalogs = isRefusal(mapped) ? mapped.refused : "no catalog maps it";
    // If a catalog led to the same file, its refusal already includes the local one.
    const tried = inCatalogs.endsWith(local.refused) ? inCatalogs : `${local.refused}, and ${inCatalogs}`;
    const triedFolders = this.sources.dtdFolders.length > 0 && request.kind !== "general";
    const inFolders = triedFolders ? ", nor has a DTD folder a file of that name" : "";
    return new AdvisedRefusal(tried + inFolders, this.#loadAdvisor().forRequest(request, bounds));
  }

  #loadAdvisor(): MissingFiles.MissingFileAdvisor {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs should not pay for loading it
    const { MissingFileAdvisor } = require("./missing-files") as typeof MissingFiles;
    return (this.#advisor ??= new MissingFileAdvisor(this.sources, this.context.commandLine));
  }

  /** Returns a resolver that reads only what both `bounds` and `roots`, if there are any, allow. */
  #reader(bounds: Bounds | undefined, roots: readonly string[], onProjectSpecific?: () => void): Resolver {
    const confined = bounds && confinedResolver(bounds, onProjectSpecific);
    const readInRoots = fileResolver({ roots });
    return this.#observed((request) => {
      const answer = confined?.(request);
      return roots.length === 0 || answer instanceof OutOfBounds ? answer : readInRoots(request);
    }, false);
  }

  /** Wraps a resolver, to report its reads to the listener and to prefer the editor's text. */
  #observed(read: Resolver, mayNameHost: boolean): Resolver {
    const { listener, openText } = this.context;
    if (listener === undefined) return read;
    return (request) => {
      const file = requestedFile(request, mayNameHost);
      if ("refused" in file) return read(request);
      listener.onRead(file.path, isForCatalog(request));
      const answer = read(request);
      // An open file is missing on disk until it is first saved. Any other refusal holds for the editor's text too.
      const content = !isRefusal(answer) || answer instanceof MissingFile ? openText?.(file.path) : undefined;
      return content === undefined ? answer : { content, url: file.url };
    };
  }
}

function hasContent(answer: unknown): boolean {
  return contentOf(answer) !== null;
}

import { chainResolvers, type EntityRequest, type Resolved, type Resolver } from "../../index";
import {
  Catalogs,
  catalogUrl,
  clipIdentifier,
  contentOf,
  defaultCatalogs,
  isRefusal,
  type Lead,
  MISSING,
  pathFromHere,
  readChosenFile,
  type Refusal,
  requestedFile,
  settle,
  type Surroundings,
  TrustedFiles,
  urlOf,
} from "../../internal";
import { fileResolver } from "../../node";
import type { Bounds } from "./bounds";
import { type Warn, warnOfEntries } from "./check-sources";
import { confinedResolver, isForbidden, isInBounds } from "./confined";
import type * as Folders from "./dtd-folders";
import { FetchedFiles, type FetchedRequest } from "./fetched-files";
import type * as Advice from "./remedies";
import { isConfined, type Sources } from "./run-options";
import type { CommandLine } from "./shell";
import type { Territory } from "./territory";
import { Trust } from "./trust";
import { Uploads } from "./uploads";

/** Hears of each file or folder before it is read, or found missing. One that `isShared` is read once for all documents. */
export type ReadListener = (path: string, isShared: boolean) => void;

/** What a resolver has to do with the run around it. */
export interface Context {
  readonly line: CommandLine;
  readonly warn: Warn;
  readonly onRead?: ReadListener;
  /** Hears of each file that a document has got as a general entity or an inclusion. */
  readonly onPart?: (url: string) => void;
  /** The text that an editor has for a file, which counts in place of the saved one. */
  readonly openText?: (path: string) => string | undefined;
}

/** What differs between the documents that share a `ProjectResolver`. */
interface Own {
  readonly bounds: Bounds | undefined;
  /** Reads the file that a document names. */
  readonly read: Resolver;
}

/**
 * Looks in `--dtd`, in the user's catalogs, in the DTD folders, in the system's catalog, at the file that the document
 * names, and last, as xmllint does, in URI entries.
 */
export class ProjectResolver {
  /** Null without roots. */
  readonly #inRoots: Resolver | null;
  /** Null if the user has given roots, which then take the place of projects. */
  readonly #trust: Trust | null;
  readonly #chosen: TrustedFiles;
  /** Two lists, so that the system's catalog cannot swap the modules of a DTD that the user's catalog chose. */
  readonly #user: Catalogs;
  readonly #system: Catalogs;
  readonly #fetched: FetchedFiles;
  readonly #folders: Folders.DtdFolders[] = [];
  #remedies: Advice.Remedies | null = null;

  constructor(
    private readonly sources: Sources,
    private readonly context: Context,
    territory: Territory,
  ) {
    const { catalogs, roots } = sources;
    this.#inRoots = roots.length === 0 ? null : fileResolver({ roots });
    this.#trust = isConfined(sources) ? new Trust(sources, territory) : null;
    const uploads = new Uploads(roots);
    const readAnywhere = this.#heard(readChosenFile, true);
    const untrustedLoader = (url: string, lead: Lead): Resolver | undefined => {
      const limit = this.#trust?.limitOf(url, lead) ?? null;
      const isUpload = !lead.isPicked && uploads.has(url, lead.referrer ?? "");
      if (limit === "anywhere") return readAnywhere;
      return limit === null && !isUpload ? undefined : this.#reader(limit, isUpload ? this.#inRoots : null);
    };
    const surroundings: Surroundings = { peers: [], untrustedLoader };
    const trusted = (): TrustedFiles => new TrustedFiles(readAnywhere, surroundings);
    this.#chosen = trusted();
    this.#user = new Catalogs(catalogs.map(catalogUrl), trusted(), warnOfEntries(context.warn));
    this.#system = new Catalogs(defaultCatalogs().map(catalogUrl), trusted(), warnOfEntries(context.warn));
    this.#fetched = new FetchedFiles(roots);
  }

  /** The resolver for the documents of one project. `onOwnAnswer` is that of `confinedResolver`. */
  within(bounds: Bounds | undefined, onOwnAnswer: () => void): Resolver {
    const own = { bounds, read: this.#reader(bounds ?? null, this.#inRoots, onOwnAnswer) };
    return (request: EntityRequest): Resolved => {
      const answer = this.#find(request, own);
      const found = request.kind === "general" ? contentOf(answer) : null;
      if (found !== null) this.context.onPart?.(found.url ?? request.url ?? "");
      return answer;
    };
  }

  /** Reads what both the bounds and `inner` allow. */
  #reader(bounds: Bounds | null, inner: Resolver | null, onOwnAnswer?: () => void): Resolver {
    const confined = bounds && confinedResolver(bounds, onOwnAnswer);
    return this.#heard((request: EntityRequest): Resolved => {
      const answer = confined?.(request);
      return inner === null || isForbidden(answer) ? answer : inner(request);
    }, false);
  }

  #find(request: EntityRequest, own: Own): Resolved {
    const fetched = this.#fetched.requestOf(request);
    if (fetched !== null) return this.#forFetched(request, fetched);
    const { dtd } = this.sources;
    const isChosen = request.kind === "subset" && dtd !== undefined;
    const chosen = settle(isChosen ? this.#chosen.readChosen(urlOf(dtd), request) : this.#chosen.readModule(request));
    if (contentOf(chosen) !== null) return chosen as Resolved;
    const user = this.#user.byExternalId(request) as Resolved;
    if (contentOf(user) !== null) return user;
    // A module is most likely the one beside the file that names it.
    const inFolders = request.kind === "subset" ? this.#inFolders(request) : null;
    if (inFolders !== null) return inFolders;
    const system = this.#system.byExternalId(request) as Resolved;
    if (contentOf(system) !== null) return system;
    const local = own.read(request);
    if (!isRefusal(local)) return local;
    const byUri = (chainResolvers(this.#user.byUri, this.#system.byUri) as Resolver)(request);
    if (contentOf(byUri) !== null) return byUri;
    const last = request.kind === "parameter" ? this.#inFolders(request) : null;
    return last ?? this.#notFound(request, local, user ?? system ?? byUri, own);
  }

  /** Whether one of the user's catalogs or DTD folders has it. */
  isSupplied(request: EntityRequest): boolean {
    const answers = [this.#user.byExternalId(request), this.#user.byUri(request), this.#inFolders(request)];
    return answers.some((answer: unknown): boolean => contentOf(answer) !== null);
  }

  /** A fetched DTD is a stranger's. It gets the files that were fetched with it, and no other. */
  #forFetched(request: EntityRequest, { folder, url }: FetchedRequest): Resolved {
    const file = url === null ? undefined : folder.fileAt(url);
    const read = this.#reader(this.#trust?.boundsOf(folder.path) ?? null, fileResolver({ roots: [folder.path] }));
    const answer = file === undefined ? null : read({ ...request, url: urlOf(file) });
    if (contentOf(answer) !== null || isForbidden(answer)) return answer;
    const problem = isRefusal(answer)
      ? answer.refused
      : `a fetched DTD reads only what was fetched into ${pathFromHere(folder.path)}, and ${clipIdentifier(url ?? "this")} was not`;
    return { refused: `${problem}; ${this.#remedy(request, url, true)}` };
  }

  #inFolders(request: EntityRequest): Resolved {
    const onFolder = (path: string): void => this.context.onRead?.(path, true);
    const isAllowed = (file: string, folder: string): boolean => {
      const bounds = this.#trust?.boundsOf(folder) ?? null;
      return bounds === null || isInBounds(file, bounds, true);
    };
    for (const [index, folders] of this.sources.dtdFolders.entries()) {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- only those who ask for it should pay for loading it
      this.#folders[index] ??= new (require("./dtd-folders") as typeof Folders).DtdFolders(folders, { onFolder });
      const found = this.#folders[index].find(request, isAllowed);
      if (found === null) continue;
      return "refused" in found ? found : (settle(this.#chosen.readMapped(found, request)) as Resolved);
    }
    return null;
  }

  #notFound(request: EntityRequest, refusal: Refusal, mapped: Resolved, { bounds }: Own): Resolved {
    if (isForbidden(refusal) && !isRefusal(mapped)) return refusal;
    const local = refusal.refused;
    const inCatalogs = isRefusal(mapped) ? mapped.refused : "no catalog maps it";
    const tried = inCatalogs.endsWith(local) ? inCatalogs : `${local}, and ${inCatalogs}`;
    const hasFolders = this.sources.dtdFolders.length > 0 && request.kind !== "general";
    const inFolders = hasFolders ? ", nor has a DTD folder a file of that name" : "";
    return { refused: `${tried}${inFolders}; ${this.#remedy(request, request.url, false, bounds)}` };
  }

  #remedy(request: EntityRequest, url: string | null, isFromFetched: boolean, bounds?: Bounds): string {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a run that finds all should not pay for loading it
    this.#remedies ??= new (require("./remedies") as typeof Advice).Remedies(this.sources, this.context.line);
    return this.#remedies.for(request, url, isFromFetched, bounds);
  }

  #heard(read: Resolver, mayNameHost: boolean): Resolver {
    const { onRead, openText } = this.context;
    if (onRead === undefined) return read;
    return (request: EntityRequest): Resolved => {
      const file = requestedFile(request, mayNameHost);
      if ("refused" in file) return read(request);
      onRead(file.path, request.name === "catalog" && request.baseUrl === null);
      const answer = read(request);
      // A file that is not yet saved is missing. One that may not be read stays refused.
      const content = isRefusal(answer) && !answer.refused.endsWith(MISSING) ? undefined : openText?.(file.path);
      return content === undefined ? answer : { content, url: file.url };
    };
  }
}

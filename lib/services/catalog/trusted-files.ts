import { detach } from "../../base/text/strings";
import {
  contentOf,
  isByNamespace,
  isRefusal,
  type Refusal,
  type ResolvedContent,
  type ResolverSteps,
} from "../../resolver/answers";
import type { AsyncResolver, EntityRequest, Resolved } from "../../resolver/types";
import { folderOf, isBelow, isRelativePath, resolveReference, resolveUrl } from "../../resolver/url";
import type { CatalogMapping } from "./match";

/** The steps of reading one file. They always end with an answer. */
type Reading = ResolverSteps<ResolvedContent | Refusal>;

/** The folders from which a trusted file may load modules. */
interface ModuleFolders {
  /** The folder of the file that the user or a catalog chose. */
  readonly own: string;
  /** The folder of the catalog that chose the file, if any. Only relative paths may lead there. */
  readonly catalog?: string;
}

/** What the command knows about trust, and a resolver on its own does not. */
export interface TrustContext {
  /** The instances that trust each other's files as authors of a declaration. Each instance adds itself. */
  readonly peers: TrustedFiles[];
  /**
   * Returns the resolver to read `url` with if a stranger may have written or chosen the file, which is then not
   * trusted.
   */
  readonly untrustedLoader?: (url: string, lead: Provenance) => AsyncResolver | undefined;
  /** Whether a trusted file gets the module that it asks for even if that lies outside its folders. */
  readonly mayLeaveFolders?: (request: EntityRequest) => boolean;
}

/** How a file came to be requested. */
interface Provenance {
  /** The URL of the catalog or DTD that names the file. Null if the user does. */
  readonly referrer: string | null;
  /**
   * Whether the user or a catalog named this exact file. False for the result of a rewrite, and for a module of a DTD.
   */
  readonly isPicked: boolean;
}

/** A rewrite to a web server can give endless URLs, so the least recently used are forgotten. */
const MAX_CHARACTERS = 2_000_000;
const CHARACTERS_PER_ENTRY = 200;
/** Many DTDs may share a module. It keeps the folders of this many. */
const MAX_FOLDERS = 16;

/**
 * Reads the files that the user chose, and the modules that those files name in their own text.
 *
 * Trust follows the author. Each request lists the files whose text went into its declaration, because a document can
 * inject text into a trusted DTD through a parameter entity. The parser only records the authors; this class decides.
 */
export class TrustedFiles {
  /** By the URL of each trusted file, least recently used first. */
  readonly #folders = new Map<string, readonly ModuleFolders[]>();
  #characters: number = 0;

  constructor(
    private readonly load: AsyncResolver,
    private readonly surroundings: TrustContext = { peers: [] },
  ) {
    surroundings.peers.push(this);
  }

  readChosen(url: string, request: EntityRequest): Reading {
    return this.#loadAndTrust(url, request, [{ own: folderOf(url) }], { referrer: null, isPicked: true });
  }

  readMapped({ url, catalogUrl, isRewritten }: CatalogMapping, request: EntityRequest): Reading {
    const folders = [{ own: folderOf(url), catalog: folderOf(catalogUrl) }];
    return this.#loadAndTrust(url, request, folders, { referrer: catalogUrl, isPicked: !isRewritten });
  }

  /** Returns null unless all authors of the declaration are trusted, and it names a file in the allowed folders. */
  *readModule(request: EntityRequest): ResolverSteps<Resolved> {
    const { kind, systemId, baseUrl, authors = [] } = request;
    if (kind === "subset" || baseUrl === null || isByNamespace(request)) return null;
    const folders = this.#folders.get(baseUrl);
    if (folders === undefined) return null;
    const isTrusted = (author: string | null): boolean =>
      author !== null && this.surroundings.peers.some((peer) => peer.#folders.has(author));
    // A resolver that wraps this one may have dropped the authors.
    if (authors.length === 0 || !authors.every(isTrusted)) return null;
    this.#trust(baseUrl, folders);

    const url = request.url ?? resolveReference(systemId, baseUrl);
    const isWithin = ({ own, catalog }: ModuleFolders): boolean =>
      isBelow(url, own) || (catalog !== undefined && isRelativePath(systemId) && isBelow(url, catalog));
    return folders.some(isWithin) || this.surroundings.mayLeaveFolders?.(request) === true
      ? yield* this.#loadAndTrust(url, request, folders, { referrer: baseUrl, isPicked: false })
      : null;
  }

  /** `referrer` is the catalog that names this one, or null if the user does. */
  readCatalog(url: string, referrer: string | null, request: EntityRequest): Reading {
    const load = this.surroundings.untrustedLoader?.(url, { referrer, isPicked: true });
    return this.#load(url, { ...request, kind: "general", name: "catalog" }, load);
  }

  /** Does not make the file trusted. */
  *#load(url: string, { kind, name, signal }: EntityRequest, load: AsyncResolver = this.load): Reading {
    const request = { kind, name, publicId: null, systemId: url, baseUrl: null, url: resolveUrl(url, null) };
    const answer = yield load(signal === undefined ? request : { ...request, signal });
    return contentOf(answer) ?? (isRefusal(answer) ? answer : { refused: `there is nothing at ${url}` });
  }

  *#loadAndTrust(url: string, request: EntityRequest, folders: readonly ModuleFolders[], lead: Provenance): Reading {
    const untrustedLoad = this.surroundings.untrustedLoader?.(url, lead);
    const answer = yield* this.#load(url, request, untrustedLoad);
    if ("refused" in answer) return answer;
    const finalUrl = detach(answer.url ?? url);
    // A general entity declares nothing.
    if (request.kind !== "general" && untrustedLoad === undefined) this.#trust(finalUrl, folders);
    return { ...answer, url: finalUrl };
  }

  #trust(url: string, folders: readonly ModuleFolders[]): void {
    const known = this.#forget(url);
    const isNew = ({ own, catalog }: ModuleFolders): boolean =>
      !known.some((other) => other.own === own && other.catalog === catalog);
    this.#folders.set(url, known.concat(folders.filter(isNew)).slice(-MAX_FOLDERS));
    this.#characters += url.length + CHARACTERS_PER_ENTRY;
    if (this.#characters <= MAX_CHARACTERS) return;
    for (const oldest of this.#folders.keys()) {
      if (this.#characters <= MAX_CHARACTERS / 2) break;
      this.#forget(oldest);
    }
  }

  #forget(url: string): readonly ModuleFolders[] {
    const folders = this.#folders.get(url) ?? [];
    if (this.#folders.delete(url)) this.#characters -= url.length + CHARACTERS_PER_ENTRY;
    return folders;
  }
}

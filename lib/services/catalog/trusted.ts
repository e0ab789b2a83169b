import { contentOf, isRefusal, type Steps } from "../../resolver/answers";
import type { AsyncResolver, EntityRequest, Resolved } from "../../resolver/types";
import { folderOf, isBelow, isRelativePath, locate, resolveUrl } from "../../resolver/url";
import { detach } from "../../base/text/strings";

/** Where the modules of a chosen file may be. */
interface Folders {
  readonly own: string;
  /** That of the catalog that chose it, if one did. Only relative paths lead there. */
  readonly catalog: string | null;
}

/** What an entry of a catalog leads to. */
export interface Mapping {
  readonly url: string;
  readonly catalogUrl: string;
  /** Whether the document chose the end of the URL. */
  readonly isRewritten: boolean;
}

/** What the command knows, and a resolver on its own does not. */
export interface Surroundings {
  /** All those whose files may help to write a declaration. Each adds itself. */
  readonly peers: TrustedFiles[];
  /** How to read the file at `url`, if a stranger may have written it or chosen it. It is then not trusted. */
  readonly untrustedLoader?: (url: string, lead: Lead) => AsyncResolver | undefined;
}

/** What has led to a file. */
export interface Lead {
  /** The catalog or the DTD that names it. Null if the user does. */
  readonly referrer: string | null;
  /** Whether that has picked this very file, which a rewrite has not. A module does not count as picked either. */
  readonly isPicked: boolean;
}

/** A rewrite to a web server can give endless URLs, so those that were used longest ago are forgotten. */
const MAX_CHARACTERS = 2_000_000;
const CHARACTERS_PER_ENTRY = 200;
/** How many of the DTDs that share a module it keeps the folders of. */
const MAX_FOLDERS = 16;

/** Reads the files that the user chose, and the modules that those files name in their own text. */
export class TrustedFiles {
  readonly #folders = new Map<string, readonly Folders[]>();
  #characters: number = 0;

  constructor(
    private readonly load: AsyncResolver,
    private readonly surroundings: Surroundings = { peers: [] },
  ) {
    surroundings.peers.push(this);
  }

  readChosen(url: string, request: EntityRequest): Steps<Resolved> {
    return this.#read(url, request, [{ own: folderOf(url), catalog: null }], { referrer: null, isPicked: true });
  }

  readMapped({ url, catalogUrl, isRewritten }: Mapping, request: EntityRequest): Steps<Resolved> {
    const folders = [{ own: folderOf(url), catalog: folderOf(catalogUrl) }];
    return this.#read(url, request, folders, { referrer: catalogUrl, isPicked: !isRewritten });
  }

  /** Null unless trusted files alone wrote the declaration, and it names a file in their folders. */
  *readModule(request: EntityRequest): Steps<Resolved> {
    const { kind, systemId, baseUrl, authors = [] } = request;
    const folders = kind === "subset" || baseUrl === null ? undefined : this.#folders.get(baseUrl);
    if (baseUrl === null || folders === undefined) return null;
    const isTrusted = (author: string | null): boolean =>
      author !== null && this.surroundings.peers.some((peer: TrustedFiles): boolean => peer.#folders.has(author));
    // A resolver that wraps this one may have dropped them.
    if (authors.length === 0 || !authors.every(isTrusted)) return null;
    this.#trust(baseUrl, folders);

    const url = request.url ?? locate(systemId, baseUrl);
    const isWithin = ({ own, catalog }: Folders): boolean =>
      isBelow(url, own) || (catalog !== null && isRelativePath(systemId) && isBelow(url, catalog));
    return folders.some(isWithin)
      ? yield* this.#read(url, request, folders, { referrer: baseUrl, isPicked: false })
      : null;
  }

  /** `referrer` is the catalog that names this one, or null if the user does. */
  readCatalog(url: string, referrer: string | null, request: EntityRequest): Steps<Resolved> {
    const load = this.surroundings.untrustedLoader?.(url, { referrer, isPicked: true });
    return this.#fetch(url, { ...request, kind: "general", name: "catalog" }, load);
  }

  /** Content or a refusal, and no trust for what the file refers to. */
  *#fetch(url: string, { kind, name, signal }: EntityRequest, load: AsyncResolver = this.load): Steps<Resolved> {
    const request = { kind, name, publicId: null, systemId: url, baseUrl: null, url: resolveUrl(url, null) };
    const answer: Resolved = yield load(signal === undefined ? request : { ...request, signal });
    return isRefusal(answer) || contentOf(answer) !== null ? answer : { refused: `there is nothing at ${url}` };
  }

  *#read(url: string, request: EntityRequest, folders: readonly Folders[], lead: Lead): Steps<Resolved> {
    const untrusted = this.surroundings.untrustedLoader?.(url, lead);
    const answer = yield* this.#fetch(url, request, untrusted);
    const found = contentOf(answer);
    if (found === null) return answer;
    const located = detach(found.url ?? url);
    // A general entity declares nothing.
    if (request.kind !== "general" && untrusted === undefined) this.#trust(located, folders);
    return { ...found, url: located };
  }

  #trust(url: string, folders: readonly Folders[]): void {
    const known = this.#forget(url);
    const isNew = ({ own, catalog }: Folders): boolean =>
      !known.some((other: Folders): boolean => other.own === own && other.catalog === catalog);
    const all = known.concat(folders.filter(isNew)).slice(-MAX_FOLDERS);
    this.#folders.set(url, all);
    this.#characters += url.length + CHARACTERS_PER_ENTRY;
    if (this.#characters <= MAX_CHARACTERS) return;
    for (const oldest of this.#folders.keys()) {
      if (this.#characters <= MAX_CHARACTERS / 2) break;
      this.#forget(oldest);
    }
  }

  #forget(url: string): readonly Folders[] {
    const folders = this.#folders.get(url) ?? [];
    if (this.#folders.delete(url)) this.#characters -= url.length + CHARACTERS_PER_ENTRY;
    return folders;
  }
}

import { contentOf, isRefusal, type Steps } from "../resolve/answers";
import type { AsyncResolver, EntityRequest, Resolved } from "../resolve/types";
import { folderOf, isBelow, isRelativePath, locate, resolveUrl } from "../resolve/url";
import { detach } from "../text/strings";

/** Where the modules of a chosen file may be. */
interface Folders {
  readonly own: string;
  /** That of the catalog that chose it, if one did. Only relative paths lead there. */
  readonly catalog: string | null;
}

/** A rewrite lets documents spell one file in endless ways, so the URLs that were used longest ago are forgotten. */
const MOST_CHARACTERS = 2_000_000;
const CHARACTERS_PER_ENTRY = 200;
/** How many of the DTDs that share a module it keeps the folders of. */
const MOST_FOLDERS = 16;

/** Reads the files that the user chose, and the modules that those files name in their own text. */
export class TrustedFiles {
  readonly #folders = new Map<string, readonly Folders[]>();
  #characters: number = 0;

  /** `peers` lists those whose files may help to write a declaration. This one joins it. */
  constructor(
    private readonly load: AsyncResolver,
    private readonly peers: TrustedFiles[] = [],
  ) {
    peers.push(this);
  }

  /** Reads a file that the user chose, through the catalog at `catalogUrl` if that is given. */
  read(url: string, request: EntityRequest, catalogUrl?: string): Steps<Resolved> {
    const catalog = catalogUrl === undefined ? null : folderOf(catalogUrl);
    return this.#readAndTrust(url, request, [{ own: folderOf(url), catalog }]);
  }

  /** Null unless trusted files alone wrote the declaration, and it names a file in their folders. */
  *readModule(request: EntityRequest): Steps<Resolved> {
    const { kind, systemId, baseUrl, authors = [] } = request;
    const folders = kind === "subset" || baseUrl === null ? undefined : this.#folders.get(baseUrl);
    if (baseUrl === null || folders === undefined) return null;
    const isTrusted = (author: string | null): boolean =>
      author !== null && this.peers.some((peer: TrustedFiles): boolean => peer.#folders.has(author));
    if (!authors.every(isTrusted)) return null;
    this.#trust(baseUrl, folders);

    const url = request.url ?? locate(systemId, baseUrl);
    const isWithin = ({ own, catalog }: Folders): boolean =>
      isBelow(url, own) || (catalog !== null && isRelativePath(systemId) && isBelow(url, catalog));
    return folders.some(isWithin) ? yield* this.#readAndTrust(url, request, folders) : null;
  }

  /** Content or a refusal, and no trust for what the file refers to. */
  *fetch(url: string, { kind, name, signal }: EntityRequest): Steps<Resolved> {
    const request = { kind, name, publicId: null, systemId: url, baseUrl: null, url: resolveUrl(url, null) };
    const answer: Resolved = yield this.load(signal === undefined ? request : { ...request, signal });
    return isRefusal(answer) || contentOf(answer) !== null ? answer : { refused: `there is nothing at ${url}` };
  }

  *#readAndTrust(url: string, request: EntityRequest, folders: readonly Folders[]): Steps<Resolved> {
    const answer = yield* this.fetch(url, request);
    const found = contentOf(answer);
    if (found === null) return answer;
    const located = detach(found.url ?? url);
    // A general entity declares nothing.
    if (request.kind !== "general") this.#trust(located, folders);
    return { ...found, url: located };
  }

  #trust(url: string, folders: readonly Folders[]): void {
    const known = this.#forget(url);
    const isNew = ({ own, catalog }: Folders): boolean =>
      !known.some((other: Folders): boolean => other.own === own && other.catalog === catalog);
    const all = known.concat(folders.filter(isNew)).slice(-MOST_FOLDERS);
    this.#folders.set(url, all);
    this.#characters += url.length + CHARACTERS_PER_ENTRY;
    if (this.#characters <= MOST_CHARACTERS) return;
    for (const oldest of this.#folders.keys()) {
      if (this.#characters <= MOST_CHARACTERS / 2) break;
      this.#forget(oldest);
    }
  }

  #forget(url: string): readonly Folders[] {
    const folders = this.#folders.get(url) ?? [];
    if (this.#folders.delete(url)) this.#characters -= url.length + CHARACTERS_PER_ENTRY;
    return folders;
  }
}

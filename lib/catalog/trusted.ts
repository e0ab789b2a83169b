import { contentOf, isRefusal, type Steps } from "../resolve/answers";
import type { AsyncResolver, EntityRequest, Resolved } from "../resolve/types";
import { isBelow, locate, resolveUrl } from "../resolve/url";

/** Reads the files that the user chose, and the modules in and below their folders that those files refer to. */
export class TrustedFiles {
  /** For each file that was read, the folder that its modules may be in. */
  readonly #folders = new Map<string, string>();

  constructor(private readonly load: AsyncResolver) {}

  *read(url: string, request: EntityRequest, folder: string = url.replace(/[^/]*$/, "")): Steps<Resolved> {
    const answer = yield* this.fetch(url, request);
    const found = contentOf(answer);
    if (found === null) return answer;
    const located = found.url ?? url;
    if (!this.#folders.has(located)) this.#folders.set(located, folder);
    return { ...found, url: located };
  }

  /** Null unless `request` is for a module of a file that was read. */
  *readModule(request: EntityRequest): Steps<Resolved> {
    const folder = request.baseUrl === null ? undefined : this.#folders.get(request.baseUrl);
    if (folder === undefined) return null;
    const url = request.url ?? locate(request.systemId, request.baseUrl);
    return isBelow(url, folder) ? yield* this.read(url, request, folder) : null;
  }

  /** Content or a refusal, and no trust for what the file refers to. */
  *fetch(url: string, request: EntityRequest): Steps<Resolved> {
    const answer: Resolved = yield this.load({
      ...request,
      publicId: null,
      systemId: url,
      baseUrl: null,
      url: resolveUrl(url, null),
    });
    return isRefusal(answer) || contentOf(answer) !== null ? answer : { refused: `there is nothing at ${url}` };
  }
}

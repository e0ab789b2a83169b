import { dirname } from "node:path";
import type { EntityRequest } from "../../index";
import { ancestorsOf, isInsideAny, pathOf, resolveUrl } from "../../internal";
import { fetchedCatalogIn, type FetchedFolder, readFetchedFolder } from "./fetched";

/** What a fetched DTD asks for. */
export interface FetchedRequest {
  readonly folder: FetchedFolder;
  /** As it would be on the web. */
  readonly url: string | null;
}

/** Tells the files that --fetch-dtds has downloaded, by whatever way a document came to them. */
export class FetchedFiles {
  readonly #folders = new Map<string, FetchedFolder | null>();

  constructor(private readonly roots: readonly string[]) {}

  /** Null unless such a file had a hand in the declaration. */
  requestOf({ kind, systemId, baseUrl, url, authors = [] }: EntityRequest): FetchedRequest | null {
    for (const author of kind === "subset" ? [] : [baseUrl, ...authors]) {
      const file = author === null ? null : pathOf(author);
      const folder = file === null ? undefined : this.#folderOf(file);
      if (file === null || folder === undefined) continue;
      return { folder, url: author === baseUrl ? resolveUrl(systemId, folder.baseOf(file) ?? null) : url };
    }
    return null;
  }

  #folderOf(file: string): FetchedFolder | undefined {
    // A stranger's file must not pass for one of a folder outside the roots.
    const isUpload = isInsideAny(file, this.roots);
    for (const path of ancestorsOf(dirname(file))) {
      if (isUpload && !isInsideAny(path, this.roots)) break;
      let folder = this.#folders.get(path);
      if (folder === undefined) {
        const catalog = fetchedCatalogIn(path);
        this.#folders.set(path, (folder = catalog && readFetchedFolder(path, catalog)));
      }
      if (folder?.baseOf(file) !== undefined) return folder;
    }
    return undefined;
  }
}

import { dirname, resolve } from "node:path";
import { isInside, resolveUrl, urlOf } from "../../internal";
import { type Bounds, isHomeOrRoot } from "./bounds";
import { addNew, getOrCreate } from "./collections";
import { ancestorsOf, followLinks, identityOf, isSchemaFile, readHead } from "./files";
import { isSearchable, type PathTest, search, skipAllLinks } from "./search";

/** Includes come before all definitions, so they stand near the start of a file. */
const HEAD_SIZE = 65_536;
const INCLUDE = /<(?:[^\s:<>]+:)?(?:include|redefine)\s[^<>]*?\bschemaLocation\s*=\s*(["'])([^<>]*?)\1/g;
/** How many names a run looks at in search of schemas. */
const MAX_SEARCHED = 200_000;

/** Finds the schemas that include a file. It looks in the file's project, near the file first. */
export class IncluderFinder {
  /** By the identity of a file: the URLs of the files that include it. */
  readonly #includers = new Map<string, string[]>();
  readonly #visitedFolders = new Set<string>();
  #searched: number = 0;

  /** Yields the URLs of the files that include this one, then of those that include them, and so on. */
  *around(file: string, bounds: Bounds | undefined): Iterable<string> {
    const own = followLinks(resolve(dirname(file)));
    for (const folder of ancestorsOf(own)) if (isInside(folder, bounds?.project ?? own)) this.#readSchemasIn(folder);
    const seen = new Set([identityOf(urlOf(file))]);
    for (const identity of seen)
      for (const url of this.#includers.get(identity) ?? []) if (addNew(seen, identityOf(url))) yield url;
  }

  #readSchemasIn(folder: string): void {
    const accepts: PathTest = (path, isFolder) =>
      this.#searched++ < MAX_SEARCHED && isSearchable(path) && (isFolder ? !isHomeOrRoot(folder) : isSchemaFile(path));
    for (const { file, problem } of search(folder, accepts, skipAllLinks, this.#visitedFolders)) {
      const url = urlOf(file);
      for (const [, , location] of (problem === undefined ? (readHead(file, HEAD_SIZE) ?? "") : "").matchAll(INCLUDE))
        getOrCreate(this.#includers, identityOf(resolveUrl(location, url) ?? ""), () => []).push(url);
    }
  }
}

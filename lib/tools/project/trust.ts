import { dirname, resolve } from "node:path";
import { isInside, type Lead, pathOf, statIfAny } from "../../internal";
import { type Bounds, BoundsFinder } from "./bounds";
import type { Sources } from "./run-options";
import type { Territory } from "./territory";

/** Tells which catalogs and DTDs may be a stranger's, and so are held to a project as a document is. */
export class Trust {
  readonly #found: ReadonlySet<string>;
  readonly #finder: BoundsFinder;

  constructor(
    private readonly sources: Sources,
    private readonly territory: Territory,
  ) {
    const { catalogs, dtd, dtdFolders, found } = sources;
    const all = [...catalogs, ...dtdFolders.flat(), ...(dtd === undefined ? [] : [dtd])];
    this.#found = new Set(found?.paths.map((path: string): string => resolve(path)));
    this.#finder = new BoundsFinder(all.filter((path: string): boolean => found?.paths.includes(path) !== true));
  }

  /**
   * The bounds within which to read the file at `url`. "anywhere" is for one that a flag names: it is read wherever it
   * lies, but is no more trusted for that. Null if it is trusted.
   */
  limitOf(url: string, { referrer }: Lead): Bounds | "anywhere" | null {
    const [path, from] = [pathOf(url), pathOf(referrer ?? "")];
    if (from !== null) return this.boundsOf(from) ?? (path === null ? null : this.#inTerritory(path));
    if (path === null) return null;
    return this.#namedByConfig(path) ?? (this.#inTerritory(path) && "anywhere");
  }

  /** For what a catalog, a DTD or a DTD folder leads to. Null if that is trusted. */
  boundsOf(path: string): Bounds | null {
    return this.#namedByConfig(path) ?? this.#inTerritory(path);
  }

  #namedByConfig(path: string): Bounds | null {
    return this.#found.has(resolve(path)) ? (this.sources.found?.bounds ?? null) : null;
  }

  #inTerritory(path: string): Bounds | null {
    const folder = this.territory.folderOf(path);
    if (folder === undefined) return null;
    // A link may have led out of the territory, to a folder that is then no project.
    const own = this.#finder.of(statIfAny(path)?.isDirectory() === true ? path : dirname(path), folder);
    return isInside(own.project, folder) ? own : this.#finder.of(folder);
  }
}

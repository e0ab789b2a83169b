import { existsSync } from "node:fs";
import { dirname, join, parse, resolve, sep } from "node:path";
import { isInside, pathOf, realPathIfAny } from "../../internal";
import { type Bounds, BoundsFinder, isHomeOrRoot } from "./bounds";
import { addNew } from "./collections";
import { ancestorsOf, followLinks, isDirectory } from "./files";
import { isConfined, type RunOptions, type SourceOptions, sourcePaths } from "./run-options";

/**
 * Decides which catalogs and DTDs get bounds, like a document. They do if an untrusted configuration names them, or if
 * they lie where the documents of the run come from, since a document's author could then have written them.
 */
export class Trust {
  readonly #configPaths: ReadonlySet<string>;
  readonly #finder: BoundsFinder;
  readonly #realFolders = new Map<string, string>();

  constructor(
    private readonly sources: SourceOptions,
    private readonly untrustedFolders: UntrustedFolders,
  ) {
    const configPaths = sources.untrustedConfig?.paths ?? [];
    this.#configPaths = new Set(configPaths.map((path) => resolve(path)));
    this.#finder = new BoundsFinder(sourcePaths(sources).filter((path) => !configPaths.includes(path)));
  }

  /**
   * The bounds within which to read the file at `url`, or undefined if it is trusted. "anywhere" is for an untrusted
   * file that a flag names: it may lie anywhere, but what it refers to has bounds.
   */
  boundsForReading(url: string, referrer: string | null): Bounds | "anywhere" | undefined {
    const [path, referrerPath] = [pathOf(url), pathOf(referrer ?? "")];
    if (referrerPath !== null)
      return this.boundsOf(referrerPath) ?? (path === null ? undefined : this.#folderBounds(path));
    if (path === null) return undefined;
    return this.#configBounds(path) ?? (this.#folderBounds(path) && "anywhere");
  }

  /** The bounds for whatever a catalog, a DTD or a DTD folder refers to, or undefined if it is trusted. */
  boundsOf(path: string): Bounds | undefined {
    return this.#configBounds(path) ?? this.#folderBounds(path);
  }

  /**
   * Whether the file at `url` is in a root that does not also hold the trusted file at `referrer`. The files under
   * `--root` stay untrusted even if a trusted catalog or DTD leads to them.
   */
  isInOtherRoot(url: string, referrer: string): boolean {
    return this.sources.roots.some((root) => this.#isInRoot(url, root) && !this.#isInRoot(referrer, root));
  }

  /** A link in `root` counts as in it, wherever it leads. */
  #isInRoot(url: string, root: string): boolean {
    const path = pathOf(url);
    return path !== null && (isInside(path, root) || isInside(this.#realPath(dirname(path)), this.#realPath(root)));
  }

  #realPath(folder: string): string {
    // A missing folder is not cached, as it may be created later.
    if (!this.#realFolders.has(folder) && existsSync(folder)) this.#realFolders.set(folder, followLinks(folder));
    return this.#realFolders.get(folder) ?? folder;
  }

  #configBounds(path: string): Bounds | undefined {
    return this.#configPaths.has(resolve(path)) ? this.sources.untrustedConfig?.bounds : undefined;
  }

  #folderBounds(path: string): Bounds | undefined {
    const folder = isConfined(this.sources) ? this.untrustedFolders.around(path) : undefined;
    if (folder === undefined) return undefined;
    const bounds = this.#finder.of(isDirectory(path) ? path : dirname(path), folder);
    // If a link led out of the untrusted folder, its target must not become the project.
    return isInside(bounds.project, folder) ? bounds : this.#finder.of(folder);
  }
}

/** The folders that the documents of a run come from. */
export class UntrustedFolders {
  readonly #folders = new Set<string>();
  /** The real folders on the way to each file that has been trusted so far. */
  readonly #trusted = new Set<string>();
  readonly #routes = new Map<string, readonly string[]>();

  /** Adds a document's folders. Returns true if a file in them was trusted earlier, and so must be read again. */
  add({ bounds, sources }: RunOptions): boolean {
    const folders = [bounds, sources.untrustedConfig?.bounds].flatMap((each) => each?.outermost ?? []);
    return folders.filter((folder) => addNew(this.#folders, folder)).some((folder) => this.#trusted.has(folder));
  }

  /** Returns the untrusted folder that holds a path, its target, or any link on the way. */
  around(given: string): string | undefined {
    const path = resolve(given);
    const real = realPathIfAny(path);
    // A route leaves out the home folder and the root, but they do count as the direct parent.
    const candidates = [...this.#routeTo(dirname(path)), realPathIfAny(dirname(path)) ?? path];
    if (real !== null) candidates.push(real, dirname(real), ...this.#routeTo(dirname(real)));
    const folder = candidates.find((candidate) => this.#folders.has(candidate));
    if (folder === undefined) for (const candidate of candidates) this.#trusted.add(candidate);
    return folder;
  }

  /** The real path of each step on the way to a folder, and all their ancestors. */
  #routeTo(folder: string): readonly string[] {
    const known = this.#routes.get(folder);
    if (known !== undefined) return known;
    const route = new Set<string>();
    let step = parse(folder).root;
    for (const name of folder.slice(step.length).split(sep)) {
      const real = realPathIfAny((step = join(step, name)));
      // Not cached, as the folder may be created later.
      if (real === null) return [...route];
      for (const ancestor of ancestorsOf(real)) if (!isHomeOrRoot(ancestor)) route.add(ancestor);
    }
    this.#routes.set(folder, [...route]);
    return [...route];
  }
}

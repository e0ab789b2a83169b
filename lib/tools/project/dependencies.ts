import { statIfAny } from "../../internal";
import { getOrCreate } from "./collections";
import type { ReadListener } from "./resolver";

/** The files that a result depends on. For each path, the stamp that the file had just before it was read. */
export type FileStamps = Map<string, string>;

/** What has changed since the files were read. */
interface FileChanges {
  /** Whether cached DTDs, schemas, catalogs or listings of DTD folders are out of date. */
  readonly affectsCache: boolean;
  readonly affects: (files: FileStamps) => boolean;
}

/**
 * Records the files that each check reads or looks for, so that `--watch` and the language server know what to redo.
 */
export class DependencyGraph implements ReadListener {
  /** Catalogs and DTD folders. Only the first document reads them, but every document depends on them. */
  readonly #common: FileStamps = new Map();
  /** The files of each cached DTD or schema, and of all of them together. */
  readonly #byShared = new WeakMap<object, FileStamps>();
  readonly #cached: FileStamps = new Map();
  #current: FileStamps = new Map();

  constructor(readonly stampOf: (path: string) => string = stampOnDisk) {}

  /** Records all further reads in `files`, and returns that map. */
  startRecording(files: FileStamps = new Map()): FileStamps {
    return (this.#current = files);
  }

  onRead(path: string, isCommon: boolean): void {
    getOrCreate(isCommon ? this.#common : this.#current, path, () => this.stampOf(path));
  }

  /** A document that finds its DTD or schema in a cache does not read their files, but depends on them. */
  onShared(shared: object): void {
    for (const [path, stamp] of getOrCreate(this.#byShared, shared, () => new Map(this.#current)))
      for (const files of [this.#current, this.#cached]) if (!files.has(path)) files.set(path, stamp);
  }

  /** Looks at each file at most once. The caller must drop whatever the changes affect. */
  findChanges(): FileChanges {
    const now: FileStamps = new Map();
    const haveChanged = (files: FileStamps): boolean =>
      [...files].some(([path, stamp]) => getOrCreate(now, path, () => this.stampOf(path)) !== stamp);
    const affectsAll = haveChanged(this.#common);
    const affectsCache = affectsAll || haveChanged(this.#cached);
    if (affectsAll) this.#common.clear();
    if (affectsCache) this.#cached.clear();
    return { affectsCache, affects: (files) => affectsAll || haveChanged(files) };
  }
}

/** A string that changes when the file does. The time alone would miss a rename, and a tool that preserves times. */
export function stampOnDisk(path: string): string {
  const stats = statIfAny(path);
  return stats === undefined ? "" : [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
}

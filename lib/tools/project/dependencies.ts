import { type CachedSubset, statIfAny } from "../../internal";
import type { Input } from "./inputs";
import type { RunOptions } from "./run-options";
import type { ReadListeners } from "./shared";

/** By path: the state of a file just before it was read. */
type Stamps = Map<string, string>;

/** Remembers what each document has read, to tell which ones a change concerns. */
export class Dependencies implements ReadListeners {
  /** Catalogs and DTD folders. Each is read for one document, and then serves all. */
  #common: Stamps = new Map();
  readonly #byDocument = new Map<string, readonly [options: string, own: Stamps, read: Stamps]>();
  readonly #bySubset = new WeakMap<CachedSubset, Stamps>();
  /** The parts of a book share one reading of it. */
  readonly #byBook = new Map<string, Stamps>();
  /** Most documents share their options. */
  readonly #keys = new WeakMap<RunOptions, string>();
  #current: Stamps = new Map();

  /** The inputs that are new, or whose options or files have changed. Others are forgotten. */
  outdated(inputs: readonly Input[]): Input[] {
    const now: Stamps = new Map();
    const hasChanged = (stamps: Stamps): boolean => {
      for (const [path, stamp] of stamps) {
        if (!now.has(path)) now.set(path, stampOf(path));
        if (now.get(path) !== stamp) return true;
      }
      return false;
    };
    const files = new Set(inputs.map(({ file }: Input): string => file));
    const isAll = hasChanged(this.#common);
    if (isAll) this.#common = new Map();
    for (const file of this.#byDocument.keys()) if (isAll || !files.has(file)) this.#byDocument.delete(file);
    this.#byBook.clear();
    return inputs.filter(({ file, options }: Input): boolean => {
      const [earlier, ...stamps] = this.#byDocument.get(file) ?? [];
      return earlier !== this.#keyOf(options) || stamps.some(hasChanged);
    });
  }

  /** What is read from here on is for this input. */
  start({ file, options }: Input): void {
    const key = this.#keyOf(options);
    this.#current = this.#byBook.get(key) ?? new Map<string, string>();
    if (options.main !== undefined) this.#byBook.set(key, this.#current);
    this.#byDocument.set(file, [key, new Map([[file, stampOf(file)]]), this.#current]);
  }

  readonly onRead = (path: string, isShared: boolean): void => {
    const stamps = isShared ? this.#common : this.#current;
    if (!stamps.has(path)) stamps.set(path, stampOf(path));
  };

  readonly onSubset = (subset: CachedSubset): void => {
    const stamps = this.#bySubset.get(subset) ?? new Map(this.#current);
    this.#bySubset.set(subset, stamps);
    for (const [path, stamp] of stamps) if (!this.#current.has(path)) this.#current.set(path, stamp);
  };

  #keyOf(options: RunOptions): string {
    let key = this.#keys.get(options);
    if (key === undefined) this.#keys.set(options, (key = JSON.stringify(options)));
    return key;
  }
}

/** An editor may save by a rename, and a tool may keep the time of the last change. */
export function stampOf(path: string): string {
  const stats = statIfAny(path);
  return stats === undefined ? "" : [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
}

import { dirname, join, parse, resolve, sep } from "node:path";
import { ancestorsOf, realPathIfAny } from "../../internal";
import { type Bounds, isTooWide } from "./bounds";
import type { RunOptions } from "./run-options";

/** The folders that the documents of a run come from. A catalog or a DTD in one of them may be a stranger's too. */
export class Territory {
  readonly #folders = new Set<string>();
  /** The real folders on the way to each file that was found to lie outside. */
  readonly #passed = new Set<string>();
  readonly #ways = new Map<string, readonly string[]>();

  /** Adds those of a document. Returns whether a file in them has been trusted, so that it has to be read afresh. */
  add({ bounds, sources }: RunOptions): boolean {
    const added = [bounds, sources.found?.bounds]
      .flatMap((each: Bounds | undefined): string[] => (each === undefined ? [] : [each.outermost]))
      .filter((folder: string): boolean => this.#folders.size < this.#folders.add(folder).size);
    return added.some((folder: string): boolean => this.#passed.has(folder));
  }

  /** The one that holds the file or folder at a path, or a link on the way to it. */
  folderOf(given: string): string | undefined {
    const path = resolve(given);
    const around = this.#around(dirname(path));
    const real = realPathIfAny(path);
    // Of the home folder and the root, only the files right in them count.
    const own = real === null ? [] : [real, dirname(real), ...this.#around(dirname(real))];
    const all = [...around, realPathIfAny(dirname(path)) ?? path, ...own];
    const folder = all.find((each: string): boolean => this.#folders.has(each));
    if (folder === undefined) for (const each of all) this.#passed.add(each);
    return folder;
  }

  /** The real folders that the way to a folder leads through, and those around them. */
  #around(folder: string): readonly string[] {
    const known = this.#ways.get(folder);
    if (known !== undefined) return known;
    const all = new Set<string>();
    let way = parse(folder).root;
    for (const name of folder.slice(way.length).split(sep)) {
      const real = realPathIfAny((way = join(way, name)));
      if (real === null) return [...all];
      for (const each of ancestorsOf(real)) if (!isTooWide(each)) all.add(each);
    }
    this.#ways.set(folder, [...all]);
    return [...all];
  }
}

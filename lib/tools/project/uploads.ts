import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { isInside, pathOf, realPathIfAny } from "../../internal";

/** Tells which files a stranger may have written, though a catalog or a trusted DTD leads to them. */
export class Uploads {
  readonly #realFolders = new Map<string, string>();

  constructor(private readonly roots: readonly string[]) {}

  /** Whether the file at `url` is in a root, other than one that holds the trusted file at `referrer` too. */
  has(url: string, referrer: string): boolean {
    return this.roots.some((root: string): boolean => this.#isIn(root, url) && !this.#isIn(root, referrer));
  }

  /** A link in `root` is in it, wherever it leads. */
  #isIn(root: string, url: string): boolean {
    const path = pathOf(url);
    return path !== null && (isInside(path, root) || isInside(this.#real(dirname(path)), this.#real(root)));
  }

  #real(folder: string): string {
    let real = this.#realFolders.get(folder);
    if (real === undefined && existsSync(folder))
      this.#realFolders.set(folder, (real = realPathIfAny(folder) ?? folder));
    return real ?? folder;
  }
}

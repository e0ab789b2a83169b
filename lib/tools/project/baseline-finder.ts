import { basename, dirname, join, resolve } from "node:path";
import { isLink, lstatIfAny } from "../../internal";
import { isHomeOrRoot } from "./bounds";
import { getOrCreate } from "./collections";
import { displayPath, followLinks, isRepository } from "./files";
import type { Projects } from "./project";
import { UsageError } from "./usage";

export const BASELINE_NAME = "xmlvet-baseline.json";

/** Finds the baseline of each folder. Its paths are absolute, and their folders are real paths. */
export class BaselineFinder {
  readonly #nearest = new Map<string, string | null>();
  readonly #byFolder = new Map<string, string | null>();

  constructor(private readonly projects: Projects) {}

  /** Like a configuration, a baseline that comes with untrusted files could hide their faults. */
  get isSearchOff(): boolean {
    const { noConfig, root, config } = this.projects.flags;
    return noConfig === true || (root !== undefined && config === undefined);
  }

  /** The baseline to go by, or with `--write-baseline` the one to write. Null if there is none. */
  of(folder: string): string | null {
    return getOrCreate(this.#byFolder, folder, () => this.#find(folder));
  }

  #find(folder: string): string | null {
    const { baseline, noBaseline, writeBaseline } = this.projects.flags;
    if (baseline !== undefined) return join(realFolder(dirname(baseline)), basename(baseline));
    const here = realFolder(".");
    if (noBaseline === true || this.isSearchOff) return writeBaseline ? join(here, BASELINE_NAME) : null;
    const config = this.projects.configPathOf(folder);
    const home = realFolder(config === null ? folder : dirname(config));
    if (writeBaseline && config !== null) return this.#existingIn(home) ?? join(home, BASELINE_NAME);
    const found = this.#nearestFrom(home) ?? (config === null ? this.#existingIn(here) : null);
    return found ?? (writeBaseline ? join(here, BASELINE_NAME) : null);
  }

  /** Looks no higher than the top of a repository. */
  #nearestFrom(folder: string): string | null {
    if (!this.#nearest.has(folder)) {
      const isLast = isHomeOrRoot(folder) || isRepository(folder);
      this.#nearest.set(folder, this.#existingIn(folder) ?? (isLast ? null : this.#nearestFrom(dirname(folder))));
    }
    return this.#nearest.get(folder) ?? null;
  }

  #existingIn(folder: string): string | null {
    const path = join(folder, BASELINE_NAME);
    if (lstatIfAny(path) === undefined) return null;
    if (isLink(path)) throw new UsageError(`${displayPath(path)} is a link; name its target with --baseline`);
    return path;
  }
}

export function realFolder(path: string): string {
  return followLinks(resolve(path));
}

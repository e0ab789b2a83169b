import { dirname } from "node:path";
import { isInside } from "../../internal";
import { checkSources, type Warn } from "../project/check-sources";
import { stampOf } from "../project/dependencies";
import { Exclusions } from "../project/exclusions";
import type { Values } from "../project/options";
import { boundsFinderFor, configPath, Project } from "../project/project";
import type { RunOptions } from "../project/run-options";
import { UsageError } from "../project/usage-error";

/** How a file is to be treated. */
export interface FileSettings {
  readonly options: RunOptions;
  readonly isInProject: boolean;
  readonly isIgnored: boolean;
  /** Undefined if the editor is to choose. */
  readonly indent: string | undefined;
}

interface Loaded {
  readonly stamp: string;
  readonly project: Project;
  readonly exclusions: Exclusions;
  /** The options whose catalogs and folders have been looked at. */
  readonly checked: Set<RunOptions>;
}

/** Gives each file the nearest configuration above it, as an editor has the files of many projects open. */
export class Projects {
  readonly #byPath = new Map<string | null, Loaded>();

  constructor(
    private readonly flags: Values,
    private readonly warn: Warn,
  ) {}

  /**
   * The `options` are the same object for as long as the configuration and the file's project do not change. `folders`
   * are those that the editor has open, which count as named.
   */
  settingsFor(file: string, folders: readonly string[]): FileSettings {
    const { project, exclusions, checked } = this.#load(configPath(this.flags, dirname(file)));
    const around = folders.filter((folder: string): boolean => isInside(file, folder));
    const nearest = around.sort((a: string, b: string): number => a.length - b.length).at(-1);
    const options = project.optionsFor(file, boundsFinderFor(this.flags, [file]), nearest);
    if (checked.size < checked.add(options).size)
      this.#orWarn((): void => {
        checkSources([options], this.warn);
      });
    const { indent } = project.valuesFor(file);
    return { options, isInProject: project.config !== null, isIgnored: exclusions.isIgnored(file, false), indent };
  }

  #load(path: string | null): Loaded {
    const stamp = path === null ? "" : stampOf(path);
    const earlier = this.#byPath.get(path);
    if (earlier?.stamp === stamp) return earlier;
    const read = (from: string | null): Loaded => {
      const project = new Project(this.flags, from);
      return { stamp, project, exclusions: new Exclusions(project), checked: new Set() };
    };
    // While a configuration is broken, the last good one holds.
    const loaded = this.#orWarn(() => read(path)) ?? (earlier === undefined ? read(null) : { ...earlier, stamp });
    this.#byPath.set(path, loaded);
    return loaded;
  }

  #orWarn<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      this.warn(error.message);
      return undefined;
    }
  }
}

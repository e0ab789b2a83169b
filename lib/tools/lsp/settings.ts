import { dirname } from "node:path";
import { isInside } from "../../internal";
import { checkSources } from "../project/check-sources";
import { addNew } from "../project/collections";
import { stampOnDisk } from "../project/dependencies";
import type { Exclusions } from "../project/exclusions";
import type { OptionValues } from "../project/options";
import { boundsFinderFor, findConfig, Project } from "../project/project";
import type { RunOptions } from "../project/run-options";
import { UsageError, type Warn } from "../project/usage";

export interface FileSettings {
  /** The same object for as long as the configuration and the file's project stay the same. */
  readonly options: RunOptions;
  readonly hasConfig: boolean;
  readonly isIgnored: boolean;
  /** Undefined if the editor's setting applies. */
  readonly indent: string | undefined;
}

interface LoadedProject {
  readonly stamp: string;
  readonly project: Project;
  readonly exclusions: Exclusions;
  /** The options that `checkSources` has already seen. */
  readonly checked: Set<RunOptions>;
}

/** Finds the settings of each open file in its nearest configuration, which is read again whenever it changes. */
export class SettingsLoader {
  readonly #byConfigPath = new Map<string | null, LoadedProject>();

  constructor(
    private readonly flags: OptionValues,
    private readonly warn: Warn,
  ) {}

  /** `workspaceFolders` count as named by the user, like folders on the command line. */
  settingsFor(file: string, workspaceFolders: readonly string[]): FileSettings {
    const { project, exclusions, checked } = this.#load(findConfig(this.flags, dirname(file)));
    const around = workspaceFolders.filter((folder) => isInside(file, folder));
    const nearest = around.sort((a, b) => a.length - b.length).at(-1);
    const options = project.optionsFor(file, boundsFinderFor(this.flags, [file]), nearest);
    if (addNew(checked, options))
      this.#warnOnUsageError(() => {
        checkSources([options], this.warn);
      });
    const { indent } = project.valuesFor(file);
    return { options, hasConfig: project.config !== null, isIgnored: exclusions.isIgnored(file, false), indent };
  }

  #load(configPath: string | null): LoadedProject {
    const stamp = configPath === null ? "" : stampOnDisk(configPath);
    const previous = this.#byConfigPath.get(configPath);
    if (previous?.stamp === stamp) return previous;
    const read = (path: string | null): LoadedProject => {
      const project = new Project(this.flags, path);
      return { stamp, project, exclusions: project.exclusions, checked: new Set() };
    };
    // While a configuration is broken, the last good one stays in force.
    const loaded = this.#warnOnUsageError(() => read(configPath)) ?? { ...(previous ?? read(null)), stamp };
    this.#byConfigPath.set(configPath, loaded);
    return loaded;
  }

  #warnOnUsageError<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      this.warn(error.message);
      return undefined;
    }
  }
}

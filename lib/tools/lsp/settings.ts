import { dirname } from "node:path";
import { isInside, urlOf } from "../../internal";
import { checkSources } from "../project/check-sources";
import { addNew } from "../project/collections";
import { stampOnDisk } from "../project/dependencies";
import type { Exclusions } from "../project/exclusions";
import type { OptionValues } from "../project/options";
import { boundsFinderFor, findConfig, Project } from "../project/project";
import type { RunOptions } from "../project/run-options";
import { UsageError, type Warn } from "../project/usage";

export interface FileSettings {
  readonly path: string;
  readonly url: string;
  /** The same object for as long as the configuration and the file's project stay the same. */
  readonly options: RunOptions;
  readonly isIgnored: boolean;
  /** Undefined if the editor's setting applies. */
  readonly indent?: string;
}

interface LoadedProject {
  readonly stamp: string;
  readonly project: Project;
  readonly exclusions: Exclusions;
  /** The options that `checkSources` has already seen. */
  readonly checked: Set<RunOptions>;
}

/**
 * Returns a function that finds the settings of a file in its nearest configuration, which is read again whenever it
 * changes. The workspace's `folders` count as named by the user, like folders on the command line.
 */
export function settingsLoader(
  flags: OptionValues,
  warn: Warn,
): (path: string, folders: readonly string[]) => FileSettings {
  const byConfigPath = new Map<string | null, LoadedProject>();

  function warnOfUsageError(error: unknown): void {
    if (!(error instanceof UsageError)) throw error;
    warn(error.message);
  }

  function load(configPath: string | null): LoadedProject {
    const stamp = configPath === null ? "" : stampOnDisk(configPath);
    let loaded = byConfigPath.get(configPath);
    if (loaded?.stamp === stamp) return loaded;
    const read = (path: string | null): LoadedProject => {
      const project = new Project(flags, path);
      return { stamp, project, exclusions: project.exclusions, checked: new Set() };
    };
    try {
      loaded = read(configPath);
    } catch (error) {
      warnOfUsageError(error);
      // While a configuration is broken, the last good one stays in force.
      loaded = { ...(loaded ?? read(null)), stamp };
    }
    byConfigPath.set(configPath, loaded);
    return loaded;
  }

  return (path, folders) => {
    const { project, exclusions, checked } = load(findConfig(flags, dirname(path)));
    const around = folders.filter((folder) => isInside(path, folder));
    const nearest = around.sort((a, b) => a.length - b.length).at(-1);
    const options = project.optionsFor(path, "found", boundsFinderFor(flags, [path]), nearest);
    try {
      if (addNew(checked, options)) checkSources([options], warn);
    } catch (error) {
      warnOfUsageError(error);
    }
    const { indent } = project.valuesFor(path);
    const isIgnored = exclusions.isIgnored(path, false);
    return { path, url: urlOf(path), options, isIgnored, indent };
  };
}

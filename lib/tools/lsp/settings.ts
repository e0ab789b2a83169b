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
import { isSchemaFile } from "../project/files";
import type { Place } from "./places";

export interface FileSettings {
  readonly place: Place;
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
): (place: Place, folders: readonly string[]) => FileSettings {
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

  function check(options: RunOptions, { checked }: LoadedProject): RunOptions {
    try {
      if (addNew(checked, options)) checkSources([options], warn);
    } catch (error) {
      warnOfUsageError(error);
    }
    return options;
  }

  return (place, folders) => {
    const { path, url } = place;
    if (path === undefined) {
      // With several folders, there is no telling which one the text is meant for.
      const folder = folders.length === 1 ? folders[0] : undefined;
      const loaded = load(folder === undefined ? (flags.config ?? null) : findConfig(flags, folder));
      const options = check(loaded.project.optionsForLooseText(boundsFinderFor(flags), folder ?? "."), loaded);
      return { place, url, options, isIgnored: false, indent: loaded.project.values.indent };
    }
    const loaded = load(findConfig(flags, dirname(path)));
    const { project, exclusions } = loaded;
    const around = folders.filter((folder) => isInside(path, folder));
    const nearest = around.sort((a, b) => a.length - b.length).at(-1);
    // Opening a schema is like naming it to the command, which has it checked as a schema.
    const origin = isSchemaFile(path) ? "named" : "found";
    const options = check(project.optionsFor(path, origin, boundsFinderFor(flags, [path]), nearest), loaded);
    const { indent } = project.valuesFor(path);
    return { place, url, options, isIgnored: exclusions.isIgnored(path, false), indent };
  };
}

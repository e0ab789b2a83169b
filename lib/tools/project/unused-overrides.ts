import { dirname, resolve } from "node:path";
import { anyOf, quote, statIfAny } from "../../internal";
import type { Config } from "./config";
import { parsePattern } from "./patterns";
import type { Project, Projects } from "./project";
import { isSearchable, type PathTest, search, skipAllLinks } from "./search";
import type { Warn } from "./usage";

/** How many other files to look at in a run that checks only some of the project. */
const MAX_SEARCHED = 20_000;

/** Warns of each override that matches no file of its project, because the checks that it asks for never run. */
export function warnOfUnusedOverrides(projects: Projects, isWholeProject: boolean, warn: Warn): void {
  for (const project of projects.all) {
    const { config, unmatched } = project;
    if (config === null || unmatched.size === 0) continue;
    if (!tryAllFiles(projects, project, config, isWholeProject ? Infinity : MAX_SEARCHED)) continue;
    for (const { line, patterns } of unmatched) {
      const override = `the override for ${anyOf(patterns, quote)}, on line ${line} of ${config.path},`;
      warn(`${override} matches no file of the project`);
    }
  }
}

/** Matches the overrides against the project's files. Returns false if it stopped before the last file. */
function tryAllFiles(projects: Projects, project: Project, config: Config, maxFiles: number): boolean {
  // A trusted configuration may list files outside its folder.
  const listed = config.bounds === undefined ? (config.files ?? []) : [];
  const starts = [".", ...listed.map((entry) => parsePattern(`${entry}/*`, config.folder).base)];
  let count = 0;
  for (const start of starts.map((path) => resolve(config.folder, path))) {
    if (statIfAny(start)?.isFile() === true) project.matchOverrides(start);
    const isIgnored = project.exclusions.forSearchOf(start);
    const accepts: PathTest = (path, isFolder) => (!isFolder || isSearchable(path)) && !isIgnored(path, isFolder);
    for (const { file } of search(start, accepts, skipAllLinks)) {
      if (projects.configPathOf(dirname(file)) === config.path) project.matchOverrides(file);
      if (project.unmatched.size === 0 || ++count > maxFiles) return false;
    }
  }
  return true;
}

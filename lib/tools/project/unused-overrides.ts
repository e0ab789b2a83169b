import { resolve } from "node:path";
import { anyOf, quote, statIfAny } from "../../internal";
import type { Warn } from "./check-sources";
import type { Config } from "./config";
import { patterns } from "./exclusions";
import type { Project } from "./project";
import type { Projects } from "./projects";
import { isOrdinaryFolder, noLinks, search } from "./search";

/** A run on a few files does not look through more than this many others. */
const MAX_SEARCHED = 20_000;

/** Warns of each override that matches no file of its project, as the checks that it asks for are then not made. */
export function warnOfUnusedOverrides(projects: Projects, isWholeProject: boolean, warn: Warn): void {
  for (const project of projects.all) {
    const { config, unmatched } = project;
    if (config === null || unmatched.size === 0) continue;
    if (!matchesAllFiles(projects, project, config, isWholeProject ? Infinity : MAX_SEARCHED)) continue;
    for (const { line, patterns: files } of unmatched)
      warn(
        `the override for ${anyOf(files, quote)}, on line ${line} of ${config.path}, matches no file of the project`,
      );
  }
}

/** Tries the overrides on the files of the project. Returns false if it has stopped before the last file. */
function matchesAllFiles(projects: Projects, project: Project, config: Config, most: number): boolean {
  // A configuration that the user has named may have its files elsewhere.
  const others = config.bounds === null ? (config.files ?? []) : [];
  const starts = [".", ...others.map((each: string): string => patterns().patternOf(`${each}/*`, config.folder).base)];
  let count = 0;
  for (const start of starts.map((each: string): string => resolve(config.folder, each))) {
    if (statIfAny(start)?.isFile() === true) project.overridesFor(start);
    const isIgnored = projects.exclusionsOf(project).inSearchOf(start);
    const isWanted = (path: string, name: string, isFolder: boolean): boolean =>
      (!isFolder || isOrdinaryFolder(name)) && !isIgnored(path, isFolder);
    for (const { file } of search(start, { isWanted, whyNotLink: noLinks })) {
      if (projects.isOf(file, project)) project.overridesFor(file);
      if (project.unmatched.size === 0 || ++count > most) return false;
    }
  }
  return true;
}

import { realpathSync } from "node:fs";
import { relative, resolve } from "node:path";
import { isLink, statIfAny, withSlashes } from "../platform/paths";
import { checkFolders } from "./check-sources";
import { Exclusions, patterns } from "./exclusions";
import type { Pattern } from "./patterns";
import { CONFIG_NAME, type Project } from "./project";
import type { RunOptions } from "./run-options";
import { type Entry, isOrdinaryFolder, type Search, search, WILDCARD } from "./search";
import { UsageError } from "./usage-error";

export const STDIN = "-";
export const EXTENSIONS = ["xml", "nxml", "dbk", "docbook", "dita", "ditamap", "bookmap", "xhtml", "svg", "plist"];

/** A document to check. */
export interface Input extends Entry {
  readonly options: RunOptions;
  /** If so, `file` is only its name. */
  readonly isStdin?: boolean;
  /** Unless the user named this very file: the real paths of the folders that it has to lie in to be written. */
  readonly folders?: readonly string[];
}

/** What the user names: `paths` may be patterns, and those that are `listed` in a file may not. */
export interface Selection {
  readonly paths: readonly string[];
  readonly listed: readonly string[] | null;
}

/** The documents of a run, in the order given, and by name within a folder. */
export function listInputs(project: Project, { paths, listed }: Selection): Input[] {
  const { config } = project;
  const finder = new Finder(project);
  if (paths.length > 0 || listed !== null) {
    const inputs = paths.flatMap((path: string) => (path === STDIN ? finder.stdin() : finder.named(path)));
    return inputs.concat(listed?.flatMap((path: string): Input[] => finder.listed(path)) ?? []);
  }
  if (config === null)
    throw new UsageError(`name a file or a folder, or "-" for standard input, or write an ${CONFIG_NAME} that does`);
  return (config.files ?? ["."]).flatMap((path: string): Input[] =>
    finder.configured(path, config.folder, config.path),
  );
}

/** Finds the files that each name stands for. */
class Finder {
  readonly #extensions: readonly string[];
  readonly #exclusions: Exclusions;
  /** It grows with each folder that is named, and all inputs share it. */
  readonly #folders: string[] = [];
  /** What patterns or the configuration have led to, as those may overlap. */
  readonly #matched = new Set<string>();

  constructor(private readonly project: Project) {
    const extensions = project.values.ext?.flatMap((list: string): string[] => list.toLowerCase().split(","));
    this.#extensions = extensions?.map((each: string): string => each.trim().replace(/^\*?\./, "")) ?? EXTENSIONS;
    this.#exclusions = new Exclusions(project);
  }

  /** It is never ignored: an editor that has it fixed would get no text back. */
  stdin(): Input[] {
    const { project } = this;
    const file = project.flags.stdinFilename;
    return [
      { file: file ?? STDIN, isStdin: true, options: file === undefined ? project.options : project.optionsFor(file) },
    ];
  }

  named(path: string): Input[] {
    const pattern = patternIn(path, ".");
    if (pattern === null) return this.listed(path);
    const entries = this.#once(this.#match(pattern, pattern.base, `no file matches ${path}`));
    if (entries.length > 0) this.#folders.push(realpathSync.native(pattern.base));
    return this.#inputs(entries, this.#folders);
  }

  listed(path: string): Input[] {
    if (statIfAny(path)?.isDirectory() !== true) return this.#inputs(this.#file(path), undefined);
    this.#folders.push(realpathSync.native(path));
    return this.#inputs(this.#folder(path), this.#folders);
  }

  /** The user has named none of these, so only those in the folder of the configuration may be written. */
  configured(written: string, folder: string, configPath: string): Input[] {
    const fromHere = (path: string): string => relative(".", resolve(folder, path)) || ".";
    const path = fromHere(written);
    const pattern = patternIn(written, folder);
    const nothing = `${configPath}: no file matches ${written}, which "files" has`;
    const stats = statIfAny(path);
    if (pattern === null && stats === undefined) throw new UsageError(nothing);
    const entries =
      pattern !== null
        ? this.#match(pattern, fromHere(pattern.base), nothing)
        : stats?.isDirectory() === true
          ? this.#folder(path)
          : stats?.isFile() === true
            ? this.#file(path)
            : [{ file: path, problem: "is not a regular file" }];
    return this.#inputs(this.#once(entries), [realpathSync.native(folder)]);
  }

  #file(file: string): Entry[] {
    return this.#exclusions.isIgnored(file, false) ? [] : [{ file }];
  }

  #folder(path: string): Entry[] {
    const nothing = `${path} has no file that ends in .${this.#extensions.join(", .")}; name other extensions with --ext`;
    return this.#search(path, nothing, (_: string, name: string, isFolder: boolean) =>
      this.#isOrdinary(name, isFolder),
    );
  }

  /** A folder that matches is searched, as it would be after a shell had expanded the pattern. */
  #match({ matches, mayLeadInto, takesAnyName }: Pattern, base: string, nothing: string): Entry[] {
    if (statIfAny(base)?.isDirectory() !== true) throw new UsageError(nothing);
    const searched = new Set<string>();
    return this.#search(base, nothing, (path: string, name: string, isFolder: boolean): boolean => {
      const way = withSlashes(relative(base, path));
      const isInSearched = searched.has(way.slice(0, -`/${name}`.length));
      const isNamed = !takesAnyName && matches(way);
      const isTaken = isNamed || ((isInSearched || matches(way)) && this.#isOrdinary(name, isFolder));
      if (isTaken && isFolder) searched.add(way);
      return isTaken || (isFolder && mayLeadInto(way));
    });
  }

  #isOrdinary(name: string, isFolder: boolean): boolean {
    if (isFolder) return isOrdinaryFolder(name);
    return this.#extensions.some((extension: string): boolean => name.toLowerCase().endsWith(`.${extension}`));
  }

  /** To find nothing is wrong usage, unless that is because files are ignored. */
  #search(start: string, nothing: string, isTaken: Search["isWanted"]): Entry[] {
    const { roots } = this.project.options.sources;
    checkFolders("--root", roots);
    const bounds = roots.length === 0 ? null : [start, ...roots].map((root: string) => realpathSync.native(root));
    const { count } = this.#exclusions;
    const isLeftOut = this.#exclusions.inSearchOf(start);
    const isWanted = (path: string, name: string, isFolder: boolean): boolean =>
      isTaken(path, name, isFolder) && !isLeftOut(path, isFolder);
    const entries = [...search(start, { isWanted, bounds })];
    if (entries.length === 0 && this.#exclusions.count === count) throw new UsageError(nothing);
    return entries;
  }

  #once(entries: readonly Entry[]): Entry[] {
    return entries.filter(({ file }: Entry): boolean => this.#matched.size < this.#matched.add(resolve(file)).size);
  }

  #inputs(entries: readonly Entry[], folders: readonly string[] | undefined): Input[] {
    return entries.map((entry: Entry): Input => ({ ...entry, folders, options: this.project.optionsFor(entry.file) }));
  }
}

/** Null if `text` is no pattern. A path that exists, from the folder `from`, never is one. */
function patternIn(text: string, from: string): Pattern | null {
  if (!WILDCARD.test(text)) return null;
  const path = resolve(from, text);
  return statIfAny(path) !== undefined || isLink(path) ? null : patterns().patternOf(text, from);
}

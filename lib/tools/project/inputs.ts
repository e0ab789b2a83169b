import { realpathSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { isLink, leadsInto, statIfAny, withSlashes } from "../../internal";
import { type BoundsFinder, CONFIG_NAME, isHiddenName, isTooWide } from "./bounds";
import { checkFolders } from "./check-sources";
import type { Config } from "./config";
import { isInBounds, LIKENESS, whyForbidden, whyNotFollowed } from "./confined";
import { patterns } from "./exclusions";
import type { Pattern } from "./patterns";
import { boundsFinderFor, type Project } from "./project";
import type { Projects } from "./projects";
import { isConfined, type RunOptions } from "./run-options";
import { type Entry, isOrdinaryFolder, type Search, search, WILDCARD } from "./search";
import { trustAdvice } from "./shell";
import { UsageError } from "./usage-error";

export const STDIN = "-";
export const EXTENSIONS = ["xml", "nxml", "dbk", "docbook", "dita", "ditamap", "bookmap", "xhtml", "svg", "plist"];
/** How many names a run looks at behind the links that it does not follow. */
const MAX_GLANCES = 100_000;

/** A document to check. */
export interface Input extends Entry {
  readonly options: RunOptions;
  /** If so, `file` is only its name. */
  readonly isStdin?: boolean;
  /** Unless the user named this very file: the real paths of the folders that it has to lie in to be written. */
  readonly folders?: readonly string[];
  /** Whether `problem` only forbids showing or changing it, so that it passes if there is nothing to say of it. */
  readonly mayPass?: boolean;
}

/** What the user names: `paths` may be patterns, and those that are `listed` in a file may not. */
export interface Selection {
  readonly paths: readonly string[];
  readonly listed: readonly string[] | null;
}

/** How many files and folders `ignore` and `.gitignore` have left out. A folder is not looked into. */
export interface Ignored {
  readonly files: number;
  readonly folders: number;
}

export interface Listing {
  /** In the order given, and by name within a folder. */
  readonly inputs: readonly Input[];
  readonly ignored: Ignored;
}

/** An entry, and the folder that was named and has led to it. */
interface Found extends Entry {
  readonly searched?: string;
}

export function listInputs(projects: Projects, { paths, listed }: Selection): Listing {
  const { config } = projects.here;
  const finder = new Finder(projects, boundsFinderFor(projects.flags, [...paths, ...(listed ?? [])]));
  if (paths.length > 0 || listed !== null) {
    const named = paths.flatMap((path: string) => (path === STDIN ? finder.stdin() : finder.named(path)));
    return finder.listing(named.concat(listed?.flatMap((path: string): Input[] => finder.listed(path)) ?? []));
  }
  if (config === null)
    throw new UsageError(`name a file or a folder, or "-" for standard input, or write an ${CONFIG_NAME} that does`);
  if (config.bounds !== null && isTooWide(config.bounds.project))
    throw new UsageError(
      `${config.path} is in the home folder or the root, which is no project; name what to check, or ${trustAdvice(config.path)}`,
    );
  return finder.listing((config.files ?? ["."]).flatMap((path: string): Input[] => finder.configured(path, config)));
}

/** Finds the files that each name stands for. */
class Finder {
  readonly #extensions = new Map<Project, readonly string[]>();
  /** It grows with each folder that is named, and all inputs share it. */
  readonly #folders: string[] = [];
  /** What patterns or the configuration have led to, as those may overlap. */
  readonly #matched = new Set<string>();
  readonly #ignored = { files: new Set<string>(), folders: new Set<string>() };
  /** The start of the first search that has met nothing but what is ignored. */
  #inVain: string | null = null;
  #glances: number = 0;

  constructor(
    private readonly projects: Projects,
    private readonly bounds: BoundsFinder,
  ) {}

  listing(inputs: readonly Input[]): Listing {
    if (inputs.length === 0 && this.#inVain !== null) throw allIgnored(this.#inVain);
    return { inputs, ignored: { files: this.#ignored.files.size, folders: this.#ignored.folders.size } };
  }

  /** It is never ignored: an editor that has it fixed would get no text back. */
  stdin(): Input[] {
    const { here, flags } = this.projects;
    const file = flags.stdinFilename;
    const options =
      file === undefined ? here.optionsFor(null, this.bounds) : this.projects.of(file).optionsFor(file, this.bounds);
    return [{ file: file ?? STDIN, isStdin: true, options }];
  }

  named(path: string): Input[] {
    const pattern = patternIn(path, ".");
    if (pattern === null) return this.listed(path);
    const refused = this.#refuseLink(pattern.base);
    if (refused !== null) return refused;
    const entries = this.#once(this.#match(pattern, pattern.base, `no file matches ${path}`, true));
    this.bounds.addNamed(entries.map(({ file }: Entry): string => dirname(file)));
    if (entries.length > 0) this.#folders.push(realpathSync.native(pattern.base));
    return this.#inputs(entries, this.#folders);
  }

  listed(path: string): Input[] {
    const refused = this.#refuseLink(path);
    if (refused !== null) return refused;
    if (statIfAny(path)?.isDirectory() !== true) return this.#inputs(this.#file(path), undefined);
    this.#folders.push(realpathSync.native(path));
    return this.#inputs(this.#folder(path), this.#folders);
  }

  /** The user has named none of these, so only those in the folder of the configuration may be written. */
  configured(written: string, { folder, path: configPath, bounds }: Config): Input[] {
    const fromHere = (path: string): string => relative(".", resolve(folder, path)) || ".";
    const pattern = patternIn(written, folder);
    const path = fromHere(pattern?.base ?? written);
    const isHidden = pattern !== null && withSlashes(written).split(/[/{,]/).some(isHiddenName);
    if (bounds !== null && (isHidden || !isInBounds(path, bounds))) {
      const problem = isHidden ? "is for dot files" : whyForbidden(path, bounds);
      throw new UsageError(`${configPath}: ${written}, which "files" has, ${problem}; ${trustAdvice(configPath)}`);
    }
    const nothing = `${configPath}: no file matches ${written}, which "files" has`;
    const stats = statIfAny(path);
    if (stats === undefined) throw new UsageError(nothing);
    const entries =
      pattern !== null
        ? this.#match(pattern, path, nothing, bounds === null)
        : stats.isDirectory()
          ? this.#folder(path)
          : stats.isFile()
            ? this.#file(path)
            : [{ file: path, problem: "is not a regular file" }];
    if (bounds === null) this.bounds.addNamed(entries.map(({ file }: Entry): string => dirname(file)));
    return this.#inputs(this.#once(entries), [realpathSync.native(folder)]);
  }

  /** Null unless the path leads through a link out of its project. */
  #refuseLink(path: string): Input[] | null {
    const { flags, here } = this.projects;
    const problem = whyNotFollowed(path, this.bounds, flags.root ?? [], LIKENESS.none);
    if (problem === null) return null;
    const mayPass =
      statIfAny(path)?.isFile() === true &&
      whyNotFollowed(path, this.bounds, flags.root ?? [], LIKENESS.extension) === null;
    const entries = this.#file(path).map((): Entry => ({ file: path, problem }));
    return mayPass
      ? this.#inputs(entries, []).map((input: Input): Input => ({ ...input, mayPass }))
      : entries.map((entry: Entry): Input => ({ ...entry, options: here.options }));
  }

  #file(file: string): Found[] {
    return this.#leavesOut(file, false, this.projects.isIgnored(file, false)) ? [] : [{ file }];
  }

  #folder(path: string): Found[] {
    const nothing = (): string =>
      `${path} has no file that ends in .${this.#extensionsOf(this.projects.at(path)).join(", .")}; name other extensions with --ext`;
    const entries = this.#search(path, nothing, this.#isOrdinary);
    const kept = entries.filter(({ file, problem }: Entry) => problem === undefined || !this.#isIdleLink(file));
    if (kept.length === 0 && entries.length > 0) throw new UsageError(nothing());
    return kept;
  }

  /** Whether a link leads to a folder with nothing to check, as those that build tools leave mostly do. It reads no file. */
  #isIdleLink(link: string): boolean {
    if (!isLink(link) || statIfAny(link)?.isDirectory() !== true) return false;
    const project = this.projects.of(link);
    const isWanted = (_: string, name: string, isFolder: boolean): boolean =>
      this.#glances++ < MAX_GLANCES && (isFolder ? isOrdinaryFolder(name) : this.#isDocument(name, project));
    const [first] = search(link, { isWanted });
    return (first as Entry | undefined) === undefined && this.#glances <= MAX_GLANCES;
  }

  /** A folder that matches is searched, as it would be after a shell had expanded the pattern. */
  #match(
    { matches, mayLeadInto, takesAnyName }: Pattern,
    base: string,
    nothing: string,
    takesHidden: boolean,
  ): Found[] {
    if (statIfAny(base)?.isDirectory() !== true) throw new UsageError(nothing);
    const searched = new Set<string>();
    const isWanted = (path: string, name: string, isFolder: boolean): boolean => {
      if (!takesHidden && isHiddenName(name)) return false;
      const way = withSlashes(relative(base, path));
      const isInSearched = searched.has(way.slice(0, -`/${name}`.length));
      const isNamed = !takesAnyName && matches(way);
      const isTaken = isNamed || ((isInSearched || matches(way)) && this.#isOrdinary(path, name, isFolder));
      if (isTaken && isFolder) searched.add(way);
      return isTaken || (isFolder && mayLeadInto(way));
    };
    return this.#search(base, (): string => nothing, isWanted);
  }

  readonly #isOrdinary = (path: string, name: string, isFolder: boolean): boolean =>
    isFolder ? isOrdinaryFolder(name) : this.#isDocument(name, this.projects.of(path));

  #isDocument(name: string, project: Project): boolean {
    const hasExtension = (extension: string): boolean => name.toLowerCase().endsWith(`.${extension}`);
    return !isHiddenName(name) && this.#extensionsOf(project).some(hasExtension);
  }

  #extensionsOf(project: Project): readonly string[] {
    let extensions = this.#extensions.get(project);
    if (extensions !== undefined) return extensions;
    const given = project.values.ext?.flatMap((list: string): string[] => list.toLowerCase().split(","));
    extensions = given?.map((each: string): string => each.trim().replace(/^\*?\./, "")) ?? EXTENSIONS;
    this.#extensions.set(project, extensions);
    return extensions;
  }

  /** To find nothing is wrong usage. To find only what is ignored is so if all other searches do too. */
  #search(start: string, nothing: () => string, isTaken: Search["isWanted"]): Found[] {
    const { projects } = this;
    checkFolders("--root", projects.here.options.sources.roots);
    if (this.#leavesOut(start, true, projects.isIgnored(start, true))) {
      this.#inVain ??= start;
      return [];
    }
    const tests = new Map<Project, (path: string, isFolder: boolean) => boolean>();
    let ignoredCount = 0;
    const isWanted = (path: string, name: string, isFolder: boolean): boolean => {
      if (!isTaken(path, name, isFolder)) return false;
      const project = projects.of(path);
      const exclusions = projects.exclusionsOf(project);
      const isIgnored = tests.get(project) ?? exclusions.inSearchOf(start);
      tests.set(project, isIgnored);
      if (!this.#leavesOut(path, isFolder, isIgnored(path, isFolder))) return isFolder || !exclusions.isCatalog(path);
      ignoredCount++;
      return false;
    };
    const entries = [...search(start, { isWanted, whyNotLink: (link: string) => this.#whyNotLink(link, start) })];
    if (entries.length === 0 && ignoredCount === 0) throw new UsageError(nothing());
    if (entries.length === 0) this.#inVain ??= start;
    return entries.map((entry: Entry): Found => ({ ...entry, searched: start }));
  }

  #whyNotLink(link: string, start: string): string | null {
    const { options } = this.projects.of(link);
    const { roots } = options.sources;
    if (roots.length > 0 && !leadsInto(link, [start, ...roots]))
      return "is a link that leads outside --root, or to nothing";
    if (!isConfined(options.sources) || isInBounds(link, this.bounds.of(dirname(link), start))) return null;
    return `is a link that leads to nothing, to a dot file, or outside the project; leave it out with --ignore, or allow it with --root`;
  }

  #leavesOut(path: string, isFolder: boolean, isIgnored: boolean): boolean {
    if (isIgnored) this.#ignored[isFolder ? "folders" : "files"].add(resolve(path));
    return isIgnored;
  }

  #once(entries: readonly Found[]): Found[] {
    return entries.filter(({ file }: Entry): boolean => this.#matched.size < this.#matched.add(resolve(file)).size);
  }

  #inputs(entries: readonly Found[], folders: readonly string[] | undefined): Input[] {
    return entries.map(({ searched, ...entry }: Found): Input => {
      const options = this.projects.of(entry.file).optionsFor(entry.file, this.bounds, searched);
      return { ...entry, folders, options };
    });
  }
}

function allIgnored(start: string): UsageError {
  return new UsageError(
    `there is nothing to check in ${start}: all of it is ignored, by .gitignore, "ignore" or --ignore`,
  );
}

/** Null if `text` is no pattern. A path that exists, from the folder `from`, never is one. */
function patternIn(text: string, from: string): Pattern | null {
  if (!WILDCARD.test(text)) return null;
  const path = resolve(from, text);
  return statIfAny(path) !== undefined || isLink(path) ? null : patterns().patternOf(text, from);
}

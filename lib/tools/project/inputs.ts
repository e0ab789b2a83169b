import { readlinkSync, realpathSync } from "node:fs";
import { basename, dirname, extname, relative, resolve } from "node:path";
import { isLink, statIfAny } from "../../internal";
import type { Origin } from "./auxiliary";
import { type BoundsFinder, isHiddenName, isHomeOrRoot } from "./bounds";
import { checkFolders } from "./check-sources";
import { addNew, getOrCreate } from "./collections";
import type { Config } from "./config";
import { isInBounds, whyLinkIsRefused, whyOutOfBounds } from "./confined";
import { loadPatterns } from "./exclusions";
import {
  DANGLING,
  followLinks,
  isDanglingLink,
  isDirectory,
  isSchemaFile,
  leadsInto,
  readHead,
  withSlashes,
} from "./files";
import type { FilePattern } from "./patterns";
import { boundsFinderFor, type Project, type Projects } from "./project";
import { isConfined, type RunOptions } from "./run-options";
import { isSearchable, type PathTest, search, type SearchHit, WILDCARD } from "./search";
import { trustAdvice, UsageError } from "./usage";
import { contentTestFor, DOCUMENT_EXTENSIONS, extensionOf, HEAD_SIZE, XML_EXTENSIONS } from "./xml-files";

export const STDIN = "-";
const SEARCHED_BY_DEFAULT = new Set(XML_EXTENSIONS);
/** How many names a run looks at behind the links that it does not follow. */
const MAX_NAMES_BEHIND_LINKS = 100_000;

/** A document to check. */
export interface Input extends SearchHit {
  readonly options: RunOptions;
  /** By default "named". */
  readonly origin?: Origin;
  /** If true, `file` is only the name to show. */
  readonly isStdin?: boolean;
  /** The file may be written only if it is in one of these real paths. Undefined if the user named this very file. */
  readonly writableFolders?: readonly string[];
  /** Whether `problem` only forbids showing or changing the file, so that it passes if it has no diagnostics. */
  readonly mayPass?: boolean;
}

/** What the user has named. */
export interface Selection {
  /** From the command line. These may be patterns. */
  readonly paths: readonly string[];
  /** From `--files-from`. These are taken literally. */
  readonly listed: readonly string[] | null;
}

export interface InputList {
  /** In the order given, and by name within a folder. */
  readonly inputs: readonly Input[];
  /** How much `ignore` and .gitignore have left out. The files in an ignored folder are not counted. */
  readonly ignored: { readonly files: number; readonly folders: number };
  /** The folders that were searched as a whole. */
  readonly searched: readonly string[];
}

export function listInputs(projects: Projects, { paths, listed }: Selection): InputList {
  const { config } = projects.current;
  const finder = new InputFinder(projects, boundsFinderFor(projects.flags, [...paths, ...(listed ?? [])]));
  if (paths.length > 0 || listed !== null) {
    const named = paths.flatMap((path) => (path === STDIN ? finder.fromStdin() : finder.fromArgument(path)));
    return finder.finish(named.concat(listed?.flatMap((path) => finder.fromPath(path)) ?? []));
  }
  if (config === null && isHomeOrRoot(followLinks(resolve("."))))
    throw new UsageError(
      'the home folder and the root are no projects; name a file or a folder, or "-" for standard input',
    );
  if (config === null) return finder.finish(finder.fromCurrentFolder());
  if (config.bounds !== undefined && isHomeOrRoot(config.bounds.project))
    throw new UsageError(
      `${config.path} is in the home folder or the root, which is no project; name what to check, or ${trustAdvice(config.path)}`,
    );
  return finder.finish((config.files ?? ["."]).flatMap((path) => finder.fromConfig(path, config)));
}

/** Turns paths, folders and patterns into inputs. */
class InputFinder {
  /** The real paths of the folders that the user has named so far. All inputs share this one list. */
  readonly #namedFolders: string[] = [];
  /** The files that patterns or the configuration have matched, since two of those may overlap. */
  readonly #matched = new Set<string>();
  readonly #ignored = { files: new Set<string>(), folders: new Set<string>() };
  /** The start of the first search that found only ignored files. */
  #allIgnoredIn: string | null = null;
  #namesBehindLinks: number = 0;
  readonly #searched: string[] = [];
  /** The paths that were taken because they look like XML, and not because the user named them. */
  readonly #found = new Set<string>();
  /** Whether .gitignore applies in full even without a configuration. */
  #obeysGit: boolean = false;

  constructor(
    private readonly projects: Projects,
    private readonly bounds: BoundsFinder,
  ) {}

  finish(inputs: readonly Input[]): InputList {
    if (inputs.length === 0 && this.#allIgnoredIn !== null)
      throw new UsageError(
        `there is nothing to check in ${this.#allIgnoredIn}: all of it is ignored, by .gitignore, "ignore" or --ignore`,
      );
    const ignored = { files: this.#ignored.files.size, folders: this.#ignored.folders.size };
    return { inputs, ignored, searched: this.#searched };
  }

  /** Standard input is never ignored, or an editor that pipes a file through `--fix` would get no text back. */
  fromStdin(): Input {
    const file = this.projects.flags.stdinFilename;
    const project = this.projects.ofFile(file ?? STDIN);
    return { file: file ?? STDIN, isStdin: true, options: project.optionsFor(file, "named", this.bounds) };
  }

  fromCurrentFolder(): Input[] {
    this.#obeysGit = true;
    return this.fromPath(".");
  }

  fromArgument(argument: string): Input[] {
    const pattern = patternIn(argument, ".");
    if (pattern === null) return this.fromPath(argument);
    const refused = this.#refuseLink(pattern.base);
    if (refused !== null) return refused;
    const files = this.#dropDuplicates(this.#expandPattern(pattern, pattern.base, `no file matches ${argument}`, true));
    this.bounds.addNamed(files.map(({ file }) => dirname(file)));
    if (files.length > 0) this.#namedFolders.push(realpathSync.native(pattern.base));
    return this.#toInputs(files, this.#namedFolders, pattern.base);
  }

  fromPath(path: string): Input[] {
    if (this.projects.flags.onlyXml === true && !isDirectory(path)) {
      const project = this.projects.ofFile(path);
      if (!isXml(path, project) || project.exclusions.isSource(path)) return [];
      this.#found.add(path);
    }
    const refused = this.#refuseLink(path);
    if (refused !== null) return refused;
    if (!isDirectory(path)) return this.#toInputs(this.#unlessIgnored(path));
    this.#namedFolders.push(realpathSync.native(path));
    return this.#toInputs(this.#expandFolder(path), this.#namedFolders, path);
  }

  /** The user has not named these files, so they may be written only if they are in the configuration's folder. */
  fromConfig(entry: string, { folder, path: configPath, bounds }: Config): Input[] {
    const pattern = patternIn(entry, folder);
    const path = relative(".", resolve(folder, pattern?.base ?? entry)) || ".";
    const matchesHidden = pattern !== null && withSlashes(entry).split(/[/{,]/).some(isHiddenName);
    if (bounds !== undefined && (matchesHidden || !isInBounds(path, bounds))) {
      const problem = matchesHidden ? "is for dot files" : whyOutOfBounds(path, bounds);
      throw new UsageError(`${configPath}: ${entry}, which "files" has, ${problem}; ${trustAdvice(configPath)}`);
    }
    const noMatch = `${configPath}: no file matches ${entry}, which "files" has`;
    const stats = statIfAny(path);
    if (stats === undefined) throw new UsageError(noMatch);
    let files: SearchHit[];
    if (pattern !== null) files = this.#expandPattern(pattern, path, noMatch, bounds === undefined);
    else if (stats.isDirectory()) files = this.#expandFolder(path);
    else files = stats.isFile() ? this.#unlessIgnored(path) : [{ file: path, problem: "is not a regular file" }];
    if (bounds === undefined) this.bounds.addNamed(files.map(({ file }) => dirname(file)));
    const searchStart = stats.isDirectory() ? path : undefined;
    return this.#toInputs(this.#dropDuplicates(files), [realpathSync.native(folder)], searchStart);
  }

  /** Returns null unless the path leads through a link out of its project. */
  #refuseLink(path: string): Input[] | null {
    const { flags, current } = this.projects;
    const roots = flags.root ?? [];
    const problem = whyLinkIsRefused(path, this.bounds, roots);
    if (problem === null) return null;
    const mayPass = statIfAny(path)?.isFile() === true && whyLinkIsRefused(path, this.bounds, roots, extname) === null;
    const files = this.#unlessIgnored(path);
    if (mayPass) return this.#toInputs(files, []).map((input) => ({ ...input, problem, mayPass }));
    return files.map(({ file }) => ({ file, problem, options: current.options }));
  }

  #unlessIgnored(file: string): SearchHit[] {
    if (!this.projects.isIgnored(file, false)) return [isDanglingLink(file) ? { file, problem: DANGLING } : { file }];
    this.#countIgnored(file, false);
    return [];
  }

  #expandFolder(path: string): SearchHit[] {
    this.#searched.push(path);
    const noMatch = (): string => {
      const { extensions } = this.projects.ofFolder(path);
      const kind = extensions === undefined ? ".xml, or in another extension of XML" : `.${extensions.join(", .")}`;
      return `${path === "." ? "the current folder" : path} has no file that ends in ${kind}; name other extensions with --ext`;
    };
    const files = this.#search(path, noMatch, this.#acceptsByDefault);
    const kept = files.filter(({ file, problem }) => problem === undefined || !this.#isLinkWithoutDocuments(file));
    if (kept.length === 0 && files.length > 0) throw new UsageError(noMatch());
    return kept;
  }

  /** Build tools leave links to folders that hold nothing to check, and those deserve no error. This reads no file. */
  #isLinkWithoutDocuments(link: string): boolean {
    if (!isLink(link) || !isDirectory(link)) return false;
    const project = this.projects.ofFile(link);
    const accepts: PathTest = (path, isFolder) =>
      this.#namesBehindLinks++ < MAX_NAMES_BEHIND_LINKS &&
      (isFolder ? isSearchable(path) : isDocumentBehindLink(path, project));
    return search(link, accepts).next().done === true && this.#namesBehindLinks <= MAX_NAMES_BEHIND_LINKS;
  }

  /** A folder that matches is searched, as it would be if a shell had expanded the pattern. */
  #expandPattern(pattern: FilePattern, base: string, noMatch: string, allowsHidden: boolean): SearchHit[] {
    if (!isDirectory(base)) throw new UsageError(noMatch);
    const matchedFolders = new Set<string>();
    const accepts: PathTest = (path, isFolder) => {
      if (!allowsHidden && isHiddenName(basename(path))) return false;
      const fromBase = withSlashes(relative(base, path));
      const isInMatchedFolder = matchedFolders.has(dirname(fromBase));
      const matches = pattern.matches(fromBase);
      const isSelected =
        (matches && !pattern.matchesAnyName) ||
        ((matches || isInMatchedFolder) && this.#acceptsByDefault(path, isFolder));
      if (isSelected && isFolder) matchedFolders.add(fromBase);
      return isSelected || (isFolder && pattern.mayMatchBelow(fromBase));
    };
    return this.#search(base, () => noMatch, accepts);
  }

  readonly #acceptsByDefault: PathTest = (path, isFolder) => {
    const isAccepted = isFolder
      ? isSearchable(path)
      : isXml(path, this.projects.ofFile(path)) && !isHiddenName(basename(path));
    if (isAccepted) this.#found.add(path);
    return isAccepted;
  };

  /** Finding nothing is a usage error. Finding only ignored files is one only if the whole run has no input. */
  #search(start: string, noMatch: () => string, isSelected: PathTest): SearchHit[] {
    const { projects } = this;
    checkFolders("--root", projects.current.options.sources.roots);
    if (projects.isIgnored(start, true)) {
      this.#countIgnored(start, true);
      this.#allIgnoredIn ??= start;
      return [];
    }
    const ignoreTests = new Map<Project, PathTest>();
    let ignoredCount = 0;
    const accepts: PathTest = (path, isFolder) => {
      if (!isSelected(path, isFolder)) return false;
      const project = projects.ofFile(path);
      const isIgnored = getOrCreate(ignoreTests, project, () => this.#ignoreTest(project, start));
      if (!isIgnored(path, isFolder)) return isFolder || !project.exclusions.isSource(path);
      this.#countIgnored(path, isFolder);
      ignoredCount++;
      return false;
    };
    const hits = [...search(start, accepts, (link) => this.#whySkipLink(link, start))];
    if (hits.length === 0 && ignoredCount === 0) throw new UsageError(noMatch());
    if (hits.length === 0) this.#allIgnoredIn ??= start;
    return hits;
  }

  /** In a folder that is named without a configuration, the documents may be generated ones that git ignores. */
  #ignoreTest(project: Project, start: string): PathTest {
    const isAuxiliary: PathTest = (path, isFolder) =>
      !isFolder && this.#found.has(path) && project.isAuxiliary(extensionOf(path));
    return project.exclusions.forSearchOf(start, this.#obeysGit || project.config !== null ? undefined : isAuxiliary);
  }

  /** A link is called dangling only if its target would be allowed, so as not to reveal what exists elsewhere. */
  #whySkipLink(link: string, start: string): string | null {
    const { sources } = this.projects.ofFile(link).options;
    const isDangling = isDanglingLink(link);
    const path = isDangling ? resolve(followLinks(dirname(link)), readlinkSync(link)) : link;
    if (sources.roots.length > 0 && !leadsInto(isDangling ? dirname(path) : path, [start, ...sources.roots]))
      return "is a link that leads outside --root, or a dangling one";
    if (isConfined(sources) && !isInBounds(path, this.bounds.of(dirname(link), start)))
      return "is a dangling link, or one that leads to a dot file or outside the project; leave it out with --ignore, or allow it with --root";
    return isDangling ? DANGLING : null;
  }

  #countIgnored(path: string, isFolder: boolean): void {
    this.#ignored[isFolder ? "folders" : "files"].add(resolve(path));
  }

  #dropDuplicates(files: readonly SearchHit[]): SearchHit[] {
    return files.filter(({ file }) => addNew(this.#matched, resolve(file)));
  }

  /** `searchStart` is the folder whose search led to the files. */
  #toInputs(files: readonly SearchHit[], writableFolders?: readonly string[], searchStart?: string): Input[] {
    return files.map(({ file, problem }) => {
      const origin = this.#found.has(file) ? "found" : searchStart === undefined ? "named" : "matched";
      const options = this.projects.ofFile(file).optionsFor(file, origin, this.bounds, searchStart);
      return { file, problem, origin, writableFolders, options };
    });
  }
}

/** The user's own extensions are taken at their word. */
function isXml(file: string, { extensions }: Project): boolean {
  if (extensions !== undefined) return extensions.some((extension) => file.toLowerCase().endsWith(`.${extension}`));
  const extension = extensionOf(file);
  return SEARCHED_BY_DEFAULT.has(extension) && (contentTestFor(extension)?.(readHead(file, HEAD_SIZE) ?? "") ?? true);
}

/** Goes by the name alone, as the file may not be read. */
function isDocumentBehindLink(file: string, { extensions = DOCUMENT_EXTENSIONS }: Project): boolean {
  return !isHiddenName(basename(file)) && extensions.some((each) => file.toLowerCase().endsWith(`.${each}`));
}

/** Returns null if `text` is not a pattern. A path that exists, relative to the folder `from`, is never a pattern. */
function patternIn(text: string, from: string): FilePattern | null {
  if (!WILDCARD.test(text)) return null;
  const path = resolve(from, text);
  return statIfAny(path) !== undefined || isLink(path) ? null : loadPatterns().parsePattern(text, from);
}

/** A search finds schemas that nobody uses, or that are for another version of XSD, so those are only well formed. */
export function isCheckedAsSchema({ file, origin, options }: Input): boolean {
  return isSchemaFile(file) && origin !== "found" && !options.wellFormed;
}

import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, extname, join, relative, resolve, sep } from "node:path";
import { ancestorsOf, isInside, isRepository, pathOf, realPathIfAny, realPathToBe, urlOf } from "../../internal";

export const CONFIG_NAME = "xmlvet.json";
/** The endings of a DTD and its modules. */
const DTD_EXTENSIONS = [".dtd", ".ent", ".mod", ".pen"];
/** pnpm and its like keep the installed packages in a hidden folder, and link to them. That hides nothing. */
const DOT_OF_PACKAGE_STORE = /(?<=[/\\]node_modules[/\\])\.(?=(?:pnpm|bun|deno|store)[/\\])/;

/** What a document may read without `--root`. It is plain data, and all its paths are real ones. */
export interface Bounds {
  readonly project: string;
  /** The outermost project or named folder around that. Whoever wrote the document may have written anything in it. */
  readonly outermost: string;
  /** The hidden files and folders that the user has named. */
  readonly named: readonly string[];
}

/** Why a file is out of bounds. */
export type Trespass = "hidden" | "outside";

let home: string | undefined;

/** The home folder and the root hold far more than one project, so only the files right in them count as theirs. */
export function isTooWide(folder: string): boolean {
  return folder === (home ??= realHome()) || dirname(folder) === folder;
}

function realHome(): string {
  try {
    return realPathIfAny(homedir()) ?? "";
  } catch {
    // A container may run as a user who has no entry in the system's list.
    return "";
  }
}

/** Null if the file at a real path may be read as a document, an entity or a catalog. */
export function trespassOf(real: string, bounds: Bounds): Trespass | null {
  const { project } = bounds;
  const isInProject = isInside(real, project) && (!isTooWide(project) || dirname(real) === project);
  return !isInProject ? "outside" : isHidden(real, bounds) ? "hidden" : null;
}

/** Whether it may be read as a part of a DTD, wherever it lies. */
export function isOpenDtdPath(real: string, bounds: Bounds): boolean {
  return hasDtdExtension(real) && !isHidden(real, bounds);
}

export function hasDtdExtension(path: string): boolean {
  return DTD_EXTENSIONS.includes(extname(path).toLowerCase());
}

/** The hidden folders on the way to the project, or to what the user has named, do not count. */
export function isHidden(real: string, { project, named }: Bounds): boolean {
  const path = real.replace(DOT_OF_PACKAGE_STORE, "");
  return [project, ...named].every((known: string): boolean => hasHiddenName(relative(known, path)));
}

export function hasHiddenName(path: string): boolean {
  return path.split(sep).some(isHiddenName);
}

export function isHiddenName(name: string): boolean {
  return name.startsWith(".") && name !== "." && name !== "..";
}

/** Finds the bounds of files. It looks at each folder once, so it serves one listing of files. */
export class BoundsFinder {
  readonly #named = new Set<string>();
  readonly #marked = new Map<string, boolean>();
  readonly #bounds = new Map<string, Bounds>();

  /** `named` are the paths that the user has given. */
  constructor(named: readonly string[]) {
    this.addNamed(named);
  }

  addNamed(paths: readonly string[]): void {
    for (const path of paths.flatMap(hiddenPartOf)) this.#named.add(path);
  }

  /** For the files in a folder. `searched` is the folder that the user has named, if one has led to this one. */
  of(folder: string, searched: string = folder): Bounds {
    const key = `${folder}\0${searched}`;
    let bounds = this.#bounds.get(key);
    if (bounds === undefined) this.#bounds.set(key, (bounds = this.#find(folder, searched)));
    return bounds;
  }

  /** The nearest folder with a configuration or a repository, by the path as it is written. */
  markedAround(folder: string): string | undefined {
    return candidatesFrom(resolve(folder)).find(this.#isMarked);
  }

  #find(folder: string, searched: string): Bounds {
    // A document asks by URL, in which a network share may have another name.
    const paths = [folder, searched].map((each: string): string => pathOf(urlOf(each)) ?? resolve(each));
    const [own, start] = paths.map((path: string): string => realPathToBe(path) ?? path);
    const candidates = candidatesFrom(own);
    const project = candidates.find(this.#isMarked) ?? (candidates.includes(start) ? start : own);
    const outermost = candidates.findLast((each: string): boolean => each === start || this.#isMarked(each)) ?? own;
    const named = [...this.#named].filter((each: string): boolean => hasHiddenName(relative(project, each)));
    return { project, outermost, named };
  }

  readonly #isMarked = (folder: string): boolean => {
    let isMarked = this.#marked.get(folder);
    if (isMarked === undefined)
      this.#marked.set(folder, (isMarked = isRepository(folder) || existsSync(join(folder, CONFIG_NAME))));
    return isMarked;
  };
}

/** A folder and those around it, the nearest first, up to the home folder or the root and without that. */
function candidatesFrom(folder: string): string[] {
  const all = ancestorsOf(folder);
  return all.slice(0, all.findIndex(isTooWide));
}

/** A path up to its last hidden name, if it has one. A link from its first one on is not followed, as the user did not name the target. */
function hiddenPartOf(path: string): string[] {
  const names = resolve(path).split(sep);
  const [first, last] = [names.findIndex(isHiddenName), names.findLastIndex(isHiddenName)];
  if (first < 0) return [];
  const start = names.slice(0, first).join(sep) + sep;
  return [join(realPathIfAny(start) ?? start, ...names.slice(first, last + 1))];
}

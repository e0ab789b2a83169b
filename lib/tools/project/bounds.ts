import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, extname, join, relative, resolve, sep } from "node:path";
import type { EntityRequest } from "../../index";
import { isInside, pathOf, realPathIfAny, realPathToBe, urlOf } from "../../internal";
import { getOrCreate } from "./collections";
import { ancestorsOf, followLinks, isRepository, isSchemaFile } from "./files";

// A document may come from anyone, and an error message can show a line of any file that it pulls in. So a document
// has bounds: it may read the files of its project that are not hidden, and DTDs and schemas elsewhere. This file finds
// the bounds, confined.ts enforces them, and trust.ts extends them to the catalogs, DTDs and schemas that are no more
// trusted.

export const CONFIG_NAME = "xmlvet.json";
/** The extensions of a DTD and its modules. */
const DTD_EXTENSIONS = [".dtd", ".ent", ".mod", ".pen"];
/** pnpm and similar tools keep installed packages in a dot folder and link to them. Those files are not secret. */
const DOT_OF_PACKAGE_STORE = /(?<=[/\\]node_modules[/\\])\.(?=(?:pnpm|bun|deno|store)[/\\])/;

/** What a document may read without `--root`. Plain data, in which every path is a real path. */
export interface Bounds {
  readonly project: string;
  /** The outermost project or named folder around `project`. The document's author may have written any file in it. */
  readonly outermost: string;
  /** The hidden files and folders that the user has named, which are therefore allowed. */
  readonly named: readonly string[];
}

let home: string | undefined;

/** The home folder and the root hold far more than one project, so only their direct children belong to them. */
export function isHomeOrRoot(folder: string): boolean {
  return folder === (home ??= realHome()) || dirname(folder) === folder;
}

function realHome(): string {
  try {
    return realPathIfAny(homedir()) ?? "";
  } catch {
    // A container may run as a user who has no entry in the password file.
    return "";
  }
}

/** Why a real path is out of bounds, or null if it may be read as a document, an entity or a catalog. */
export function violationOf(real: string, bounds: Bounds): "hidden" | "outside" | null {
  const { project } = bounds;
  if (!isInside(real, project) || (isHomeOrRoot(project) && dirname(real) !== project)) return "outside";
  return isHidden(real, bounds) ? "hidden" : null;
}

/** What a file is read as: a part of a DTD, a file of a schema, or anything else. */
export type Role = "dtd" | "schema" | "document";

export function roleOf({ kind }: EntityRequest): Role {
  return kind === "general" ? "document" : kind === "schema" ? "schema" : "dtd";
}

/** Whether a real path may be read in this role even if it is outside the project. */
export function isAllowedOutside(real: string, role: Role, bounds: Bounds): boolean {
  return hasExtensionOf(role, real) && !isHidden(real, bounds);
}

export function hasExtensionOf(role: Role, path: string): boolean {
  return role === "dtd" ? hasDtdExtension(path) : role === "schema" && isSchemaFile(path);
}

export function hasDtdExtension(path: string): boolean {
  return DTD_EXTENSIONS.includes(extname(path).toLowerCase());
}

/** Dot folders above the project, or above a path that the user has named, do not make a file hidden. */
export function isHidden(real: string, { project, named }: Bounds): boolean {
  const path = real.replace(DOT_OF_PACKAGE_STORE, "");
  return [project, ...named].every((allowed) => hasHiddenName(relative(allowed, path)));
}

export function hasHiddenName(path: string): boolean {
  return path.split(sep).some(isHiddenName);
}

export function isHiddenName(name: string): boolean {
  return name.startsWith(".") && name !== "." && name !== "..";
}

/** Finds the bounds of files. It caches what it sees on disk, so use a new one for each listing of files. */
export class BoundsFinder {
  readonly #named = new Set<string>();
  readonly #projectFolders = new Map<string, boolean>();
  readonly #bounds = new Map<string, Bounds>();

  /** `named` are the paths that the user has given. */
  constructor(named: readonly string[]) {
    this.addNamed(named);
  }

  addNamed(paths: readonly string[]): void {
    for (const path of paths.flatMap(upToLastHiddenName)) this.#named.add(path);
  }

  /** The bounds of the files in `folder`. `searchStart` is the folder that the user named, if a search led here. */
  of(folder: string, searchStart: string = folder): Bounds {
    return getOrCreate(this.#bounds, `${folder}\0${searchStart}`, () => this.#find(folder, searchStart));
  }

  /** The nearest folder with a configuration or a repository. Links are not followed. */
  projectAround(folder: string): string | undefined {
    return possibleProjects(resolve(folder)).find(this.#isProject);
  }

  #find(folder: string, searchStart: string): Bounds {
    // A document asks for files by URL, and a URL may spell a network share differently.
    const paths = [folder, searchStart].map((path) => pathOf(urlOf(path)) ?? resolve(path));
    const [own, start] = paths.map((path) => realPathToBe(path) ?? path);
    const candidates = possibleProjects(own);
    const project = candidates.find(this.#isProject) ?? (candidates.includes(start) ? start : own);
    const outermost = candidates.findLast((path) => path === start || this.#isProject(path)) ?? own;
    const named = [...this.#named].filter((path) => hasHiddenName(relative(project, path)));
    return { project, outermost, named };
  }

  readonly #isProject = (folder: string): boolean =>
    getOrCreate(this.#projectFolders, folder, () => isRepository(folder) || existsSync(join(folder, CONFIG_NAME)));
}

/** A folder and its ancestors, nearest first, stopping before the home folder or the root. */
function possibleProjects(folder: string): string[] {
  const ancestors = ancestorsOf(folder);
  return ancestors.slice(0, ancestors.findIndex(isHomeOrRoot));
}

/**
 * Cuts a path after its last hidden name, or returns nothing if it has none. Links from the first hidden name on are
 * not followed, because the user did not name their targets.
 */
function upToLastHiddenName(path: string): string[] {
  const names = resolve(path).split(sep);
  const [first, last] = [names.findIndex(isHiddenName), names.findLastIndex(isHiddenName)];
  if (first < 0) return [];
  const start = names.slice(0, first).join(sep) + sep;
  return [join(followLinks(start), ...names.slice(first, last + 1))];
}

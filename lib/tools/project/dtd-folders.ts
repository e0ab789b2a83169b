import { basename, resolve, sep } from "node:path";
import type { EntityRequest } from "../../index";
import { anyOf, type Mapping, pathFromHere, pathOf, realPathIfAny, type Refusal, urlOf } from "../../internal";
import { isOrdinaryFolder, type Search, search } from "./search";

interface Candidate {
  readonly file: string;
  readonly folder: string;
}

interface FolderSearch extends Pick<Search, "whyNotLink"> {
  /** Hears of each folder before it is read. */
  readonly onFolder?: (path: string) => void;
  /** How many files and folders to look at. */
  readonly most?: number;
}

/** Whether a file that was found in a folder may be read. No message names any other. */
export type IsAllowed = (file: string, folder: string) => boolean;

/** Finds files by their names, in folders that have no catalog. */
export class DtdFolders {
  readonly #byName = new Map<string, Candidate[]>();

  constructor(folders: readonly string[], { onFolder, most = Infinity, whyNotLink }: FolderSearch) {
    let count = 0;
    const isWanted = (path: string, name: string, isFolder: boolean): boolean => {
      const isOrdinary = count++ < most && isOrdinaryFolder(name);
      if (isOrdinary && isFolder) onFolder?.(path);
      return isOrdinary;
    };
    for (const folder of folders.map((each: string): string => resolve(each))) {
      onFolder?.(folder);
      for (const { file, problem } of search(folder, { isWanted, whyNotLink })) {
        const namesakes = this.#byName.get(basename(file)) ?? [];
        if (problem === undefined && namesakes.push({ file, folder }) === 1)
          this.#byName.set(basename(file), namesakes);
      }
    }
  }

  /**
   * The files that could serve: those of that name whose folders agree furthest with the identifier's. Of those, a
   * module is the nearest to the file that names it.
   */
  candidatesFor({ kind, systemId, baseUrl, url }: EntityRequest, isAllowed: IsAllowed): Candidate[] {
    const names = namesIn(systemId);
    const all =
      this.#byName.get(names[0])?.filter(({ file, folder }: Candidate): boolean => isAllowed(file, folder)) ?? [];
    const named = all.find(({ file }: Candidate): boolean => url !== null && file === pathOf(url));
    if (named !== undefined) return [named];
    if (all.length <= 1) return all;
    const alike = best(all, (file: string): number => commonLength(file.split(sep).reverse(), names));
    const referrer = kind === "parameter" ? (pathOf(baseUrl ?? "")?.split(sep) ?? []) : [];
    const chosen = best(alike, (file: string): number => commonLength(file.split(sep), referrer));
    // Links and folders that overlap lead to one file twice.
    return [...new Map(chosen.reverse().map((each: Candidate) => [realPathIfAny(each.file), each])).values()].reverse();
  }

  find(request: EntityRequest, isAllowed: IsAllowed): Mapping | Refusal | null {
    const candidates = this.candidatesFor(request, isAllowed);
    if (candidates.length === 0) return null;
    const [{ file, folder }] = candidates;
    if (candidates.length === 1) return { url: urlOf(file), catalogUrl: urlOf(folder + sep), isRewritten: true };
    const files = candidates.map((each: Candidate): string => pathFromHere(each.file));
    const advice = `let --dtd-folder take in only one of them, or ${request.kind === "subset" ? "name it with --dtd FILE" : "map it with --catalog FILE"}`;
    return { refused: `it could be ${anyOf(files, String)}, as ${files.length} files have that name; ${advice}` };
  }
}

function best(candidates: readonly Candidate[], scoreOf: (file: string) => number): Candidate[] {
  const scores = candidates.map(({ file }: Candidate): number => scoreOf(file));
  const highest = scores.reduce((a: number, b: number): number => Math.max(a, b), 0);
  return candidates.filter((_: Candidate, index: number): boolean => scores[index] === highest);
}

/** How many names two lists start with alike. */
function commonLength(a: readonly string[], b: readonly string[]): number {
  return [...a, null].findIndex((name: string | null, index: number): boolean => name !== b[index]);
}

/** The name of the file, and then those of its folders. Documents have Windows paths here as well as URLs. */
export function namesIn(systemId: string): string[] {
  const decoded = (name: string): string => {
    try {
      return decodeURIComponent(name);
    } catch {
      return name;
    }
  };
  return systemId
    .replace(/[?#].*/s, "")
    .trim()
    .split(/[/\\]/)
    .map(decoded)
    .reverse();
}

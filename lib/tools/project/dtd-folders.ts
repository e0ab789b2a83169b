import { basename, resolve, sep } from "node:path";
import type { EntityRequest } from "../../index";
import { anyOf, type CatalogMapping, pathOf, realPathIfAny, type Refusal, urlOf } from "../../internal";
import { AdvisedRefusal } from "./advice";
import { getOrCreate } from "./collections";
import { displayPath } from "./files";
import { isSearchable, type LinkTest, type PathTest, search } from "./search";

/** A file, and the DTD folder in which it was found. */
interface FolderFile {
  readonly file: string;
  readonly folder: string;
}

interface IndexOptions {
  readonly whySkipLink?: LinkTest;
  /** Called before each folder is read. */
  readonly onFolder?: (path: string) => void;
  /** How many files and folders to look at. */
  readonly maxEntries?: number;
}

/** Whether a file may be read. A file that may not is not named in any message either. */
type FileFilter = (file: string, folder: string) => boolean;

/** Finds DTDs, their modules and schemas by file name, in folders that have no catalog. */
export class DtdFolders {
  readonly #byName = new Map<string, FolderFile[]>();

  constructor(folders: readonly string[], { onFolder, maxEntries = Infinity, whySkipLink }: IndexOptions) {
    let count = 0;
    const accepts: PathTest = (path, isFolder) => {
      if (count++ >= maxEntries || !isSearchable(path)) return false;
      if (isFolder) onFolder?.(path);
      return true;
    };
    for (const folder of folders.map((path) => resolve(path))) {
      onFolder?.(folder);
      for (const { file, problem } of search(folder, accepts, whySkipLink))
        if (problem === undefined) getOrCreate(this.#byName, basename(file), () => []).push({ file, folder });
    }
  }

  /**
   * The best files with the requested name: those whose folder names agree furthest with the identifier. Between equal
   * candidates for a module, the nearest to the file that refers to it wins.
   */
  candidatesFor({ kind, systemId, baseUrl, url }: EntityRequest, isAllowed: FileFilter): FolderFile[] {
    const segments = reversedSegments(systemId);
    const all = this.#byName.get(segments[0])?.filter(({ file, folder }) => isAllowed(file, folder)) ?? [];
    const exact = all.find(({ file }) => url !== null && file === pathOf(url));
    if (exact !== undefined) return [exact];
    if (all.length <= 1) return all;
    const similar = withBestScore(all, (file) => commonPrefixLength(file.split(sep).reverse(), segments));
    const referrer = kind !== "subset" ? (pathOf(baseUrl ?? "")?.split(sep) ?? []) : [];
    const nearest = withBestScore(similar, (file) => commonPrefixLength(file.split(sep), referrer));
    // Links and overlapping folders can lead to one file twice.
    return [...new Map(nearest.reverse().map((each) => [realPathIfAny(each.file), each])).values()].reverse();
  }

  /** Refuses if several files fit equally well, and returns null if none does. */
  find(request: EntityRequest, isAllowed: FileFilter): CatalogMapping | Refusal | null {
    const candidates = this.candidatesFor(request, isAllowed);
    if (candidates.length === 0) return null;
    const [{ file, folder }] = candidates;
    if (candidates.length === 1) return { url: urlOf(file), catalogUrl: urlOf(folder + sep), isRewritten: true };
    const files = candidates.map((each) => displayPath(each.file));
    const alternative = request.kind === "subset" ? "name it with --dtd FILE" : "map it with --catalog FILE";
    const advice = `let --dtd-folder take in only one of them, or ${alternative}`;
    return new AdvisedRefusal(`it could be ${anyOf(files, String)}, as ${files.length} files have that name`, advice);
  }
}

function withBestScore(candidates: readonly FolderFile[], scoreOf: (file: string) => number): FolderFile[] {
  const scores = candidates.map(({ file }) => scoreOf(file));
  const best = scores.reduce((a, b) => Math.max(a, b), 0);
  return candidates.filter((_, index) => scores[index] === best);
}

function commonPrefixLength(a: readonly string[], b: readonly string[]): number {
  return [...a, null].findIndex((name, index) => name !== b[index]);
}

/** The file name in a system identifier, and then its folders. Documents use Windows paths there as well as URLs. */
export function reversedSegments(systemId: string): string[] {
  const decode = (segment: string): string => {
    try {
      return decodeURIComponent(segment);
    } catch {
      return segment;
    }
  };
  const path = systemId.replace(/[?#].*/s, "").trim();
  return path.split(/[/\\]/).map(decode).reverse();
}

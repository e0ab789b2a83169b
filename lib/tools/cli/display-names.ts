import { dirname, relative, resolve } from "node:path";
import { type FileNamer, isInside, pathOf, urlOf } from "../../internal";
import { getOrCreate } from "../project/collections";
import { ancestorsOf, displayPath, followLinks, isRepository, withSlashes } from "../project/files";
import { STDIN } from "../project/inputs";

export function displayName(file: string): string {
  return file === STDIN ? "<stdin>" : file;
}

/**
 * Shows the document under the name that the user gave, and other files relative to the current folder. But GitHub
 * attaches an annotation to a file only by its path from the root of the repository.
 */
export function namerFor(file: string, isForGithub: boolean = false): FileNamer {
  const nameOfPath = isForGithub ? pathInRepository : displayPath;
  const names = new Map<string | null, string>();
  if (!isForGithub || file === STDIN) names.set(urlOf(file), displayName(file));
  return (url) =>
    getOrCreate(names, url, () => {
      const path = pathOf(url ?? "");
      return path === null ? (url ?? file) : nameOfPath(path);
    });
}

/** Returns a path outside the workspace unchanged. */
export function pathInRepository(given: string): string {
  const workspace = resolve(process.env.GITHUB_WORKSPACE || ".");
  // Git knows a file by its real path, and the workspace may be behind a link too.
  const real = [given, workspace].map(followLinks);
  const [path, top] = isInside(real[0], real[1]) ? real : [given, workspace];
  if (!isInside(path, top)) return given;

  // A workflow may check out into a folder of the workspace. The outermost repository counts: the rest are submodules.
  const root = ancestorsOf(dirname(path)).findLast((folder) => isInside(folder, top) && isRepository(folder));
  return withSlashes(relative(root ?? top, path));
}

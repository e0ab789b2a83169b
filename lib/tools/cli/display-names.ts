import { dirname, relative, resolve } from "node:path";
import { type FileNamer, isInside, pathOf, realPathIfAny, urlOf } from "../../internal";
import { getOrCreate } from "../project/collections";
import { ancestorsOf, displayPath, isRepository, withSlashes } from "../project/files";
import { STDIN } from "../project/inputs";

/** Shows the document under the name that the user gave, and other files relative to the current folder. */
export function namerFor(file: string): FileNamer {
  return cachingNamer(file, displayPath, new Map([[urlOf(file), file]]));
}

/** GitHub attaches an annotation to a file only by its path from the root of the repository. */
export function githubNamerFor(file: string): FileNamer {
  return cachingNamer(file, pathInRepository, new Map());
}

function cachingNamer(
  file: string,
  nameOfPath: (path: string) => string,
  names: Map<string | null, string>,
): FileNamer {
  if (file === STDIN) names.set(urlOf(file), "<stdin>");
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
  const real = [given, workspace].map((path) => realPathIfAny(path) ?? path);
  const [path, top] = isInside(real[0], real[1]) ? real : [given, workspace];
  if (!isInside(path, top)) return given;

  // A workflow may check out into a folder of the workspace. The outermost repository counts: the rest are submodules.
  const root = ancestorsOf(dirname(path)).findLast((folder) => isInside(folder, top) && isRepository(folder));
  return withSlashes(relative(root ?? top, path));
}

import { dirname, relative, resolve } from "node:path";
import {
  ancestorsOf,
  type FileNamer,
  isInside,
  isRepository,
  pathFromHere,
  pathOf,
  realPathIfAny,
  urlOf,
  withSlashes,
} from "../../internal";
import { STDIN } from "../project/inputs";

/** The document goes by the name that the user gave, and other files by their path from here. */
export function namerFor(file: string): FileNamer {
  return namerWith(file, pathFromHere, new Map([[urlOf(file), file]]));
}

/** GitHub attaches an annotation only to a file that goes by its path from the root of the repository. */
export function githubNamerFor(file: string): FileNamer {
  return namerWith(file, pathInRepository, new Map());
}

function namerWith(file: string, nameOfPath: (path: string) => string, names: Map<string | null, string>): FileNamer {
  if (file === STDIN) names.set(urlOf(file), "<stdin>");
  return (url: string | null): string => {
    let name = names.get(url);
    if (name === undefined) {
      const path = url === null ? null : pathOf(url);
      names.set(url, (name = path === null ? (url ?? file) : nameOfPath(path)));
    }
    return name;
  };
}

export function pathInRepository(given: string): string {
  const workspace = resolve(process.env.GITHUB_WORKSPACE || ".");
  // Git knows a file by its real path, and the workspace may be reached through a link too.
  const real = [given, workspace].map((path: string): string => realPathIfAny(path) ?? path);
  const [path, top] = isInside(real[0], real[1]) ? real : [given, workspace];
  if (!isInside(path, top)) return given;

  // A workflow may check out the repository into a folder of the workspace. One further in is a submodule.
  const root = ancestorsOf(dirname(path)).findLast(
    (each: string): boolean => isInside(each, top) && isRepository(each),
  );
  return withSlashes(relative(root ?? top, path));
}

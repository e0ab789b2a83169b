import { catalogResolver, type EntityRequest, type Resolved, type Resolver } from "xmlvet";
import { decodeFile } from "xmlvet/editor";

const ROOT = "file:///";
const CATALOG_NAMESPACE = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

export function urlOf(path: string): string {
  return ROOT + path.split("/").map(encodeURIComponent).join("/");
}

export function pathOf(url: string | null): string {
  const path = url?.replace(ROOT, "") ?? "";
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** The folder that keeps files after newly opened files with the same paths have replaced them. */
export function backupFolder(number: number): string {
  return `earlier-${number}/`;
}

function backupFolderOf(path: string): string {
  return /^earlier-\d+\//.exec(path)?.[0] ?? "";
}

export function isCatalog(path: string, bytes: Uint8Array): boolean {
  return /catalog[^/]*\.xml$/i.test(path) && decodeFile(bytes).includes(CATALOG_NAMESPACE);
}

/** Tries the requested path, then the open catalogs, and finally any open file with that name. */
export function resolverFor(files: ReadonlyMap<string, Uint8Array>): Resolver {
  const at = (path: string): Resolved => {
    const content = files.get(path);
    return content && { content, url: urlOf(path) };
  };
  const byPath: Resolver = ({ url }: EntityRequest) => (url?.startsWith(ROOT) === true ? at(pathOf(url)) : null);
  const catalogs = [...files].flatMap(([path, bytes]) => (isCatalog(path, bytes) ? urlOf(path) : []));
  const byCatalog = catalogResolver(catalogs, byPath);

  return (request: EntityRequest): Resolved => {
    const direct = byPath(request) ?? byCatalog(request);
    if (typeof direct === "object" && direct !== null && "content" in direct) return direct;
    const wanted = pathOf(request.url ?? request.systemId).split(/[/\\]/);
    const all = closestTo(wanted, [...files.keys()]);
    const own = all.filter((path) => backupFolderOf(path) === backupFolderOf(pathOf(request.baseUrl)));
    const closest = own.length > 0 ? own : all;
    if (closest.length === 1) return at(closest[0]);
    if (closest.length === 0) return { refused: `drop or add a file named ${wanted[wanted.length - 1]}` };
    return { refused: `it may be ${closest.join(" or ")}; write the path of one, or remove the other` };
  };
}

/** Returns the paths that share the most trailing segments with `wanted`, and at least the file name. */
function closestTo(wanted: readonly string[], paths: readonly string[]): string[] {
  const scores = paths.map((path) => {
    const names = path.split("/");
    let count = 0;
    while (count < names.length && names.at(-1 - count) === wanted.at(-1 - count)) count++;
    return count;
  });
  const best = Math.max(1, ...scores);
  return paths.filter((_, i) => scores[i] === best);
}

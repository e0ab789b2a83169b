import { catalogResolver, type EntityRequest, type Resolved, type Resolver } from "xmlvet";
import { decodeFile } from "xmlvet/editor";
import { extensionOf, XML_EXTENSIONS } from "../../lib/tools/project/xml-files";
import { foldersOf, isBackup, isLocal, isSetApart, nameOf, pathOf, topFolderOf, urlOf } from "./paths";

const CATALOG_NAMESPACE = "urn:oasis:names:tc:entity:xmlns:xml:catalog";
/** HTML has this identifier for programs that cannot write a DOCTYPE without one. It leads to no file. */
const NO_DTD = "about:legacy-compat";

export type Files = ReadonlyMap<string, Uint8Array>;

/** The open file that a request leads to, or why there is none. */
export type Lookup = { readonly path: string } | { readonly refused: string };

const CATALOGS = new WeakMap<Uint8Array, boolean>();

export function isCatalog(path: string, bytes: Uint8Array): boolean {
  if (!/catalog[^/]*\.xml$/i.test(path)) return false;
  const result = CATALOGS.get(bytes) ?? decodeFile(bytes).includes(CATALOG_NAMESPACE);
  CATALOGS.set(bytes, result);
  return result;
}

/** The request that the library makes for an identifier in the file `from`. */
export function requestFor(
  kind: EntityRequest["kind"],
  from: string,
  systemId: string,
  publicId: string | null,
): EntityRequest {
  const baseUrl = urlOf(from);
  const url = URL.canParse(systemId, baseUrl) ? new URL(systemId, baseUrl).href : null;
  return { kind, name: "", publicId, systemId, baseUrl, url, authors: [null] };
}

/** Finds the open file that another refers to: by its path, then through the open catalogs, and then by its name. */
export class FileFinder {
  readonly #catalogs: readonly string[];
  readonly #byName = new Map<string, string[]>();
  /** The folders that may have a DTD or a catalog in or below them. */
  readonly #homes: ReadonlySet<string>;
  readonly #resolvers = new Map<string, Resolver>();
  readonly #catalogResolvers = new Map<string, Resolver>();
  /** By the path of a file: the paths that it names in vain, each with the file that was taken instead. */
  readonly substitutes = new Map<string, Map<string, string>>();

  constructor(private readonly files: Files) {
    const paths = [...files.keys()];
    this.#catalogs = [...files].flatMap(([path, bytes]) => (isCatalog(path, bytes) ? path : []));
    for (const path of paths) this.#byName.set(nameOf(path), [...(this.#byName.get(nameOf(path)) ?? []), path]);
    const others = paths.filter((path) => !XML_EXTENSIONS.includes(extensionOf(path)));
    this.#homes = new Set([...others, ...this.#catalogs].flatMap(foldersOf));
  }

  /**
   * The resolver for a file. A `DtdCache` assumes that one resolver finds the same DTD for every document, so only
   * documents with the same DTDs near them share a resolver.
   */
  resolverFor(path: string): Resolver {
    const home = this.#homeOf(path);
    const resolver = this.#resolvers.get(home) ?? this.resolve.bind(this);
    this.#resolvers.set(home, resolver);
    return resolver;
  }

  resolve(request: EntityRequest): Resolved {
    if (request.systemId === NO_DTD) return "";
    const found = this.find(request);
    return "path" in found ? this.#read(urlOf(found.path)) : found;
  }

  find(request: EntityRequest): Lookup {
    const { kind, url, systemId, baseUrl } = request;
    const [wanted, base] = [pathOf(url ?? systemId), pathOf(baseUrl)];
    if (isLocal(url) && this.files.has(wanted)) return { path: wanted };
    const from = kind === "subset" ? this.#homeOf(base) : base;
    const mapped = this.#catalogsFor(from)(request);
    if (typeof mapped === "object" && mapped !== null && "content" in mapped)
      return { path: pathOf(mapped.url ?? url) };

    const names = pathOf((url ?? systemId).replace(/[?#].*/s, "")).split(/[/\\]/);
    const name = names[names.length - 1];
    const paths = nearestTo(from, this.#byName.get(name) ?? [], (path) => sharedEnd(names, path));
    if (paths.length === 0) return { refused: `drop or add a file named ${name}` };
    if (paths.length > 1)
      return { refused: `it may be ${paths.join(" or ")}; write the path of one, or remove the other` };
    // The file is in doubt only if the reference names a folder, and the file was opened in another.
    const comparable = Math.min(
      systemId.split("/").filter((each) => !/^\.*$/.test(each)).length,
      paths[0].split("/").length,
    );
    if (isLocal(url) && sharedEnd(names, paths[0]) < comparable)
      this.substitutes.set(base, (this.substitutes.get(base) ?? new Map<string, string>()).set(wanted, paths[0]));
    return { path: paths[0] };
  }

  #homeOf(path: string): string {
    return foldersOf(path).findLast((folder) => this.#homes.has(folder)) ?? "";
  }

  #read(url: string | null): Resolved {
    const content = isLocal(url) ? this.files.get(pathOf(url)) : undefined;
    return content && { content, url: urlOf(pathOf(url)) };
  }

  /** The catalogs that were opened with a file come first. */
  #catalogsFor(from: string): Resolver {
    const folder = topFolderOf(from);
    const create = (): Resolver => {
      const catalogs = visibleFrom(from, this.#catalogs).sort((a, b) => kinship(from, b) - kinship(from, a));
      return catalogResolver(catalogs.map(urlOf), ({ url }) => this.#read(url));
    };
    const resolver = this.#catalogResolvers.get(folder) ?? create();
    this.#catalogResolvers.set(folder, resolver);
    return resolver;
  }
}

/**
 * Of the files that `from` may mean, returns those that nothing speaks against: first by how they were opened, then by
 * their `fit`, and then by the folders that they share with it.
 */
export function nearestTo(from: string, paths: readonly string[], fit: (path: string) => number = () => 0): string[] {
  const sharedFolders = (path: string): number => foldersOf(path).filter((folder) => from.startsWith(folder)).length;
  return [kinship.bind(null, from), fit, sharedFolders].reduce(
    (left, score) => {
      const best = Math.max(...left.map(score));
      return left.filter((path) => score(path) === best);
    },
    visibleFrom(from, paths),
  );
}

/** A file that has been replaced serves only those that were replaced with it. */
function visibleFrom(from: string, paths: readonly string[]): string[] {
  return paths.filter((path) => !isBackup(path) || topFolderOf(path) === topFolderOf(from));
}

function kinship(from: string, path: string): number {
  return topFolderOf(path) === topFolderOf(from) ? 1 : -Number(isSetApart(path));
}

/** How many names a path has in common with `names`, counted from the end. */
function sharedEnd(names: readonly string[], path: string): number {
  const own = path.split("/");
  let count = 0;
  while (count < own.length && own.at(-1 - count) === names.at(-1 - count)) count++;
  return count;
}

import { existsSync } from "node:fs";
import type { Resolver } from "../../resolver/types";
import { resolveReference } from "../../resolver/url";
import { catalogResolver } from "../catalog/resolver";
import { readChosenFile } from "./files";
import { urlOf } from "./paths";

/** Where Linux, Homebrew and MacPorts keep the system's catalog. */
const SYSTEM_CATALOGS = [
  "/etc/xml/catalog",
  "/opt/homebrew/etc/xml/catalog",
  "/usr/local/etc/xml/catalog",
  "/opt/local/etc/xml/catalog",
];

/**
 * A resolver for OASIS catalogs on disk. It reads the files that they map to, and the modules that such a file names
 * in its own text, in and below its folder or that of its catalog. Without `paths` it uses `XML_CATALOG_FILES`, or
 * else the system's catalog.
 */
export function fileCatalogResolver(paths?: readonly (string | URL)[]): Resolver {
  const catalogs = paths ?? defaultCatalogs();
  if (!Array.isArray(catalogs)) throw new TypeError("fileCatalogResolver takes a list of paths");
  return catalogResolver(catalogs.map(catalogUrl), readChosenFile);
}

/** As in libxml2, the variable holds paths or URLs separated by white space, and an empty value turns catalogs off. */
export function defaultCatalogs(): string[] {
  const listed = process.env.XML_CATALOG_FILES;
  if (listed === undefined) return SYSTEM_CATALOGS.filter((path) => existsSync(path));
  return existsSync(listed) ? [listed] : listed.split(/\s+/).filter((path) => path !== "");
}

export function catalogUrl(path: string | URL): string {
  return typeof path === "string" && /^[a-z]{2,}:\//i.test(path) ? resolveReference(path, null) : urlOf(path);
}

import { createHash } from "node:crypto";
import { basename, dirname, isAbsolute, join } from "node:path";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { isInsideAny, pathOf, urlOf } from "../../internal";
import { isDirectory, NOWHERE } from "../project/files";

/**
 * Where an open text lies. A "file" is the file at `path`. A "copy" is another text for that path, such as an earlier
 * revision. A text that lies "nowhere" is unsaved or remote. `url` is its base, and is different for each text.
 */
export type Place =
  | { readonly kind: "file" | "copy"; readonly path: string; readonly url: string }
  | { readonly kind: "nowhere"; readonly path?: undefined; readonly url: string };

/** `folders` are those that the editor has open. */
export function placeOf({ uri, languageId }: TextDocument, folders: readonly string[]): Place {
  const own = pathOf(uri);
  // Neovim sends a bare "file://" for a buffer without a name.
  if (own !== null && uri !== "file://") return { kind: "file", path: own, url: urlOf(own) };
  const path = originalOf(uri, folders);
  if (path === null)
    return { kind: "nowhere", url: NOWHERE + encodeURIComponent(uri) + (languageId === "dtd" ? ".dtd" : "") };
  // A name of its own keeps the copy's faults apart from those of the file.
  const mark = createHash("sha256").update(uri).digest("hex").slice(0, 12);
  return { kind: "copy", path, url: urlOf(join(dirname(path), `${mark}-${basename(path)}`)) };
}

/** The local path in a URI of another scheme than `file:`. */
function originalOf(uri: string, folders: readonly string[]): string | null {
  if (!URL.canParse(uri)) return null;
  const { protocol, pathname, search } = new URL(uri);
  const path = /^\/(?!\/)/.test(pathname) ? pathOf(`file://${pathname}`) : null;
  // An untitled text has a path if the editor was started on a file that does not exist yet.
  if (protocol === "untitled:") return path;
  const inQuery = protocol === "git:" ? pathInQuery(search) : null;
  if (inQuery !== null) return inQuery;
  // Other schemes may mean a path on another machine, or in an archive.
  return path !== null && isInsideAny(path, folders) && isDirectory(dirname(path)) ? path : null;
}

/** VS Code may add ".git" to the URI's own path, but has the true one in a query of JSON. */
function pathInQuery(search: string): string | null {
  try {
    const { path } = JSON.parse(decodeURIComponent(search.slice(1))) as { path?: unknown };
    return typeof path === "string" && isAbsolute(path) ? pathOf(urlOf(path)) : null;
  } catch {
    return null;
  }
}

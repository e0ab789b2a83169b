// The paths of open files, and what a path says about its file.

const ROOT = "file:///";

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

export function isLocal(url: string | null): boolean {
  return url?.startsWith(ROOT) === true;
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** The folder that a file was opened in, with its slash. Empty for a loose file. */
export function topFolderOf(path: string): string {
  return path.slice(0, path.indexOf("/") + 1);
}

/** All folders that a file is in, from the outermost, each with its slash. */
export function foldersOf(path: string): string[] {
  return Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index + 1));
}

/** Whether a file is kept in `earlier-1/` or the like, because a newly opened file has replaced it. */
export function isBackup(path: string): boolean {
  return /^earlier-\d+\//.test(path);
}

/** Whether a file was opened in `opened-2/` or the like, because open documents use another of its name. */
export function isSetApart(path: string): boolean {
  return /^opened-\d+\//.test(path);
}

export function isSchemaFile(path: string): boolean {
  return /\.xsd$/i.test(path);
}

/** Whether a file is an XML Schema, or the main file of a DTD. */
export function isGrammar(path: string): boolean {
  return /\.(dtd|xsd)$/i.test(path);
}

/** Whether a file is never a document, though a document may refer to it. */
export function isSupportFile(path: string): boolean {
  return isGrammar(path) || /\.(ent|mod|elt|pen|inc|txt)$/i.test(path);
}

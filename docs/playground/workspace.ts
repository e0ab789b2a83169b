import { type CheckOptions, type Document, DtdCache, parse, type Resolver } from "xmlvet";
import { type Analysis, analyze, decodeFile } from "xmlvet/editor";
import type { OpenedFile } from "./opening";
import { backupFolder, isCatalog, resolverFor, urlOf } from "./resolver";
import type { FileChanges } from "./storage";

export const MAX_DIAGNOSTICS = 500;
export const SWITCHES = ["warnings", "xinclude"] as const;
const DTD_FILE = /\.(dtd|ent|mod|elt|pen)$/i;
/** These files are never documents, though a document may refer to them. */
const NON_DOCUMENT_FILE = /\.(dtd|ent|mod|elt|pen|inc|txt)$/i;

type Switch = (typeof SWITCHES)[number];

/** The open files and their analyses. Files are kept as bytes, so that a verdict also holds for the download. */
export class Workspace {
  readonly #cache = new DtdCache();
  readonly #analyses = new Map<string, Analysis>();
  #resolver: Resolver;
  /** The files whose analysis predates an edit. Such an analysis still tells which other files they read. */
  readonly #outdated = new Set<string>();
  readonly switches: Record<Switch, boolean> = { warnings: false, xinclude: false };

  constructor(private readonly files: Map<string, Uint8Array>) {
    this.#resolver = resolverFor(files);
  }

  /** All paths, with documents first. */
  get paths(): string[] {
    const rank = (path: string): number => Number(NON_DOCUMENT_FILE.test(path));
    return [...this.files.keys()].sort((a, b) => rank(a) - rank(b) || a.localeCompare(b, "en"));
  }

  set(name: Switch, isOn: boolean): void {
    this.switches[name] = isOn;
    this.#analyses.clear();
  }

  has(path: string): boolean {
    return this.files.has(path);
  }

  bytesOf(path: string): Uint8Array {
    return this.files.get(path) ?? new Uint8Array();
  }

  textOf(path: string): string {
    return decodeFile(this.bytesOf(path));
  }

  change(changes: FileChanges): void {
    let concernsDtds = false;
    for (const [path, bytes] of changes) {
      const url = urlOf(path);
      const users = [...this.#analyses].filter(([, { urls }]) => urls.includes(url));
      concernsDtds ||=
        DTD_FILE.test(path) || /catalog/i.test(path) || users.some(([, user]) => user.part(url)?.kind === "dtd");
      for (const other of [path, ...users.map(([each]) => each)]) this.#outdated.add(other);
      // An added or removed file may change how any other file's references resolve.
      if (bytes === null || !this.has(path)) this.#analyses.clear();
      if (bytes === null) this.files.delete(path);
      else this.files.set(path, bytes);
    }
    if (!concernsDtds && this.#analyses.size > 0) return;
    for (const path of this.#analyses.keys()) this.#outdated.add(path);
    this.#cache.clear();
    this.#resolver = resolverFor(this.files);
  }

  /**
   * Returns the changes that add files. An existing file with the same path and other content is `moved` to a backup
   * folder. All such files move to the same folder, so that their relative references still work.
   */
  changesToAdd(opened: readonly OpenedFile[]): { changes: FileChanges; moved: string[] } {
    const changes = new Map<string, Uint8Array>();
    const moved: string[] = [];
    const taken = new Set(this.paths.map((path) => path.slice(0, path.indexOf("/") + 1)));
    for (const { path, bytes } of opened) {
      const earlier = changes.get(path) ?? this.files.get(path);
      changes.set(path, bytes);
      if (earlier === undefined || indexedDB.cmp(earlier, bytes) === 0) continue;
      let number = 1;
      while (taken.has(backupFolder(number)) || changes.has(backupFolder(number) + path)) number++;
      changes.set(backupFolder(number) + path, earlier);
      moved.push(backupFolder(number) + path);
    }
    return { changes, moved };
  }

  /** Returns each document's analysis by path, or null if it is outdated. Chapters and catalogs are left out. */
  documents(): Map<string, Analysis | null> {
    const candidates = this.paths.filter(
      (path) => !NON_DOCUMENT_FILE.test(path) && !isCatalog(path, this.bytesOf(path)),
    );
    const parts = new Set(candidates.flatMap((path) => this.#urlsOf(path)));
    const documents = candidates.filter((path) => !parts.has(urlOf(path)));
    return new Map(documents.map((path) => [path, this.#outdated.has(path) ? null : this.analysisOf(path)]));
  }

  /** Returns a document that reads this file, `preferred` if possible, or else the file itself. */
  documentOf(path: string, preferred: string): string {
    const users = [...this.documents().keys()].filter((each) => this.#urlsOf(each).includes(urlOf(path)));
    return users.includes(preferred) ? preferred : (users.at(0) ?? path);
  }

  /** Analyses a file as a document or DTD of its own, not as a part of another file. */
  analysisOf(path: string): Analysis {
    if (this.#outdated.delete(path)) this.#analyses.delete(path);
    const analysis = this.#analyses.get(path) ?? analyze(this.bytesOf(path), this.#optionsFor(path));
    this.#analyses.set(path, analysis);
    return analysis;
  }

  #urlsOf(path: string): readonly string[] {
    return (this.#analyses.get(path) ?? this.analysisOf(path)).urls;
  }

  /** Returns null unless the file is a well-formed document. */
  treeOf(path: string): Document | null {
    const { kind, diagnostics } = this.analysisOf(path);
    const isWellFormed = diagnostics.every(({ severity }) => severity !== "fatal");
    const options = { ...this.#optionsFor(path), keepUnreadEntities: true };
    return kind === "document" && isWellFormed ? parse(this.bytesOf(path), options) : null;
  }

  #optionsFor(path: string): CheckOptions {
    const wellFormed = isCatalog(path, this.bytesOf(path));
    const shared = { resolver: this.#resolver, cache: this.#cache };
    return { ...shared, url: urlOf(path), ...this.switches, wellFormed, maxDiagnostics: MAX_DIAGNOSTICS };
  }
}

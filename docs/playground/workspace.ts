import { type CheckOptions, type Diagnostic, type Document, DtdCache, parse, type Resolver } from "xmlvet";
import { type Analysis, analyze, decodeFile } from "xmlvet/editor";
import type { Opened } from "./opening";
import { earlierFolder, isCatalog, resolverFor, urlOf } from "./resolver";
import type { Changes } from "./storage";

export const MAX_DIAGNOSTICS = 500;
export const SWITCHES = ["warnings", "xinclude"] as const;
const DTD_FILE = /\.(dtd|ent|mod|elt|pen)$/i;
/** These are never documents, though one may read them. */
const NO_DOCUMENT = /\.(dtd|ent|mod|elt|pen|inc|txt)$/i;

type Switch = (typeof SWITCHES)[number];

/** The open files, and what is known of them. All are bytes, so that a verdict is that of the file as it downloads. */
export class Workspace {
  readonly #cache = new DtdCache();
  readonly #analyses = new Map<string, Analysis>();
  #resolver: Resolver;
  /** The files whose analysis is from before an edit. It still tells what they read. */
  readonly #outdated = new Set<string>();
  readonly switches: Record<Switch, boolean> = { warnings: false, xinclude: false };

  constructor(private readonly files: Map<string, Uint8Array>) {
    this.#resolver = resolverFor(files);
  }

  /** Documents come first. */
  get paths(): string[] {
    const rank = (path: string): number => Number(NO_DOCUMENT.test(path));
    return [...this.files.keys()].sort((a: string, b: string) => rank(a) - rank(b) || a.localeCompare(b, "en"));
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

  change(changes: Changes): void {
    let concernsDtds = false;
    for (const [path, bytes] of changes) {
      const url = urlOf(path);
      const users = [...this.#analyses].filter(([, { urls }]): boolean => urls.includes(url));
      concernsDtds ||=
        DTD_FILE.test(path) || /catalog/i.test(path) || users.some(([, user]) => user.part(url)?.kind === "dtd");
      for (const other of [path, ...users.map(([each]): string => each)]) this.#outdated.add(other);
      // A file that comes or goes may be what any other lacks.
      if (bytes === null || !this.has(path)) this.#analyses.clear();
      if (bytes === null) this.files.delete(path);
      else this.files.set(path, bytes);
    }
    if (!concernsDtds && this.#analyses.size > 0) return;
    for (const path of this.#analyses.keys()) this.#outdated.add(path);
    this.#cache.clear();
    this.#resolver = resolverFor(this.files);
  }

  /** What it takes to add files. Different files of the same paths are `moved` together, so that they find each other. */
  toAdd(opened: readonly Opened[]): { changes: Changes; moved: string[] } {
    const changes = new Map<string, Uint8Array>();
    const moved: string[] = [];
    const taken = new Set(this.paths.map((path: string): string => path.slice(0, path.indexOf("/") + 1)));
    for (const { path, bytes } of opened) {
      const earlier = changes.get(path) ?? this.files.get(path);
      changes.set(path, bytes);
      if (earlier === undefined || indexedDB.cmp(earlier, bytes) === 0) continue;
      let number = 1;
      while (taken.has(earlierFolder(number)) || changes.has(earlierFolder(number) + path)) number++;
      changes.set(earlierFolder(number) + path, earlier);
      moved.push(earlierFolder(number) + path);
    }
    return { changes, moved };
  }

  /** By path, the documents, each with its analysis unless that is out of date. A chapter or a catalog is none. */
  documents(): Map<string, Analysis | null> {
    const candidates = this.paths.filter((path) => !NO_DOCUMENT.test(path) && !isCatalog(path, this.bytesOf(path)));
    const parts = new Set(candidates.flatMap((path: string) => this.#urlsOf(path)));
    const documents = candidates.filter((path: string): boolean => !parts.has(urlOf(path)));
    return new Map(documents.map((path: string) => [path, this.#outdated.has(path) ? null : this.alone(path)]));
  }

  /** The document that reads a file, which is `preferred` if that does. Otherwise the file itself. */
  documentOf(path: string, preferred: string): string {
    const users = [...this.documents().keys()].filter((each: string): boolean =>
      this.#urlsOf(each).includes(urlOf(path)),
    );
    return users.includes(preferred) ? preferred : (users.at(0) ?? path);
  }

  alone(path: string): Analysis {
    if (this.#outdated.delete(path)) this.#analyses.delete(path);
    const analysis = this.#analyses.get(path) ?? analyze(this.bytesOf(path), this.#optionsFor(path));
    this.#analyses.set(path, analysis);
    return analysis;
  }

  #urlsOf(path: string): readonly string[] {
    return (this.#analyses.get(path) ?? this.alone(path)).urls;
  }

  /** Null for what is not a well-formed document. */
  treeOf(path: string): Document | null {
    const { kind, diagnostics } = this.alone(path);
    const isWellFormed = diagnostics.every(({ severity }: Diagnostic): boolean => severity !== "fatal");
    const options = { ...this.#optionsFor(path), keepUnreadEntities: true };
    return kind === "document" && isWellFormed ? parse(this.bytesOf(path), options) : null;
  }

  #optionsFor(path: string): CheckOptions {
    const wellFormed = isCatalog(path, this.bytesOf(path));
    const shared = { resolver: this.#resolver, cache: this.#cache };
    return { ...shared, url: urlOf(path), ...this.switches, wellFormed, maxDiagnostics: MAX_DIAGNOSTICS };
  }
}

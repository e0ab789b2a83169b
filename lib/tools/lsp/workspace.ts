import { join } from "node:path";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Analysis } from "../../editor";
import type { Diagnostic } from "../../index";
import { contentOf, pathOf, readEntityFile, urlOf } from "../../internal";
import type { Warn } from "../project/check-sources";
import { isInBounds } from "../project/confined";
import type { Values } from "../project/options";
import { Analyses } from "./analyses";
import type { OpenFiles } from "./open-files";
import { type FileSettings, Projects } from "./projects";
import { SavedEncodings } from "./saved-encoding";

/** An open file, and what is known of it. */
export interface OpenAnalysis {
  readonly document: TextDocument;
  readonly settings: FileSettings;
  readonly analysis: Analysis;
  /** Whether it is meant to be a part of a book that does not have it, or not whole. */
  readonly isOutsideBook: boolean;
  /** What is wrong with the encoding of the saved file, if anything is. */
  readonly encodingFault: Diagnostic | null;
}

/** Tells for each open file whether it stands alone, or is a part of a book or of a DTD. */
export class Workspace {
  /** Those that the editor has open. A text that has no file yet is taken to lie in the first. */
  folders: readonly string[] = [];
  readonly #projects: Projects;
  readonly #analyses: Analyses;
  readonly #encodings = new SavedEncodings();
  readonly #settings = new Map<string, FileSettings>();
  /** For each analysis, the URLs of the files that it has read, by their identities. */
  readonly #parts = new WeakMap<Analysis, ReadonlyMap<string, string>>();

  constructor(
    private readonly open: OpenFiles,
    private readonly flags: Values,
    readonly warn: Warn,
  ) {
    this.#projects = new Projects(flags, warn);
    this.#analyses = new Analyses(open, warn);
  }

  /** Takes note of all that has changed, on disk too. */
  refresh(): void {
    this.#settings.clear();
    const wanted = this.open.all().flatMap((document: TextDocument) => {
      const { options } = this.#settingsOf(document);
      const urls = options.main === undefined ? [this.#urlOf(document)] : [this.#urlOf(document), urlOf(options.main)];
      return urls.map((url: string) => ({ url, options }));
    });
    this.#analyses.refresh(wanted);
  }

  analysisOf(document: TextDocument): OpenAnalysis {
    const settings = this.#settingsOf(document);
    const part = this.#partOf(this.#mainOf(settings), document) ?? this.#inOpenFile(document);
    const { main } = settings.options;
    const isOutsideBook = part === null && main !== undefined && this.open.atPath(main) !== document;
    const encodingFault = this.#encodings.faultOf(document, this.#pathOf(document), document.getText());
    return { document, settings, analysis: part ?? this.#alone(document), isOutsideBook, encodingFault };
  }

  /** The open file that an analysis knows by this URL. */
  documentAt(url: string | null): TextDocument | undefined {
    return this.open.at(url) ?? this.open.all().find((each: TextDocument): boolean => this.#urlOf(each) === url);
  }

  /** As a part of the open file that reads it and the most others, if one does. */
  #inOpenFile(document: TextDocument): Analysis | null {
    const own = this.#alone(document);
    const wholes = this.open
      .all()
      .filter((other: TextDocument): boolean => other !== document && this.#partOf(own, other) === null)
      .flatMap((other: TextDocument) => [this.#mainOf(this.#settingsOf(other)) ?? [], this.#alone(other)].flat())
      .sort((a: Analysis, b: Analysis): number => this.#partsOf(b).size - this.#partsOf(a).size);
    for (const whole of wholes) {
      const part = this.#partOf(whole, document);
      if (part !== null) return part;
    }
    return null;
  }

  #alone(document: TextDocument): Analysis {
    const { options } = this.#settingsOf(document);
    const state = `open ${this.open.stateOf(document)}`;
    return this.#analyses.of({ url: this.#urlOf(document), options, state, content: () => document.getText() });
  }

  #mainOf({ options }: FileSettings): Analysis | null {
    const { main } = options;
    if (main === undefined) return null;
    const document = this.open.atPath(main);
    if (document !== undefined && this.#settingsOf(document).options === options) return this.#alone(document);
    const url = urlOf(main);
    // It may have become a link since the configuration was read.
    const { found } = options.sources;
    const mayRead = (): boolean => found === undefined || main === this.flags.main || isInBounds(main, found.bounds);
    const content = (): string | Uint8Array =>
      document?.getText() ?? (mayRead() ? contentOf(readEntityFile(main, url))?.content : null) ?? "";
    return this.#analyses.of({ url, options, state: this.#analyses.stampOf(main), content });
  }

  #partOf(whole: Analysis | null, { uri }: TextDocument): Analysis | null {
    const url = whole === null ? undefined : this.#partsOf(whole).get(this.open.identityOf(uri));
    return url === undefined ? null : (whole?.part(url) ?? null);
  }

  #partsOf(whole: Analysis): ReadonlyMap<string, string> {
    const parts = this.#parts.get(whole) ?? new Map(whole.urls.map((url: string) => [this.open.identityOf(url), url]));
    this.#parts.set(whole, parts);
    return parts;
  }

  #settingsOf(document: TextDocument): FileSettings {
    const settings =
      this.#settings.get(document.uri) ?? this.#projects.settingsFor(this.#pathOf(document), this.folders);
    this.#settings.set(document.uri, settings);
    return settings;
  }

  #urlOf(document: TextDocument): string {
    return urlOf(this.#pathOf(document));
  }

  #pathOf({ uri, languageId }: TextDocument): string {
    return (
      pathOf(uri) ??
      join(
        this.folders.at(0) ?? ".",
        `${uri.replace(/[^\w.-]/g, (unit: string) => `%${unit.charCodeAt(0)}`)}${languageId === "dtd" ? ".dtd" : ""}`,
      )
    );
  }
}

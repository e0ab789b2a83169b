import type { TextDocument } from "vscode-languageserver-textdocument";
import type { ClientCapabilities, Location } from "vscode-languageserver/node";
import type { Analysis, SourceRange } from "../../editor";
import type { Diagnostic } from "../../index";
import { contentOf, readEntityFile, urlOf } from "../../internal";
import { getOrCreate } from "../project/collections";
import { isInBounds } from "../project/confined";
import type { OptionValues } from "../project/options";
import type { Warn } from "../project/usage";
import { AnalysisCache } from "./analyses";
import { OpenFiles } from "./open-files";
import { placeOf } from "./places";
import { rangeIn } from "./positions";
import { encodingFaultOf } from "./saved-encoding";
import { type FileSettings, settingsLoader } from "./settings";

export interface OpenFile extends FileSettings {
  readonly document: TextDocument;
}

/** An open file, with everything that is known about it. */
export interface AnalyzedFile extends OpenFile {
  readonly workspace: Workspace;
  readonly analysis: Analysis;
  /** Whether `main` names a book that does not include this file, or includes only some of it. */
  readonly isOutsideBook: boolean;
  /** Why the schema that is chosen for the file is of no use. */
  readonly schemaProblem: string | undefined;
  /** The first encoding fault in the saved file. */
  readonly encodingFault: Diagnostic | null;
}

/** Analyzes each open file: on its own, or as a part of a book or a DTD. */
export class Workspace {
  /** The folders that the editor has open. */
  folders: readonly string[] = [];
  /** What the client has announced that it supports. */
  capabilities: ClientCapabilities = {};
  readonly open = new OpenFiles();
  /** As of the last `refresh`. */
  #files: OpenFile[] = [];
  readonly #settingsFor = settingsLoader(this.flags, this.warn);
  readonly #analyses = new AnalysisCache(this.open, this.warn);
  readonly #partUrls = new WeakMap<Analysis, ReadonlyMap<string, string>>();

  constructor(
    private readonly flags: OptionValues,
    readonly warn: Warn,
  ) {}

  /** Drops whatever has changed, in the editor or on disk. */
  refresh(): void {
    this.#files = this.open
      .all()
      .map((document) => ({ ...this.#settingsFor(placeOf(document, this.folders), this.folders), document }));
    const books = this.#files.flatMap(({ options }) =>
      options.main === undefined ? [] : { url: urlOf(options.main), options },
    );
    this.#analyses.refresh([...this.#files, ...books]);
  }

  /** `uri` has to be spelled as the editor spells it. */
  fileAt(uri: string | undefined): OpenFile | undefined {
    return this.#files.find(({ document }) => document.uri === uri);
  }

  analyze(file: OpenFile): AnalyzedFile {
    const { document, place, options } = file;
    if (place.kind !== "file") return this.#analyzeWithoutFile(file);
    const part = this.#asPartOf(this.#bookOf(file), file) ?? this.#asPartOfOpenFile(file);
    return {
      ...file,
      workspace: this,
      analysis: part ?? this.#standalone(file),
      isOutsideBook: part === null && options.main !== undefined && this.open.atPath(options.main) !== document,
      schemaProblem: this.#analyses.schemaProblemOf(this.#bookOf(file) ?? this.#standalone(file)),
      encodingFault: encodingFaultOf(document, place.path),
    };
  }

  /** The open file for a URL in an analysis. */
  documentAt(url: string | null): TextDocument | undefined {
    return url === null ? undefined : (this.open.atUrl(url) ?? this.#files.find((file) => file.url === url)?.document);
  }

  /** Uses the client's own spelling of the URI if the file is open. */
  readonly locationOf = (range: SourceRange): Location => {
    const { url } = range.location;
    const document = this.documentAt(url);
    return { uri: document?.uri ?? url ?? "", range: rangeIn(document, range) };
  };

  /** A copy of a chapter is ignored: alone it would lack the book's entities and IDs, and the book has the file. */
  #analyzeWithoutFile(file: OpenFile): AnalyzedFile {
    const { place, options } = file;
    const analysis = this.#standalone(file);
    const identity = place.kind === "copy" ? this.open.identityOf(urlOf(place.path)) : undefined;
    const isPart =
      options.main === undefined
        ? identity !== undefined &&
          this.#containersAmong(this.#files).some((each) => this.#partUrlsOf(each).has(identity))
        : this.open.identityOf(urlOf(options.main)) !== identity;
    return {
      ...file,
      workspace: this,
      analysis,
      isIgnored: file.isIgnored || isPart,
      isOutsideBook: false,
      schemaProblem: this.#analyses.schemaProblemOf(analysis),
      encodingFault: null,
    };
  }

  /** The analyses in which another file may be checked. An earlier revision of a book must not judge its chapters. */
  #containersAmong(files: readonly OpenFile[]): Analysis[] {
    return files
      .filter(({ place }) => place.kind === "file")
      .flatMap((file) => [this.#bookOf(file) ?? [], this.#standalone(file)].flat());
  }

  /** Of the open files and their books that include the file, uses the one with the most parts. */
  #asPartOfOpenFile(file: OpenFile): Analysis | null {
    const own = this.#standalone(file);
    const others = this.#files.filter((other) => other !== file && this.#asPartOf(own, other) === null);
    const container = this.#containersAmong(others)
      .sort((a, b) => this.#partUrlsOf(b).size - this.#partUrlsOf(a).size)
      .find((each) => this.#asPartOf(each, file));
    return this.#asPartOf(container, file);
  }

  #asPartOf(container: Analysis | undefined, { document }: OpenFile): Analysis | null {
    if (container === undefined) return null;
    const url = this.#partUrlsOf(container).get(this.open.identityOf(document.uri));
    return url === undefined ? null : container.part(url);
  }

  #standalone(file: OpenFile): Analysis {
    return this.#analyses.get(file, this.open.stampOf(file.document), () => file.document.getText());
  }

  /** The analysis of the book that `main` names for a file. */
  #bookOf({ options }: OpenFile): Analysis | undefined {
    const { main, sources } = options;
    if (main === undefined) return undefined;
    const openBook = this.fileAt(this.open.atPath(main)?.uri);
    if (openBook?.options === options) return this.#standalone(openBook);
    const url = urlOf(main);
    return this.#analyses.get({ url, options }, this.open.stampAt(main), () => {
      if (openBook !== undefined) return openBook.document.getText();
      // The book may have been replaced by a link since the configuration was read.
      const bounds = main === this.flags.main ? undefined : sources.untrustedConfig?.bounds;
      if (bounds !== undefined && !isInBounds(main, bounds)) return "";
      return contentOf(readEntityFile(main, url))?.content ?? "";
    });
  }

  /** The URLs of the files that an analysis has loaded, by their identities. */
  #partUrlsOf(analysis: Analysis): ReadonlyMap<string, string> {
    return getOrCreate(
      this.#partUrls,
      analysis,
      () => new Map(analysis.urls.map((url) => [this.open.identityOf(url), url])),
    );
  }
}

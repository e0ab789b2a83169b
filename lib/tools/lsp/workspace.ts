import { join } from "node:path";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { ClientCapabilities, Location } from "vscode-languageserver/node";
import type { Analysis, SourceRange } from "../../editor";
import type { Diagnostic } from "../../index";
import { contentOf, pathOf, readEntityFile, urlOf } from "../../internal";
import { getOrCreate } from "../project/collections";
import { isInBounds } from "../project/confined";
import type { OptionValues } from "../project/options";
import type { Warn } from "../project/usage";
import { AnalysisCache } from "./analyses";
import { OpenFiles } from "./open-files";
import { rangeIn } from "./positions";
import { encodingFaultOf } from "./saved-encoding";
import { type FileSettings, SettingsLoader } from "./settings";

/** An open file, with everything that is known about it. */
export interface AnalyzedFile extends FileSettings {
  readonly workspace: Workspace;
  readonly document: TextDocument;
  readonly analysis: Analysis;
  /** Whether `main` names a book that does not include this file, or includes only some of it. */
  readonly isOutsideBook: boolean;
  /** The first encoding fault in the saved file. */
  readonly encodingFault: Diagnostic | null;
}

/** Analyzes each open file: on its own, or as a part of a book or a DTD. */
export class Workspace {
  /** The folders that the editor has open. A text that has no file yet is treated as lying in the first. */
  folders: readonly string[] = [];
  /** What the client has announced that it supports. */
  capabilities: ClientCapabilities = {};
  readonly open = new OpenFiles();
  readonly #settingsLoader: SettingsLoader;
  readonly #analyses: AnalysisCache;
  readonly #settingsByUri = new Map<string, FileSettings>();
  readonly #partUrls = new WeakMap<Analysis, ReadonlyMap<string, string>>();

  constructor(
    private readonly flags: OptionValues,
    readonly warn: Warn,
  ) {
    this.#settingsLoader = new SettingsLoader(flags, warn);
    this.#analyses = new AnalysisCache(this.open, warn);
  }

  /** Drops whatever has changed, in the editor or on disk. */
  refresh(): void {
    this.#settingsByUri.clear();
    const wanted = this.open.all().flatMap((document) => {
      const own = this.#settingsOf(document);
      const { options } = own;
      return options.main === undefined ? own : [own, { url: urlOf(options.main), options }];
    });
    this.#analyses.refresh(wanted);
  }

  analyze(document: TextDocument): AnalyzedFile {
    const settings = this.#settingsOf(document);
    const part = this.#asPartOf(this.#bookOf(document), document) ?? this.#asPartOfOpenFile(document);
    const { main } = settings.options;
    const isOutsideBook = part === null && main !== undefined && this.open.atPath(main) !== document;
    const analysis = part ?? this.#standalone(document);
    const encodingFault = encodingFaultOf(document, settings.path);
    return { ...settings, workspace: this, document, analysis, isOutsideBook, encodingFault };
  }

  /** The open file for a URL in an analysis. */
  documentAt(url: string | null): TextDocument | undefined {
    if (url === null) return undefined;
    return this.open.atUrl(url) ?? this.open.all().find((document) => this.#settingsOf(document).url === url);
  }

  /** Uses the client's own spelling of the URI if the file is open. */
  readonly locationOf = (range: SourceRange): Location => {
    const { url } = range.location;
    const document = this.documentAt(url);
    return { uri: document?.uri ?? url ?? "", range: rangeIn(document, range) };
  };

  /** Of the open files and their books that include the document, uses the one with the most parts. */
  #asPartOfOpenFile(document: TextDocument): Analysis | null {
    const own = this.#standalone(document);
    const containers = this.open
      .all()
      .filter((other) => other !== document && this.#asPartOf(own, other) === null)
      .flatMap((other) => [this.#bookOf(other) ?? [], this.#standalone(other)].flat())
      .sort((a, b) => this.#partUrlsOf(b).size - this.#partUrlsOf(a).size);
    for (const container of containers) {
      const part = this.#asPartOf(container, document);
      if (part !== null) return part;
    }
    return null;
  }

  #asPartOf(container: Analysis | null, { uri }: TextDocument): Analysis | null {
    if (container === null) return null;
    const url = this.#partUrlsOf(container).get(this.open.identityOf(uri));
    return url === undefined ? null : container.part(url);
  }

  #standalone(document: TextDocument): Analysis {
    return this.#analyses.get(this.#settingsOf(document), this.open.stampOf(document), () => document.getText());
  }

  /** The analysis of the book that `main` names for a document. */
  #bookOf(document: TextDocument): Analysis | null {
    const { options } = this.#settingsOf(document);
    const { main, sources } = options;
    if (main === undefined) return null;
    const openBook = this.open.atPath(main);
    if (openBook !== undefined && this.#settingsOf(openBook).options === options) return this.#standalone(openBook);
    const url = urlOf(main);
    return this.#analyses.get({ url, options }, this.open.stampAt(main), () => {
      if (openBook !== undefined) return openBook.getText();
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

  #settingsOf({ uri, languageId }: TextDocument): FileSettings {
    return getOrCreate(this.#settingsByUri, uri, () => {
      // A text without a file gets a made-up path, so that its relative references and its settings can be found.
      const name = uri.replace(/[^\w.-]/g, (unit) => `%${unit.charCodeAt(0)}`);
      const path = pathOf(uri) ?? join(this.folders.at(0) ?? ".", languageId === "dtd" ? `${name}.dtd` : name);
      return this.#settingsLoader.settingsFor(path, this.folders);
    });
  }
}

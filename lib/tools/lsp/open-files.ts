import { TextDocument } from "vscode-languageserver-textdocument";
import { TextDocuments } from "vscode-languageserver/node";
import { urlOf } from "../../internal";
import { getOrCreate } from "../project/collections";
import { stampOnDisk } from "../project/dependencies";
import { identityOf } from "../project/files";

/**
 * The files that the editor has open. `get` takes the editor's own spelling of a URI, and the other methods take any.
 */
export class OpenFiles extends TextDocuments<TextDocument> {
  readonly #byIdentity = new Map<string, TextDocument>();
  /** By path or URL. Cached because every request looks up all the files of a DTD. */
  readonly #identities = new Map<string, string>();
  /** The number of each file's latest change. The client's version will not do: it restarts when a file is reopened. */
  readonly #revisions = new WeakMap<TextDocument, number>();

  constructor() {
    super(TextDocument);
    let revision = 0;
    this.onDidChangeContent(({ document }) => this.#revisions.set(document, ++revision));
    for (const on of [this.onDidOpen, this.onDidSave, this.onDidClose])
      on(() => {
        this.#identities.clear();
        this.#byIdentity.clear();
        for (const document of this.all()) this.#byIdentity.set(this.identityOf(document.uri), document);
      });
  }

  /** `url` may lead through a link. */
  atUrl(url: string): TextDocument | undefined {
    return this.get(url) ?? this.#byIdentity.get(this.identityOf(url));
  }

  atPath(path: string): TextDocument | undefined {
    return this.#byIdentity.get(getOrCreate(this.#identities, path, () => identityOf(urlOf(path))));
  }

  /** A key that all URLs of one file share. */
  identityOf(url: string): string {
    return getOrCreate(this.#identities, url, () => identityOf(url));
  }

  /** A string that changes whenever the text does. */
  stampOf(document: TextDocument): string {
    return `open ${this.#revisions.get(document) ?? 0}`;
  }

  /** The stamp of the editor's text if the file is open, and else of the file on disk. */
  stampAt(path: string): string {
    const document = this.atPath(path);
    return document === undefined ? stampOnDisk(path) : this.stampOf(document);
  }
}

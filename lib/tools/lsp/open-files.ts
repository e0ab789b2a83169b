import { TextDocument } from "vscode-languageserver-textdocument";
import { type Connection, TextDocuments } from "vscode-languageserver/node";
import { urlOf } from "../../internal";
import { getOrCreate } from "../project/collections";
import { stampOnDisk } from "../project/dependencies";
import { identityOf } from "../project/files";

/** The files that the editor has open, found by any path or URL that leads to them. */
export class OpenFiles {
  readonly #documents = new TextDocuments(TextDocument);
  readonly #byIdentity = new Map<string, TextDocument>();
  /** By path or URL. Cached because every request looks up all the files of a DTD. */
  readonly #identities = new Map<string, string>();
  /** The number of each file's latest change. The client's version will not do: it restarts when a file is reopened. */
  readonly #revisions = new Map<string, number>();
  #lastRevision: number = 0;

  /** `onChange` is called for each file that is opened, changed, saved or closed. */
  constructor(connection: Connection, onChange: (uri: string) => void) {
    const documents = this.#documents;
    const update = (uri: string): void => {
      this.#byIdentity.clear();
      for (const document of this.all()) this.#byIdentity.set(this.identityOf(document.uri), document);
      onChange(uri);
    };
    documents.onDidOpen(() => {
      this.#identities.clear();
    });
    documents.onDidChangeContent(({ document: { uri } }) => {
      this.#revisions.set(uri, ++this.#lastRevision);
      update(uri);
    });
    documents.onDidSave(({ document: { uri } }) => {
      this.#identities.clear();
      update(uri);
    });
    documents.onDidClose(({ document: { uri } }) => {
      this.#revisions.delete(uri);
      update(uri);
    });
    documents.listen(connection);
  }

  all(): TextDocument[] {
    return this.#documents.all();
  }

  /** `uri` has to be spelled as the editor spells it. */
  get(uri: string): TextDocument | undefined {
    return this.#documents.get(uri);
  }

  /** `url` may be spelled differently, or lead through a link. */
  atUrl(url: string | null): TextDocument | undefined {
    return url === null ? undefined : (this.get(url) ?? this.#byIdentity.get(this.identityOf(url)));
  }

  atPath(path: string): TextDocument | undefined {
    return this.#byIdentity.get(getOrCreate(this.#identities, path, () => identityOf(urlOf(path))));
  }

  /** A key that all URLs of one file share. */
  identityOf(url: string): string {
    return getOrCreate(this.#identities, url, () => identityOf(url));
  }

  /** A string that changes whenever the text does. */
  stampOf({ uri }: TextDocument): string {
    return `open ${this.#revisions.get(uri) ?? 0}`;
  }

  /** The stamp of the editor's text if the file is open, and else of the file on disk. */
  stampAt(path: string): string {
    const document = this.atPath(path);
    return document === undefined ? stampOnDisk(path) : this.stampOf(document);
  }
}

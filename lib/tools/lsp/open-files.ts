import { TextDocument } from "vscode-languageserver-textdocument";
import { type Connection, TextDocuments } from "vscode-languageserver/node";
import { identityOf, urlOf } from "../../internal";

/** The files that the editor has open, found by any path that leads to them. */
export class OpenFiles {
  readonly #documents = new TextDocuments(TextDocument);
  /** By identity. */
  readonly #byFile = new Map<string, TextDocument>();
  /** Each state of a text has a number of its own. The client's version may start again when it opens a file anew. */
  readonly #states = new Map<string, number>();
  readonly #identities = new Map<string, string>();
  #changes: number = 0;

  /** `onChange` hears of each file that is opened, changed, saved or closed. */
  constructor(connection: Connection, onChange: (uri: string) => void) {
    const documents = this.#documents;
    const update = (uri: string): void => {
      this.#index();
      onChange(uri);
    };
    documents.onDidOpen(() => {
      this.#identities.clear();
    });
    documents.onDidChangeContent(({ document: { uri } }) => {
      this.#states.set(uri, ++this.#changes);
      update(uri);
    });
    documents.onDidSave(({ document: { uri } }) => {
      this.#identities.clear();
      update(uri);
    });
    documents.onDidClose(({ document: { uri } }) => {
      this.#states.delete(uri);
      update(uri);
    });
    documents.listen(connection);
  }

  all(): TextDocument[] {
    return this.#documents.all();
  }

  get(uri: string): TextDocument | undefined {
    return this.#documents.get(uri);
  }

  /** `url` may be spelled in another way than the editor's, or lead through a link. */
  at(url: string | null): TextDocument | undefined {
    return url === null ? undefined : (this.get(url) ?? this.#byFile.get(this.identityOf(url)));
  }

  atPath(path: string): TextDocument | undefined {
    return this.#byFile.get(this.#identity(path, urlOf));
  }

  stateOf({ uri }: TextDocument): number {
    return this.#states.get(uri) ?? 0;
  }

  /** The same for all URLs of one file. */
  identityOf(url: string): string {
    return this.#identity(url, String);
  }

  /** Each request looks at all files of a DTD, by their paths. */
  #identity(name: string, toUrl: (name: string) => string): string {
    let identity = this.#identities.get(name);
    if (identity === undefined) this.#identities.set(name, (identity = identityOf(toUrl(name))));
    return identity;
  }

  #index(): void {
    this.#byFile.clear();
    for (const document of this.all()) this.#byFile.set(this.identityOf(document.uri), document);
  }
}

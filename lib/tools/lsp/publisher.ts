import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Connection, Diagnostic } from "vscode-languageserver/node";
import { describeError } from "../../internal";
import { diagnosticsByUri, failure } from "./diagnostics";
import type { OpenFiles } from "./open-files";
import type { OpenAnalysis, Workspace } from "./workspace";

/** It looks at the disk this often. Not every client watches files, and none watches those outside its folders. */
const POLL_MS = 1000;
/** After a keystroke it waits for the next, or for a request: a moment, and this share of what the last check took. */
const PAUSE_SHARE = 0.25;
const SHORTEST_PAUSE_MS = 2;
const LONGEST_PAUSE_MS = 500;

/** The diagnostics that one open file gives, and what they were made from. */
interface Checked {
  readonly file: OpenAnalysis | null;
  readonly byUri: ReadonlyMap<string, readonly Diagnostic[]>;
}

/** Keeps the client's diagnostics up to date. */
export class Publisher {
  isStopped: boolean = false;
  readonly #checked = new Map<string, Checked>();
  /** By URI: what the client has, as JSON. */
  readonly #published = new Map<string, string>();
  /** The files that have changed in the editor, the latest last. They are published even if their faults stay. */
  readonly #changed = new Set<string>();
  #openUris: string = "";
  #timer: NodeJS.Timeout | undefined;
  #lastMs: number = 0;

  constructor(
    private readonly connection: Connection,
    private readonly open: OpenFiles,
    private readonly workspace: Workspace,
  ) {}

  /** `uri` is that of a file that has changed in the editor. */
  schedule(uri?: string): void {
    if (uri !== undefined) {
      this.#changed.delete(uri);
      this.#changed.add(uri);
    }
    this.#runIn(Math.min(SHORTEST_PAUSE_MS + this.#lastMs * PAUSE_SHARE, LONGEST_PAUSE_MS));
  }

  /** Lets an answer be sent before the next check starts. */
  giveWay(): void {
    if (this.#changed.size > 0) this.#timer?.refresh();
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.#timer);
  }

  #runIn(ms: number): void {
    clearTimeout(this.#timer);
    if (this.isStopped) return;
    this.#timer = setTimeout((): void => {
      try {
        this.#run();
      } catch (error) {
        this.connection.console.error(describeError(error));
      }
      this.#runIn(POLL_MS);
    }, ms);
  }

  #run(): void {
    const { open } = this;
    this.workspace.refresh();
    // Where a fault is published depends on which files are open.
    const uris = open.all().map(({ uri }: TextDocument): string => uri);
    if (uris.join("\n") !== this.#openUris) this.#checked.clear();
    // The client may spell the URI of a file that it opens in another way than we did, and yet take both for one.
    for (const uri of this.#published.keys())
      if (open.get(uri) === undefined && open.at(uri) !== undefined) this.#publishClosed(uri, [], false);
    this.#openUris = uris.join("\n");

    const changed = [...this.#changed].reverse();
    this.#changed.clear();
    for (const uri of new Set([...changed, ...uris])) {
      const document = open.get(uri);
      if (document === undefined) continue;
      // The first check of a file reads its DTD, and says nothing of how long the next will take.
      const [start, isNew] = [performance.now(), !this.#checked.has(uri)];
      this.#publish(uri, this.#check(document).byUri.get(uri) ?? [], changed.includes(uri));
      if (uri === changed[0]) this.#lastMs = isNew ? 0 : performance.now() - start;
    }
    this.#publishOthers(new Set(uris), changed);
  }

  #check(document: TextDocument): Checked {
    const earlier = this.#checked.get(document.uri);
    let checked: Checked;
    try {
      const file = this.workspace.analysisOf(document);
      const isSame =
        earlier?.file?.analysis === file.analysis &&
        earlier.file.settings.options === file.settings.options &&
        earlier.file.encodingFault?.message === file.encodingFault?.message;
      checked = isSame ? earlier : { file, byUri: diagnosticsByUri(this.workspace, file) };
    } catch (error) {
      const diagnostic = failure(`this file could not be checked: ${describeError(error)}`);
      checked = { file: null, byUri: new Map([[document.uri, [diagnostic]]]) };
    }
    this.#checked.set(document.uri, checked);
    return checked;
  }

  /** A file that is not open has the faults that open ones have found in it, each once. */
  #publishOthers(openUris: ReadonlySet<string>, changed: readonly string[]): void {
    const others = new Map([...this.#published.keys(), ...changed].map((uri) => [uri, new Map<string, Diagnostic>()]));
    for (const { byUri } of this.#checked.values())
      for (const [uri, diagnostics] of byUri) {
        if (openUris.has(uri)) continue;
        const distinct = others.get(uri) ?? new Map<string, Diagnostic>();
        for (const each of diagnostics) distinct.set(JSON.stringify([each.range, each.message]), each);
        others.set(uri, distinct);
      }
    for (const [uri, distinct] of others)
      if (!openUris.has(uri)) this.#publishClosed(uri, [...distinct.values()], changed.includes(uri));
  }

  #publishClosed(uri: string, diagnostics: readonly Diagnostic[], isAwaited: boolean): void {
    this.#publish(uri, diagnostics, isAwaited);
    if (diagnostics.length === 0) this.#published.delete(uri);
  }

  #publish(uri: string, diagnostics: readonly Diagnostic[], isAwaited: boolean): void {
    const json = JSON.stringify(diagnostics);
    if (!isAwaited && this.#published.get(uri) === json) return;
    this.#published.set(uri, json);
    const version = this.open.get(uri)?.version;
    this.connection.sendDiagnostics({ uri, version, diagnostics: [...diagnostics] }).catch((): void => {
      // The client has gone, and the end of the input stops the server.
    });
  }
}

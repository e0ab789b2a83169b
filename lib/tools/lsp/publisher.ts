import type { Connection } from "vscode-languageserver/node";
import { describeError } from "../../internal";
import { diagnosticsByUri, type LspDiagnostic, notice } from "./diagnostics";
import type { AnalyzedFile, OpenFile, Workspace } from "./workspace";

/** How often to poll the disk. Not every client watches files, and none watches files outside its folders. */
const POLL_MS = 1000;
/** After a keystroke, a check waits for more input: for the minimum, plus this share of the last check's time. */
const PAUSE_SHARE = 0.25;
const MIN_PAUSE_MS = 2;
const MAX_PAUSE_MS = 500;

/** The diagnostics from checking one open file. `file` is missing if the check failed. */
interface CheckedFile {
  readonly file?: AnalyzedFile;
  readonly byUri: Map<string, LspDiagnostic[]>;
}

/** Keeps the client's diagnostics up to date, until it shuts the server down. */
export class Publisher {
  readonly #checked = new Map<string, CheckedFile>();
  /** The diagnostics that the client has for each URI, as JSON. */
  readonly #published = new Map<string, string>();
  /** The files that have changed in the editor, newest first. They are published even if their faults are the same. */
  #changed: string[] = [];
  #timer?: NodeJS.Timeout;
  #pauseMs: number = MIN_PAUSE_MS;

  constructor(
    private readonly connection: Connection,
    private readonly workspace: Workspace,
  ) {
    const { onDidOpen, onDidChangeContent, onDidSave, onDidClose } = workspace.open;
    // Where a fault is published depends on which files are open.
    for (const on of [onDidOpen, onDidClose])
      on(() => {
        this.#checked.clear();
      });
    for (const on of [onDidChangeContent, onDidSave, onDidClose])
      on(({ document }) => {
        this.#changed = [...new Set([document.uri, ...this.#changed])];
        this.#runIn(this.#pauseMs);
      });
    connection.onDidChangeWatchedFiles(() => {
      this.#runIn(this.#pauseMs);
    });
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  /** Restarts the pause, so that an answer is sent before the next check starts. */
  postpone(): void {
    if (this.#changed.length > 0) this.#timer?.refresh();
  }

  #runIn(ms: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      try {
        this.#run();
      } catch (error) {
        this.connection.console.error(describeError(error));
      }
      this.#runIn(POLL_MS);
    }, ms);
  }

  #run(): void {
    const { open } = this.workspace;
    this.workspace.refresh();
    // The client may open a file under another spelling of its URI. Clear ours, or it would show each fault twice.
    for (const uri of this.#published.keys())
      if (open.get(uri) === undefined && open.atUrl(uri) !== undefined) this.#publish(uri, [], false);

    const changed = this.#changed.splice(0);
    for (const uri of new Set([...changed, ...open.keys()])) {
      const file = this.workspace.fileAt(uri);
      if (file === undefined) continue;
      const [start, previous] = [performance.now(), this.#checked.get(uri)];
      const checked = this.#check(file, previous);
      this.#checked.set(uri, checked);
      this.#publish(uri, checked.byUri.get(uri) ?? [], changed.includes(uri));
      // The first check of a file reads its DTD, so its time does not predict the next.
      const elapsed = previous === undefined ? 0 : performance.now() - start;
      if (uri === changed[0]) this.#pauseMs = Math.min(MIN_PAUSE_MS + elapsed * PAUSE_SHARE, MAX_PAUSE_MS);
    }

    // Several open files may have found the same fault in a closed one.
    const closed = new Map<string, LspDiagnostic[]>([...this.#published.keys(), ...changed].map((uri) => [uri, []]));
    for (const { byUri } of this.#checked.values())
      for (const [uri, diagnostics] of byUri) closed.set(uri, closed.get(uri)?.concat(diagnostics) ?? diagnostics);
    for (const [uri, diagnostics] of closed) {
      if (open.get(uri) !== undefined) continue;
      const distinct = new Map(diagnostics.map((each) => [JSON.stringify([each.range, each.message]), each]));
      this.#publish(uri, [...distinct.values()], changed.includes(uri));
    }
  }

  #check(openFile: OpenFile, previous: CheckedFile | undefined): CheckedFile {
    try {
      const file = this.workspace.analyze(openFile);
      const isSame =
        previous?.file?.analysis === file.analysis &&
        previous.file.options === file.options &&
        previous.file.isIgnored === file.isIgnored &&
        previous.file.encodingFault?.message === file.encodingFault?.message;
      return isSame ? previous : { file, byUri: diagnosticsByUri(file) };
    } catch (error) {
      return {
        byUri: new Map([[openFile.document.uri, [notice(`this file could not be checked: ${describeError(error)}`)]]]),
      };
    }
  }

  #publish(uri: string, diagnostics: LspDiagnostic[], isForced: boolean): void {
    const json = JSON.stringify(diagnostics);
    const document = this.workspace.open.get(uri);
    if (isForced || this.#published.get(uri) !== json)
      this.connection.sendDiagnostics({ uri, version: document?.version, diagnostics }).catch(() => {
        // The client has gone, and the end of the input stops the server.
      });
    if (document === undefined && diagnostics.length === 0) this.#published.delete(uri);
    else this.#published.set(uri, json);
  }
}

import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Connection, Diagnostic } from "vscode-languageserver/node";
import { describeError } from "../../internal";
import { getOrCreate } from "../project/collections";
import { diagnosticsByUri, failureDiagnostic } from "./diagnostics";
import type { OpenFiles } from "./open-files";
import type { AnalyzedFile, Workspace } from "./workspace";

/** How often to poll the disk. Not every client watches files, and none watches files outside its folders. */
const POLL_MS = 1000;
/** After a keystroke, a check waits for more input: for the minimum, plus this share of the last check's time. */
const PAUSE_SHARE = 0.25;
const MIN_PAUSE_MS = 2;
const MAX_PAUSE_MS = 500;

/** The diagnostics from checking one open file. `file` is null if the check failed. */
interface CheckedFile {
  readonly file: AnalyzedFile | null;
  readonly byUri: ReadonlyMap<string, readonly Diagnostic[]>;
}

/** Keeps the client's diagnostics up to date. */
export class Publisher {
  isStopped: boolean = false;
  readonly #checked = new Map<string, CheckedFile>();
  /** The diagnostics that the client has for each URI, as JSON. */
  readonly #published = new Map<string, string>();
  /** The files that have changed in the editor, oldest first. They are published even if their faults are the same. */
  readonly #changed = new Set<string>();
  #openUris: string = "";
  #timer: NodeJS.Timeout | undefined;
  #lastCheckMs: number = 0;

  constructor(
    private readonly connection: Connection,
    private readonly open: OpenFiles,
    private readonly workspace: Workspace,
  ) {}

  /** Schedules a check. `uri` is the file that has changed in the editor, if any. */
  schedule(uri?: string): void {
    if (uri !== undefined) {
      this.#changed.delete(uri);
      this.#changed.add(uri);
    }
    this.#runIn(Math.min(MIN_PAUSE_MS + this.#lastCheckMs * PAUSE_SHARE, MAX_PAUSE_MS));
  }

  /** Restarts the pause, so that an answer is sent before the next check starts. */
  postpone(): void {
    if (this.#changed.size > 0) this.#timer?.refresh();
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.#timer);
  }

  #runIn(ms: number): void {
    clearTimeout(this.#timer);
    if (this.isStopped) return;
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
    const { open } = this;
    this.workspace.refresh();
    // Where a fault is published depends on which files are open.
    const uris = open.all().map(({ uri }) => uri);
    if (uris.join("\n") !== this.#openUris) this.#checked.clear();
    // The client may open a file under another spelling of its URI. Clear ours, or it would show each fault twice.
    for (const uri of this.#published.keys())
      if (open.get(uri) === undefined && open.atUrl(uri) !== undefined) this.#publishClosed(uri, [], false);
    this.#openUris = uris.join("\n");

    const changed = [...this.#changed].reverse();
    this.#changed.clear();
    for (const uri of new Set([...changed, ...uris])) {
      const document = open.get(uri);
      if (document === undefined) continue;
      // The first check of a file reads its DTD, so its time does not predict the next.
      const [start, isNew] = [performance.now(), !this.#checked.has(uri)];
      this.#publish(uri, this.#check(document).byUri.get(uri) ?? [], changed.includes(uri));
      if (uri === changed[0]) this.#lastCheckMs = isNew ? 0 : performance.now() - start;
    }
    this.#publishClosedFiles(new Set(uris), changed);
  }

  #check(document: TextDocument): CheckedFile {
    const previous = this.#checked.get(document.uri);
    let checked: CheckedFile;
    try {
      const file = this.workspace.analyze(document);
      const isSame =
        previous?.file?.analysis === file.analysis &&
        previous.file.settings.options === file.settings.options &&
        previous.file.encodingFault?.message === file.encodingFault?.message;
      checked = isSame ? previous : { file, byUri: diagnosticsByUri(this.workspace, file) };
    } catch (error) {
      const diagnostic = failureDiagnostic(`this file could not be checked: ${describeError(error)}`);
      checked = { file: null, byUri: new Map([[document.uri, [diagnostic]]]) };
    }
    this.#checked.set(document.uri, checked);
    return checked;
  }

  /** Publishes the faults that open files have found in closed ones, without duplicates. */
  #publishClosedFiles(openUris: ReadonlySet<string>, changed: readonly string[]): void {
    const closed = new Map([...this.#published.keys(), ...changed].map((uri) => [uri, new Map<string, Diagnostic>()]));
    for (const { byUri } of this.#checked.values())
      for (const [uri, diagnostics] of byUri) {
        if (openUris.has(uri)) continue;
        const distinct = getOrCreate(closed, uri, () => new Map<string, Diagnostic>());
        for (const each of diagnostics) distinct.set(JSON.stringify([each.range, each.message]), each);
      }
    for (const [uri, distinct] of closed)
      if (!openUris.has(uri)) this.#publishClosed(uri, [...distinct.values()], changed.includes(uri));
  }

  #publishClosed(uri: string, diagnostics: readonly Diagnostic[], isForced: boolean): void {
    this.#publish(uri, diagnostics, isForced);
    if (diagnostics.length === 0) this.#published.delete(uri);
  }

  #publish(uri: string, diagnostics: readonly Diagnostic[], isForced: boolean): void {
    const json = JSON.stringify(diagnostics);
    if (!isForced && this.#published.get(uri) === json) return;
    this.#published.set(uri, json);
    const version = this.open.get(uri)?.version;
    this.connection.sendDiagnostics({ uri, version, diagnostics: [...diagnostics] }).catch(() => {
      // The client has gone, and the end of the input stops the server.
    });
  }
}

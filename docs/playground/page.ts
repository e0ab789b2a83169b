import { type Element, type Fix, type Location, XmlError } from "xmlvet";
import { type Analysis, decodeFile, editFile } from "xmlvet/editor";
import { diagnosticItem, lacksDtd, verdictOf } from "./diagnostics";
import { byId } from "./dom";
import { type Edit, EditorPanel } from "./editor";
import { FilePanel } from "./file-panel";
import { showModel } from "./model-panel";
import { pathOf, urlOf } from "./resolver";
import type { BrowserStorage, FileChanges } from "./storage";
import { TreePanel } from "./tree-panel";
import type { Workspace } from "./workspace";

const TYPING_PAUSE_MS = 150;
/** Other documents are checked in slices of this length, so that typing stays responsive. */
const SLICE_MS = 30;

export const panel = (id: string): HTMLElement => byId(id, HTMLElement);

/** Shows a message until the next one replaces it. */
export function notify(message: string = ""): void {
  panel("notice").textContent = message;
}

/** Keeps the panels in step. The editor shows one file; the others show the document that is or includes that file. */
export class Page {
  shown: string = "";
  #document: string = "";
  #selected: string | null = null;
  /** Set from a keystroke until the panels are updated. */
  #typingTimer: number | null = null;
  #backgroundTimer: number | undefined;
  /** By path, a file's bytes before an edit converted it to Unicode, so that undoing the edit restores its encoding. */
  readonly #unconverted = new Map<string, Uint8Array>();
  readonly #tree = new TreePanel(panel("tree"), this.#select.bind(this));
  readonly #files = new FilePanel(panel("tabs"), panel("files-title"), this.show.bind(this));
  readonly editor = new EditorPanel(panel("editor"), this);

  constructor(
    private readonly workspace: Workspace,
    private readonly storage: BrowserStorage,
  ) {}

  /** Updates all panels, with this file in the editor if it still exists. */
  show(path: string = this.shown): void {
    const { workspace } = this;
    this.shown = workspace.has(path) ? path : workspace.paths[0];
    this.editor.show(this.shown, workspace.textOf(this.shown));
    this.storage.saveSettings({ shown: this.shown, ...workspace.switches });
    this.#check();
  }

  change(changes: FileChanges): void {
    this.workspace.change(changes);
    this.storage.save(changes);
  }

  edit(edits: readonly Edit[]): string {
    const { shown, workspace } = this;
    const before = workspace.bytesOf(shown);
    const { bytes, isConverted } = editFile(before, edits);
    const unconverted = this.#unconverted.get(shown);
    const isUndone = unconverted !== undefined && decodeFile(unconverted) === decodeFile(bytes);
    if (isConverted) {
      this.#unconverted.set(shown, before);
      notify(`${shown} is now Unicode, and downloads as UTF-8: this text cannot be written in its own encoding.`);
    } else if (isUndone) {
      this.#unconverted.delete(shown);
      notify();
    }
    this.change(new Map([[shown, isUndone && !isConverted ? unconverted : bytes]]));
    clearTimeout(this.#backgroundTimer);
    clearTimeout(this.#typingTimer ?? undefined);
    this.#typingTimer = setTimeout(this.#check.bind(this), TYPING_PAUSE_MS);
    return workspace.textOf(shown);
  }

  analysis(): Analysis {
    const { workspace, shown } = this;
    return workspace.analysisOf(this.#document).part(urlOf(shown)) ?? workspace.analysisOf(shown);
  }

  /** Ignores a fix that was offered before the last keystroke, as its offsets are out of date. */
  fix({ edits }: Fix): void {
    if (this.#typingTimer !== null) return;
    const path = pathOf(edits[0].url);
    if (path !== this.shown) this.show(path);
    this.#apply(edits);
  }

  fixAll(): void {
    try {
      this.#apply(this.analysis().fixAll());
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      notify(error.diagnostic.message);
    }
  }

  jump(start: Location, end: Location): void {
    if (pathOf(start.url) !== this.shown) this.show(pathOf(start.url));
    this.editor.select(start, end);
    this.editor.focus();
  }

  drawModel(into: HTMLElement = panel("model")): void {
    const name = this.#selected;
    panel("model-title").textContent = name === null ? "Content model" : `Content model of ${name}`;
    const model = name === null ? null : this.workspace.analysisOf(this.#document).contentModel(name);
    byId("enlarge", HTMLButtonElement).disabled = model === null;
    showModel(into, name, model);
  }

  #apply(edits: readonly Edit[]): void {
    this.editor.apply(edits);
    this.#check();
    this.editor.focus();
  }

  #check(): void {
    const { workspace, shown } = this;
    clearTimeout(this.#typingTimer ?? undefined);
    this.#typingTimer = null;
    const path = workspace.documentOf(shown, this.#document);
    if (path !== this.#document) this.#selected = null;
    this.#document = path;
    const { diagnostics } = workspace.analysisOf(path);
    const listed = lacksDtd(diagnostics) ? [] : diagnostics;
    const own = listed.filter(({ location }) => pathOf(location.url) === shown);

    panel("shown").textContent = shown;
    panel("verdict").replaceChildren(`${path}: `, verdictOf(diagnostics));
    panel("diagnostics").replaceChildren(...listed.map((each) => diagnosticItem(each, this)));
    byId("fix-all", HTMLButtonElement).disabled = !own.some(({ fixes }) => fixes?.[0].safe);
    this.editor.mark(own);
    this.#tree.show(path, workspace.treeOf(path));
    this.drawModel();
    this.#checkOutdated(0);
  }

  /** Checks outdated documents for `ms`, and schedules the rest. An edit to a DTD may affect hundreds of them. */
  #checkOutdated(ms: number): void {
    const { workspace } = this;
    const waiting = [...workspace.documents()].filter(([, analysis]) => analysis === null);
    const end = performance.now() + ms;
    for (const [path] of waiting) if (performance.now() < end) workspace.analysisOf(path);
    const documents = workspace.documents();
    this.#files.show(workspace.paths, documents, this.shown);
    clearTimeout(this.#backgroundTimer);
    if ([...documents.values()].includes(null))
      this.#backgroundTimer = setTimeout(this.#checkOutdated.bind(this, SLICE_MS));
  }

  #select({ tagName, location, endLocation }: Element): void {
    this.#selected = tagName;
    this.drawModel();
    panel("model").scrollTo(0, 0);
    // Do not switch to another file: that would rebuild the tree while the user is clicking in it.
    if (pathOf(location.url) === this.shown) this.editor.select(location, endLocation);
  }
}

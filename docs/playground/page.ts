import { type Diagnostic, type Element, type Fix, type Location, XmlError } from "xmlvet";
import { type Analysis, decodeFile, editFile } from "xmlvet/editor";
import { diagnosticItem, lacksDtd, verdictOf } from "./diagnostics";
import { byId } from "./dom";
import { type Edit, Editor } from "./editor";
import { FileList } from "./file-list";
import { showModel } from "./model";
import { pathOf, urlOf } from "./resolver";
import type { Changes, Storage } from "./storage";
import { Tree } from "./tree";
import type { Workspace } from "./workspace";

const TYPING_PAUSE_MS = 150;
/** The other documents are checked for this long at a time, so that typing goes on. */
const SLICE_MS = 30;

export const panel = (id: string): HTMLElement => byId(id, HTMLElement);

/** Tells the user what has happened, until something else does. */
export function notify(message: string = ""): void {
  panel("notice").textContent = message;
}

/** The panels: one file in the editor, and beside it the document that this is, or is a part of. */
export class Page {
  shown: string = "";
  #document: string = "";
  #selected: string | null = null;
  /** Set from a keystroke until the panels have caught up. */
  #timer: number | null = null;
  #catchingUp: number | undefined;
  /** By path, the bytes from before an edit that its encoding could not hold. */
  readonly #unconverted = new Map<string, Uint8Array>();
  readonly #tree = new Tree(panel("tree"), this.#select.bind(this));
  readonly #files = new FileList(panel("tabs"), panel("files-title"), this.show.bind(this));
  readonly editor = new Editor(panel("editor"), this);

  constructor(
    private readonly workspace: Workspace,
    private readonly storage: Storage,
  ) {}

  /** Brings all up to date, with this file in the editor if it is still there. */
  show(path: string = this.shown): void {
    const { workspace } = this;
    this.shown = workspace.has(path) ? path : workspace.paths[0];
    this.editor.show(this.shown, workspace.textOf(this.shown));
    this.storage.saveSettings({ shown: this.shown, ...workspace.switches });
    this.#check();
  }

  change(changes: Changes): void {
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
    clearTimeout(this.#catchingUp);
    clearTimeout(this.#timer ?? undefined);
    this.#timer = setTimeout(this.#check.bind(this), TYPING_PAUSE_MS);
    return workspace.textOf(shown);
  }

  analysis(): Analysis {
    const { workspace, shown } = this;
    return workspace.alone(this.#document).part(urlOf(shown)) ?? workspace.alone(shown);
  }

  /** A fix that was offered before the last keystroke has the wrong offsets. */
  fix({ edits }: Fix): void {
    if (this.#timer !== null) return;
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
    const model = name === null ? null : this.workspace.alone(this.#document).contentModel(name);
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
    clearTimeout(this.#timer ?? undefined);
    this.#timer = null;
    const path = workspace.documentOf(shown, this.#document);
    if (path !== this.#document) this.#selected = null;
    this.#document = path;
    const { diagnostics } = workspace.alone(path);
    const listed = lacksDtd(diagnostics) ? [] : diagnostics;
    const own = listed.filter(({ location }: Diagnostic): boolean => pathOf(location.url) === shown);

    panel("shown").textContent = shown;
    panel("verdict").replaceChildren(`${path}: `, verdictOf(diagnostics));
    panel("diagnostics").replaceChildren(...listed.map((each: Diagnostic) => diagnosticItem(each, this)));
    byId("fix-all", HTMLButtonElement).disabled = !own.some(({ fixes }: Diagnostic) => fixes?.[0].safe);
    this.editor.mark(own);
    this.#tree.show(path, workspace.treeOf(path));
    this.drawModel();
    this.#catchUp(0);
  }

  /** An edit to a DTD may concern hundreds of documents. */
  #catchUp(ms: number): void {
    const { workspace } = this;
    const waiting = [...workspace.documents()].filter(([, analysis]): boolean => analysis === null);
    const end = performance.now() + ms;
    for (const [path] of waiting) if (performance.now() < end) workspace.alone(path);
    const documents = workspace.documents();
    this.#files.show(workspace.paths, documents, this.shown);
    clearTimeout(this.#catchingUp);
    if ([...documents.values()].includes(null)) this.#catchingUp = setTimeout(this.#catchUp.bind(this, SLICE_MS));
  }

  #select({ tagName, location, endLocation }: Element): void {
    this.#selected = tagName;
    this.drawModel();
    panel("model").scrollTo(0, 0);
    // To show another file would build the tree anew, under the user's hand.
    if (pathOf(location.url) === this.shown) this.editor.select(location, endLocation);
  }
}

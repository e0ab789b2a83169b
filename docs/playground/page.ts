import { type Diagnostic, type Element, type Fix, type Location, type TextEdit, XmlError } from "xmlvet";
import { type Analysis, type ContentModel, decodeFile, editFile } from "xmlvet/editor";
import { ignoreRepeats } from "./clicks";
import { diagnosticItem, verdictLabel } from "./diagnostics";
import { byId, html, panel } from "./dom";
import { type Edit, EditorPanel } from "./editor";
import { FilePanel } from "./file-panel";
import { showModel } from "./model-panel";
import { isSchemaFile, pathOf, urlOf } from "./paths";
import { notify, showProgress } from "./status";
import type { BrowserStorage, FileChanges } from "./storage";
import { TreePanel } from "./tree-panel";
import type { Workspace } from "./workspace";

const TYPING_PAUSE_MS = 150;
/** Other documents are checked in slices of this length, so that the page stays responsive. */
const SLICE_MS = 30;

/** Keeps the panels in step. The editor shows one file; the others show the document that is or includes that file. */
export class Page {
  shown: string = "";
  document: string = "";
  /** The selected element. It outlasts the tree, which is gone while the text is not well formed. */
  #selected: { readonly name: string; readonly model: ContentModel | null } | null = null;
  /** Set from a change of the text until the panels are updated. */
  #checkTimer: number | null = null;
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
    this.#load(path);
    this.#check();
  }

  /** Like `show`, but lets the browser catch up before the check, as it has just had many files to store. */
  showSoon(path: string): void {
    this.#load(path);
    this.#checkAfter(0);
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
    this.#checkAfter(TYPING_PAUSE_MS);
    return workspace.textOf(shown);
  }

  analysis(): Analysis {
    const { workspace, shown } = this;
    return workspace.reportOf(this.document).analysis.part(urlOf(shown)) ?? workspace.reportOf(shown).analysis;
  }

  /** Ignores a fix that was offered before the last keystroke, as its offsets are out of date. */
  fix({ edits }: Fix): void {
    if (this.#checkTimer !== null) return;
    const path = pathOf(edits[0].url);
    if (path !== this.shown) this.show(path);
    this.#apply(edits);
  }

  fixAll(): void {
    try {
      const edits = this.analysis().fixAll();
      this.#apply(edits.length === 0 && isSchemaFile(this.shown) ? safeEditsOf(this.#ownDiagnostics()) : edits);
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      notify(error.diagnostic.message);
    }
  }

  jump(start: Location, end: Location): void {
    const path = pathOf(start.url);
    // The schema of the `xml` namespace is built in.
    if (!this.workspace.has(path)) return;
    ignoreRepeats();
    if (path !== this.shown) this.show(path);
    this.editor.select(start, end);
    this.editor.focus();
  }

  drawModel(into: HTMLElement = panel("model")): void {
    const { name = null, model = null } = this.#selected ?? {};
    panel("model-title").textContent = name === null ? "Content model" : `Content model of ${name}`;
    byId("enlarge", HTMLButtonElement).disabled = model === null;
    showModel(into, name, model);
  }

  #load(path: string): void {
    const { workspace } = this;
    this.shown = workspace.has(path) ? path : workspace.paths[0];
    this.editor.show(this.shown, workspace.textOf(this.shown));
    this.storage.saveSettings({ shown: this.shown, ...workspace.switches });
  }

  #checkAfter(ms: number): void {
    clearTimeout(this.#backgroundTimer);
    clearTimeout(this.#checkTimer ?? undefined);
    this.#checkTimer = window.setTimeout(this.#check.bind(this), ms);
  }

  #apply(edits: readonly Edit[]): void {
    ignoreRepeats();
    this.editor.apply(edits);
    this.#check();
    this.editor.focus();
  }

  #check(): void {
    const { workspace, shown } = this;
    clearTimeout(this.#checkTimer ?? undefined);
    this.#checkTimer = null;
    const path = this.#documentToShow();
    if (path !== this.document) this.#selected = null;
    this.document = path;
    const { verdict, notes, diagnostics } = workspace.reportOf(path);
    const own = this.#ownDiagnostics();

    panel("shown").textContent = shown;
    panel("verdict").replaceChildren(`${path}: `, verdictLabel(verdict));
    panel("diagnostics").replaceChildren(
      ...notes.map((note) => html("li", { className: "note" }, note)),
      ...diagnostics.map((each) => diagnosticItem(each, this)),
    );
    byId("fix-all", HTMLButtonElement).disabled = !own.some(({ fixes }) => fixes?.[0].safe);
    this.editor.mark(own);
    const element = this.#tree.show(path, workspace.treeOf(path));
    if (element !== null) this.#selected = { name: element.tagName, model: this.#modelOf(element) };
    this.drawModel();
    this.#showFiles();
  }

  #ownDiagnostics(): Diagnostic[] {
    return this.workspace
      .reportOf(this.document)
      .diagnostics.filter((each) => pathOf(each.location.url) === this.shown);
  }

  /** A document that reads the shown file, if possible the current one, or else that file. A schema stands alone. */
  #documentToShow(): string {
    const { workspace, shown } = this;
    if (isSchemaFile(shown)) return shown;
    const readers = workspace.documents().filter((path) => workspace.readsOf(path)?.includes(shown));
    return readers.includes(this.document) ? this.document : (readers.at(0) ?? shown);
  }

  /** Lists the files, and schedules the checks that are due. An edit to a DTD may affect hundreds of documents. */
  #showFiles(): void {
    const { workspace } = this;
    const documents = workspace.documents();
    const waiting = documents.filter((path) => workspace.summaryOf(path) === null);
    const judged = isSchemaFile(this.shown) ? [...documents, this.shown] : documents;
    const verdicts = new Map(judged.map((path) => [path, workspace.summaryOf(path)?.verdict ?? null]));
    this.#files.show(workspace.paths, verdicts, this.shown);
    const progress = { done: documents.length - waiting.length, total: documents.length };
    showProgress("checking", waiting.length > 0 ? progress : null);
    clearTimeout(this.#backgroundTimer);
    if (waiting.length > 0) this.#backgroundTimer = window.setTimeout(this.#checkSome.bind(this, waiting));
    // The document may have stopped reading the shown file.
    else if (this.#documentToShow() !== this.document) this.#check();
  }

  #checkSome(paths: readonly string[]): void {
    const end = performance.now() + SLICE_MS;
    for (const path of paths) if (performance.now() < end) this.workspace.check(path);
    // The shown file may have turned out to be a part of a document.
    if (this.#documentToShow() === this.document) this.#showFiles();
    else this.#check();
  }

  /** A schema may give elements of one name different types, so the place decides, unless an entity wrote the tag. */
  #modelOf({ tagName, location: { url, offset } }: Element): ContentModel | null {
    const { analysis } = this.workspace.reportOf(this.document);
    const file = analysis.part(url ?? "") ?? analysis;
    return file.text.startsWith(`<${tagName}`, offset) ? file.contentModel(offset) : analysis.contentModel(tagName);
  }

  #select(element: Element, row: HTMLElement): void {
    const { tagName, location, endLocation } = element;
    this.#selected = { name: tagName, model: this.#modelOf(element) };
    this.drawModel();
    panel("model").scrollTo(0, 0);
    // Do not switch to another file: that would rebuild the tree while the user is clicking in it.
    if (pathOf(location.url) === this.shown) this.editor.highlight(location, endLocation);
    // On a small screen the diagram is below the tree. Show as much of it as leaves the element in view.
    const hidden = panel("model").getBoundingClientRect().bottom - innerHeight;
    const room = row.getBoundingClientRect().top - panel("status").getBoundingClientRect().height;
    scrollBy(0, Math.max(0, Math.min(hidden, room)));
  }
}

/** The edits of the safe fixes that do not overlap. An analysis mends only the syntax of a schema. */
function safeEditsOf(diagnostics: readonly Diagnostic[]): TextEdit[] {
  const taken: TextEdit[] = [];
  const isFree = ({ start, end }: TextEdit): boolean => taken.every((other) => other.end < start || end < other.start);
  for (const { fixes } of diagnostics)
    if (fixes?.[0].safe && fixes[0].edits.every(isFree)) taken.push(...fixes[0].edits);
  return taken;
}

import type { Diagnostic, Element, Location } from "xmlvet";
import exampleDocument from "../../fixtures/library/faulty.xml";
import exampleDtd from "../../fixtures/library/library.dtd";
import { diagnosticItem, verdictOf } from "./diagnostics";
import { byId, html } from "./dom";
import { Editor } from "./editor";
import { modelView } from "./model";
import { appendChildren } from "./tree";
import { type Outcome, Workspace } from "./workspace";

const TYPING_PAUSE_MS = 150;

const panel = (id: string): HTMLElement => byId(id, HTMLElement);
const documentChoice = byId("document", HTMLSelectElement);
const warnings = byId("warnings", HTMLInputElement);
const picker = byId("picker", HTMLInputElement);
const newName = byId("name", HTMLInputElement);
const remove = byId("remove", HTMLButtonElement);

const workspace = new Workspace({ "library.xml": exampleDocument, "library.dtd": exampleDtd }, "library.xml");
let shownFile = workspace.documentName;
let selectedName: string | null = null;
let outcome: Outcome;
let timer: number | undefined;

const editor = new Editor(panel("editor"), (text: string): void => {
  workspace.files.set(shownFile, text);
  clearTimeout(timer);
  timer = setTimeout(check, TYPING_PAUSE_MS);
});

function check(): void {
  outcome = workspace.check(warnings.checked);
  const { document, diagnostics } = outcome;
  panel("verdict").replaceChildren(verdictOf(outcome));
  panel("diagnostics").replaceChildren(
    ...diagnostics.map((each: Diagnostic): HTMLElement => diagnosticItem(each, jump)),
  );
  panel("tree").replaceChildren();
  if (document !== null) appendChildren(panel("tree"), document, selectElement);
  showModel();
  mark();
}

function mark(): void {
  editor.mark(outcome.diagnostics.filter(({ location }: Diagnostic): boolean => location.url === shownFile));
}

function showModel(): void {
  const model = panel("model");
  model.replaceChildren(...modelView(outcome.document, selectedName));
  // The start of a large automaton lies far down the drawing.
  model.scrollTo(0, 0);
  const depth =
    (model.querySelector(".state")?.getBoundingClientRect().bottom ?? 0) - model.getBoundingClientRect().top;
  if (depth > model.clientHeight) model.scrollTo(0, depth - model.clientHeight / 2);
}

function showFile(name: string): void {
  shownFile = name;
  editor.show(name, workspace.textOf(name));
  for (const tab of panel("tabs").children) tab.ariaCurrent = String(tab.textContent === name);
  panel("tabs").querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" });
  remove.disabled = name === workspace.documentName;
  mark();
}

function reveal(start: Location, end: Location): void {
  if (start.url !== null && start.url !== shownFile) showFile(start.url);
  editor.select(start, end);
}

function jump(start: Location, end: Location): void {
  reveal(start, end);
  editor.focus();
}

function selectElement({ tagName, location, endLocation }: Element): void {
  selectedName = tagName;
  showModel();
  reveal(location, endLocation);
}

/** Brings the whole page up to date with the set of files. */
function refresh(fileToShow: string = workspace.documentName): void {
  const names = [...workspace.files.keys()];
  const tab = (name: string): HTMLElement =>
    html(
      "button",
      {
        onclick: (): void => {
          showFile(name);
        },
      },
      name,
    );
  panel("tabs").replaceChildren(...names.map(tab));
  documentChoice.replaceChildren(...names.map((name: string): HTMLElement => new Option(name, name)));
  documentChoice.value = workspace.documentName;
  check();
  showFile(fileToShow);
}

async function open(files: FileList | null): Promise<void> {
  try {
    await workspace.add([...(files ?? [])]);
    refresh();
  } catch {
    refresh();
    panel("verdict").replaceChildren("One of the files could not be read. For a folder, drop the files in it.");
  }
  picker.value = "";
}

/** Runs before the editor, which would paste a dropped file into its text. */
function onFileDrag(event: DragEvent): void {
  if (event.dataTransfer?.types.includes("Files") !== true) return;
  event.preventDefault();
  event.stopPropagation();
  document.body.classList.toggle("dragging", event.type === "dragover");
  if (event.type === "drop") void open(event.dataTransfer.files);
}

for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, onFileDrag, { capture: true });
warnings.onchange = check;
picker.onchange = (): Promise<void> => open(picker.files);
panel("open").onclick = (): void => {
  picker.click();
};
documentChoice.onchange = (): void => {
  workspace.documentName = documentChoice.value;
  refresh();
};
remove.onclick = (): void => {
  workspace.files.delete(shownFile);
  refresh();
  editor.focus();
};
panel("new").onsubmit = (event: SubmitEvent): void => {
  event.preventDefault();
  const name = newName.value;
  if (!workspace.files.has(name)) workspace.files.set(name, "");
  newName.value = "";
  refresh(name);
  editor.focus();
};
refresh();

import exampleDtd from "../../fixtures/library/library.dtd";
import { byId, download } from "./dom";
import exampleDocument from "./example.xml";
import { openChosen, openDropped, type OpenResult } from "./opening";
import { notify, Page, panel } from "./page";
import { pathOf } from "./resolver";
import { BrowserStorage, type FileChanges } from "./storage";
import { SWITCHES, Workspace } from "./workspace";

const EXAMPLE: FileChanges = new Map([
  ["library.xml", new TextEncoder().encode(exampleDocument)],
  ["library.dtd", new TextEncoder().encode(exampleDtd)],
]);

async function start(): Promise<void> {
  const storage = new BrowserStorage(notify);
  const { files, settings } = await storage.load();
  const workspace = new Workspace(files);
  const page = new Page(workspace, storage);
  for (const name of SWITCHES) {
    const box = byId(name, HTMLInputElement);
    box.checked = settings[name] === true;
    workspace.set(name, box.checked);
    box.onchange = () => {
      workspace.set(name, box.checked);
      page.show();
    };
  }
  storage.onChange = (changes) => {
    workspace.change(changes);
    page.show();
  };
  addEventListener("beforeunload", (event) => {
    if (storage.hasUnsaved) event.preventDefault();
  });
  panel("fix-all").onclick = page.fixAll.bind(page);
  listenForOpening(page, workspace);
  listenForFileCommands(page, workspace);
  listenForModel(page);

  if (files.size === 0) page.change(EXAMPLE);
  page.show(settings.shown ?? "");
}

function listenForOpening(page: Page, workspace: Workspace): void {
  const open = ({ files, problems }: OpenResult): void => {
    const { changes, moved } = workspace.changesToAdd(files);
    notify([...problems, ...(moved.length === 0 ? [] : [backupNotice(moved)])].join(" "));
    page.change(changes);
    const paths = files.map(({ path }) => path);
    page.show(fileToShow(workspace, paths, page.shown));
  };
  for (const [command, input] of [
    ["open", "picker"],
    ["open-folder", "folder-picker"],
  ]) {
    const picker = byId(input, HTMLInputElement);
    panel(command).onclick = picker.click.bind(picker);
    picker.onchange = async () => {
      open(await openChosen(picker.files));
      picker.value = "";
    };
  }
  // Listens in the capture phase, because the editor would paste a dropped file into its text.
  const onDrag = (event: DragEvent): void => {
    if (event.dataTransfer?.types.includes("Files") !== true) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dragging", event.type === "dragover");
    if (event.type === "drop") void openDropped(event.dataTransfer).then(open);
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, onDrag, { capture: true });
}

function backupNotice([first, ...others]: readonly string[]): string {
  if (others.length === 0) return `The file of the same name is kept, as ${first}.`;
  return `The files of the same names are kept, as ${first} and so on.`;
}

/**
 * Picks the first newly opened document. But a DTD is usually opened for the document that is shown, so the examples in
 * that DTD's folder do not count.
 */
function fileToShow(workspace: Workspace, opened: readonly string[], shown: string): string {
  const folderOf = (path: string): string => path.slice(0, path.indexOf("/") + 1);
  const read = workspace
    .analysisOf(shown)
    .urls.map(pathOf)
    .filter((path) => opened.includes(path));
  const isDtdExample = (path: string): boolean =>
    !EXAMPLE.has(shown) && path.includes("/") && read.map(folderOf).includes(folderOf(path));
  const document = [...workspace.documents().keys()].find((path) => opened.includes(path) && !isDtdExample(path));
  return document ?? (read.length > 0 ? shown : (opened.at(0) ?? shown));
}

function listenForFileCommands(page: Page, workspace: Workspace): void {
  const remove = (paths: readonly string[], what: string): void => {
    if (!confirm(`Remove ${what} from this browser? What you have not downloaded is then lost.`)) return;
    const isAll = paths.length === workspace.paths.length;
    page.change(new Map([...paths.map((path) => [path, null] as const), ...(isAll ? EXAMPLE : [])]));
    page.show();
    notify();
  };
  panel("remove").onclick = () => {
    remove([page.shown], page.shown);
  };
  panel("reset").onclick = () => {
    remove(workspace.paths, "all files");
  };
  panel("download").onclick = () => {
    download(page.shown.replace(/.*\//s, ""), workspace.bytesOf(page.shown));
  };
  panel("new").onsubmit = (event) => {
    event.preventDefault();
    const input = byId("name", HTMLInputElement);
    const names = input.value.split(/[/\\]/).map((name) => name.trim());
    const path = names.filter((name) => !/^\.{0,2}$/.test(name)).join("/");
    if (path === "") return;
    if (!workspace.has(path)) page.change(new Map([[path, new Uint8Array()]]));
    input.value = "";
    page.show(path);
    page.editor.focus();
  };
}

function listenForModel(page: Page): void {
  const dialog = byId("large", HTMLDialogElement);
  const draw = (): void => {
    page.drawModel();
    if (dialog.open) page.drawModel(panel("large-model"));
    panel("large-title").textContent = panel("model-title").textContent;
  };
  panel("enlarge").onclick = () => {
    dialog.showModal();
    draw();
  };
  addEventListener("resize", draw);
}

void start();

import { SWITCHES } from "./checker";
import { listenForRepeats } from "./clicks";
import { byId, download, panel } from "./dom";
import { EXAMPLE } from "./example";
import { fileToShow } from "./first-file";
import { Opening, type OpenResult } from "./opening";
import { Page } from "./page";
import { nameOf } from "./paths";
import { place } from "./placement";
import { notify, showProgress, warn } from "./status";
import { BrowserStorage } from "./storage";
import { Workspace } from "./workspace";

async function start(): Promise<void> {
  const storage = new BrowserStorage(warn);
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
  listenForRepeats();

  if (files.size === 0) page.change(EXAMPLE);
  page.show(settings.shown ?? "");
}

function listenForOpening(page: Page, workspace: Workspace): void {
  let previous: readonly string[] = [];
  const open = async (read: (opening: Opening) => Promise<OpenResult>): Promise<void> => {
    const opening = new Opening((done, total) => {
      showProgress("reading", { done, total });
    });
    const { files, problems } = await read(opening).finally(showProgress.bind(null, "reading", null));
    notify(problems.join(" "));
    if (files.length === 0) return;
    const { changes, paths, notices } = place(workspace, files, previous, page.document);
    previous = paths;
    notify([...problems, ...notices].join(" "));
    page.change(changes);
    page.showSoon(fileToShow(workspace, paths, page.document));
  };
  for (const [command, input] of [
    ["open", "picker"],
    ["open-folder", "folder-picker"],
  ]) {
    const picker = byId(input, HTMLInputElement);
    panel(command).onclick = picker.click.bind(picker);
    picker.onchange = () => {
      const files = Array.from(picker.files ?? []);
      picker.value = "";
      void open((opening) => opening.readChosen(files));
    };
  }
  // Listens in the capture phase, because the editor would paste a dropped file into its text.
  const onDrag = (event: DragEvent): void => {
    const { dataTransfer } = event;
    if (dataTransfer?.types.includes("Files") !== true) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dragging", event.type === "dragover");
    if (event.type === "drop") void open((opening) => opening.readDropped(dataTransfer));
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, onDrag, { capture: true });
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
    download(nameOf(page.shown), workspace.bytesOf(page.shown));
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
